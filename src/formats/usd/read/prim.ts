import type { Matrix4 } from 'three/src/math/Matrix4.js';
import { normalizeQuat, type Quat } from '../../../geometry/pose.js';
import type { Vec3 } from '../../../geometry/vector.js';
import type { Setting, Settings } from '../../../model/element.js';
import { fail, type SourceLocation } from '../../../support/diagnostics.js';
import type { ComposedAttribute, ComposedPrim } from '../../../usd/compose/composed.js';
import type { Dictionary, Numbers, Value } from '../../../usd/layer.js';
import { VALUE_TYPES } from '../../../usd/value-types.js';

// Omniverse writes the largest float for "no limit", and scales it with the stage.
export const AS_GOOD_AS_INFINITE = 1e30;

/** `stored × factor`, as the shortest decimal that gives the same float, so that 0.1 does not come back as 0.100000001. */
function widen(stored: number, factor: number): number {
  for (let digits = 6; digits < 9; digits++) {
    const short = Number((stored * factor).toPrecision(digits));
    if (Math.fround(short / factor) === Math.fround(stored)) return short;
  }
  return stored * factor;
}

export function isNumbers(value: Value): value is Numbers {
  return typeof value === 'object' && (value.length === 0 || typeof value[0] === 'number');
}

export function toSetting(value: Value): Setting {
  if (typeof value !== 'object') return value;
  return isNumbers(value) ? Array.from(value) : value.join(' ');
}

function flatten(dictionary: Dictionary, prefix: string, into: Map<string, Setting>): void {
  for (const [key, entry] of dictionary) {
    if (entry.typeName === 'dictionary') flatten(entry.value, `${prefix}${key}:`, into);
    else into.set(prefix + key, toSetting(entry.value));
  }
}

/** A prim in its place on the stage, with typed access to its properties. A point instancer makes several of one. */
export class Prim {
  readonly children: Prim[] = [];
  /** To the asset's frame, so with the stage's unit and up axis. */
  world: Matrix4;
  /** The nearest rigid body, which may be this prim. */
  body?: Prim;
  isHidden = false;
  purpose = 'default';

  constructor(
    readonly composed: ComposedPrim,
    readonly parent: Prim | undefined,
    above: Matrix4,
    /** Collects the properties that have been asked for, so that the others can be reported. */
    private readonly asked: Set<object>,
  ) {
    this.world = above;
    this.body = this.has('PhysicsRigidBodyAPI') ? this : parent?.body;
  }

  get path(): string {
    return this.composed.path;
  }

  get name(): string {
    return this.composed.name;
  }

  get type(): string {
    return this.composed.typeName;
  }

  get source(): SourceLocation {
    return this.composed.source;
  }

  has(schema: string): boolean {
    return this.composed.apiSchemas.includes(schema);
  }

  /** The names under which a multiple-apply schema is applied. */
  instancesOf(schema: string): string[] {
    return this.composed.apiSchemas.flatMap((name) =>
      name.startsWith(`${schema}:`) ? name.slice(schema.length + 1) : [],
    );
  }

  attribute(name: string): ComposedAttribute | undefined {
    const attribute = this.composed.attributes.get(name);
    if (attribute) this.asked.add(attribute);
    return attribute;
  }

  targets(name: string): string[] {
    const relationship = this.composed.relationships.get(name);
    if (relationship) this.asked.add(relationship);
    return relationship?.targets ?? [];
  }

  refuse(name: string, fault: string, hint: string): never {
    fail('invalid-value', `${name} of <${this.path}> ${fault}`, this.attribute(name)?.source ?? this.source, hint);
  }

  flag(name: string): boolean | undefined {
    const value = this.attribute(name)?.value;
    if (value === undefined || typeof value === 'boolean') return value;
    return typeof value === 'number' ? value !== 0 : this.refuse(name, 'is not true or false', 'Make it a bool.');
  }

  text(name: string): string | undefined {
    const value = this.attribute(name)?.value;
    return value === undefined || typeof value === 'string'
      ? value
      : this.refuse(name, 'is no text', 'Make it a token.');
  }

  /** A token, which must be one of `choices`. */
  choice<const T extends string>(name: string, choices: readonly T[]): T | undefined {
    const value = this.text(name);
    const found = choices.find((choice) => choice === value);
    return value === undefined || found
      ? found
      : this.refuse(name, `is "${value}"`, `Use one of ${choices.join(', ')}.`);
  }

  /** Times `factor`. Undefined too for an infinite one, which is how USD says that there is no limit or no opinion. */
  number(name: string, factor = 1): number | undefined {
    const attribute = this.attribute(name);
    const value = attribute?.value;
    if (!attribute || value === undefined) return undefined;
    if (typeof value !== 'number' || Number.isNaN(value)) this.refuse(name, 'is not a number', 'Give one number.');
    if (Math.abs(value) > AS_GOOD_AS_INFINITE) return undefined;
    return attribute.typeName === 'float' ? widen(value, factor) : value * factor;
  }

  /** As stored, and not to be changed. */
  array(name: string): Numbers | undefined {
    const value = this.attribute(name)?.value;
    return value === undefined || isNumbers(value)
      ? value
      : this.refuse(name, 'is not a list of numbers', 'Correct its type.');
  }

  /** A short list. Undefined too if it holds an infinity. */
  numbers(name: string, count?: number): number[] | undefined {
    const [attribute, values] = [this.attribute(name), this.array(name)];
    if (!attribute || !values) return undefined;
    const list = Array.from(values);
    if (list.length !== (count ?? list.length)) this.refuse(name, `has ${list.length} numbers`, `Give ${count ?? 0}.`);
    if (list.some(Number.isNaN)) this.refuse(name, 'holds a NaN', 'Give finite numbers.');
    if (!list.every(Number.isFinite)) return undefined;
    return VALUE_TYPES[attribute.typeName].component === 'float' ? list.map((value) => widen(value, 1)) : list;
  }

  vector(name: string): Vec3 | undefined {
    return this.numbers(name, 3) as Vec3 | undefined;
  }

  /** Undefined too for a quaternion of zeros, which is how USD says that there is none. */
  rotation(name: string): Quat | undefined {
    const quat = this.numbers(name, 4) as Quat | undefined;
    return quat && Math.hypot(...quat) > 1e-5 ? normalizeQuat(quat) : undefined;
  }

  /** One dictionary of its `customData`, with the keys of nested ones joined by colons. */
  data(namespace: string): Partial<Settings> {
    const entry = this.composed.metadata.customData?.get(namespace);
    if (entry?.typeName !== 'dictionary') return {};
    const settings = new Map<string, Setting>();
    flatten(entry.value, '', settings);
    return Object.fromEntries(settings);
  }

  /** What our writer noted under `simkiln`, if it is of the type that is expected. */
  mark(key: string, type: 'string'): string | undefined;
  mark(key: string, type: 'number'): number | undefined;
  mark(key: string, type: 'boolean'): boolean | undefined;
  mark(key: string, type: 'object'): number[] | undefined;
  mark(key: string, type: string): Setting | undefined {
    const value = this.data('simkiln')[key];
    return typeof value === type ? value : undefined;
  }

  /** This prim, then those above it. */
  *lineage(): Generator<Prim> {
    yield this;
    for (let above = this.parent; above; above = above.parent) yield above;
  }
}

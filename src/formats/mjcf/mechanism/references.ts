import { compose, identityPose, type Pose } from '../../../geometry/pose.js';
import type { Asset, Body, Site } from '../../../model/asset.js';
import type { Attached, Element } from '../../../model/element.js';
import { isAxisJoint, type AxisJoint, type Joint } from '../../../model/joint.js';
import type { Tendon } from '../../../model/mechanism.js';
import type { Camera } from '../../../model/optics.js';
import type { Shape } from '../../../model/shape.js';
import { byName, UniqueNames } from '../../../support/collections.js';
import { fail, type Diagnostics } from '../../../support/diagnostics.js';
import { suggester } from '../../../support/suggest.js';
import type { Spec } from '../spec.js';
import { locationOf, requiredText } from '../values.js';

export type Placement = Pick<Attached, 'body' | 'pose'>;

/** The elements of one kind, by name. */
export class Table<T> {
  private readonly suggest = suggester();
  private declaredNames?: Set<string>;

  constructor(
    private readonly kind: string,
    readonly items: Map<string, T>,
    /** Names that the file defines. One that has no item has had its own error. */
    private readonly declared: () => readonly Spec[],
  ) {}

  /** The element that an attribute names. */
  get(spec: Spec, attribute: string): T {
    const name = requiredText(spec, attribute);
    const item = this.items.get(name);
    if (item !== undefined) return item;
    this.declaredNames ??= new Set(this.declared().map((other) => other.name));
    const isDeclared = name !== '' && this.declaredNames.has(name);
    const fault = isDeclared ? 'could not be converted' : 'does not exist';
    const hint = isDeclared
      ? `See what is reported about that ${this.kind}.`
      : `${this.suggest(name, this.items.keys())}Define it, or correct the name.`;
    fail('unknown-reference', `${describe(spec)} names the ${this.kind} "${name}", which ${fault}`, spec, hint);
  }
}

/** Whatever actuators, tendons, equalities and sensors can name. */
export interface References {
  /** Where each of the file's bodies is on the asset's. */
  links: Table<Placement>;
  joints: Table<Joint>;
  shapes: Table<Shape>;
  sites: Table<Site>;
  cameras: Table<Camera>;
  tendons: Table<Tendon>;
  bodies: Map<string, Body>;
}

export function describe({ tag, name }: Spec): string {
  return name === '' ? `<${tag}>` : `<${tag}> "${name}"`;
}

export function refuse(spec: Spec, fault: string, hint: string): never {
  fail('invalid-value', `${describe(spec)} ${fault}`, spec, hint);
}

export function descendants(root: Spec, tag: string): Spec[] {
  const found: Spec[] = [];
  const pending = [root];
  for (let spec = pending.pop(); spec; spec = pending.pop()) {
    if (spec.tag === tag) found.push(spec);
    for (const child of spec.children) pending.push(child);
  }
  return found;
}

export function referencesOf(asset: Asset, world: Spec, tendons: readonly Spec[]): References {
  const table = <T extends Element>(tag: string, items: T[]): Table<T> =>
    new Table(tag, byName(items.filter(({ name }) => name !== '')), () => descendants(world, tag));
  const links = new Map<string, Placement>([['world', { body: null, pose: identityPose() }]]);
  for (const { name } of asset.bodies) links.set(name, { body: name, pose: identityPose() });
  for (const frame of asset.frames) links.set(frame.name, frame);
  const moving = asset.joints.filter(({ type }) => type !== 'fixed');
  return {
    links: new Table('body', links, () => descendants(world, 'body')),
    joints: table('joint', moving),
    shapes: table('geom', asset.shapes),
    sites: table('site', asset.sites),
    cameras: table('camera', asset.cameras),
    tendons: new Table('tendon', new Map<string, Tendon>(), () => tendons),
    bodies: byName(asset.bodies),
  };
}

export function axisJoint(spec: Spec, attribute: string, { joints }: References): AxisJoint {
  const joint = joints.get(spec, attribute);
  if (isAxisJoint(joint)) return joint;
  refuse(spec, `names the ${joint.type} joint "${joint.name}"`, 'Name a hinge or slide joint.');
}

/** In the asset's frame. */
export function worldPose({ body, pose }: Placement, { bodies }: References): Pose {
  const carrier = body === null ? undefined : bodies.get(body);
  return carrier ? compose(carrier.pose, pose) : pose;
}

/** Reads each element of a section, reporting every error. One without a name is called `<kind>_<id>`. */
export function readEach<S extends Spec, T>(
  kind: string,
  specs: readonly S[],
  diagnostics: Diagnostics,
  read: (spec: S, element: Element) => T | undefined,
): T[] {
  const names = new UniqueNames(specs.map(({ name }) => name));
  return specs.flatMap((spec, id) => {
    const element = { name: spec.name || names.claim(`${kind}_${id}`), source: locationOf(spec) };
    return diagnostics.attempt(() => read(spec, element)) ?? [];
  });
}

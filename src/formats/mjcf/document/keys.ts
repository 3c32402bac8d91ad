import type { Diagnostics, SourceLocation } from '../../../support/diagnostics.js';
import { inputsOf, stateCountOf } from '../mechanism/force-law.js';
import { replayLayers } from '../mechanism/actuator-layers.js';
import type { KeySpec, Spec } from '../spec.js';
import { numbers, text } from '../values.js';
import {
  bodiesOf,
  descendants,
  describe,
  jointsOf,
  syntheticLayer,
  type Key,
  type KeyOrder,
  type Model,
} from './model.js';

/** How many numbers of a key belong to the nodes of a flex, by `<flexcomp>` or by a node's joint, where that is known. */
export type NodeFreedoms = ReadonlyMap<Spec, number>;

const jointType = (joint: Spec): string | undefined => (joint.tag === 'freejoint' ? 'free' : text(joint, 'type'));
const jointWidth = (joint: Spec, free: number, ball: number): number =>
  jointType(joint) === 'free' ? free : jointType(joint) === 'ball' ? ball : 1;

/** Each vector of a key, what it runs over, and how many numbers each of those has. */
const VECTORS: [attribute: string, over: keyof KeyOrder, width: (spec: Spec) => number][] = [
  ['qpos', 'joints', (joint) => jointWidth(joint, 7, 4)],
  ['qvel', 'joints', (joint) => jointWidth(joint, 6, 3)],
  ['ctrl', 'actuators', (actuator) => inputsOf(replayLayers(actuator).law).length],
  ['act', 'actuators', (actuator) => stateCountOf(replayLayers(actuator).law)],
  ['mpos', 'mocapBodies', () => 3],
  ['mquat', 'mocapBodies', () => 4],
];

export function keyOrder(model: Model): KeyOrder {
  const bodies = bodiesOf(model);
  const mocapBodies = bodies.filter((body) => text(body, 'mocap')?.trim() === 'true');
  const joints = descendants([model.world]).flatMap((spec) =>
    spec.tag === 'body' ? jointsOf([spec]) : spec.tag === 'flexcomp' ? spec : [],
  );
  return { joints, actuators: model.actuators, mocapBodies };
}

const entryCount = ({ joints, actuators, mocapBodies }: KeyOrder): number =>
  joints.length + actuators.length + mocapBodies.length;

/** Accounts for a model's keys before they follow a copy. */
export function reserveKeys({ keys, job }: Model, at: SourceLocation): void {
  job.budget.spend(
    'keyEntries',
    keys.reduce((sum, key) => sum + 1 + entryCount(key), 0),
    at,
  );
}

/** The key, running over the copies where there are any. */
export function followCopy({ spec, joints, actuators, mocapBodies }: Key, made: ReadonlyMap<Spec, Spec>): Key {
  const follow = (originals: Spec[]): Spec[] => originals.map((original) => made.get(original) ?? original);
  return { spec, joints: follow(joints), actuators: follow(actuators), mocapBodies: follow(mocapBodies) };
}

function survivesLostJoints(key: Spec, diagnostics: Diagnostics): boolean {
  if (!(text(key, 'qpos') ?? text(key, 'qvel'))) return true;
  const message = `${describe(key)} holds values for joints that are left out, and is left out too`;
  diagnostics.warn('unsupported-feature', message, key);
  return false;
}

/** The keys that a model's own file holds run over the whole of it. */
export function ownKeys(specs: readonly Spec[], model: Model): Key[] {
  if (specs.length === 0) return [];
  const order = keyOrder(model);
  return specs
    .filter((spec) => !model.lacksJoints || survivesLostJoints(spec, model.job.diagnostics))
    .map((spec) => ({ ...order, spec }));
}

/** Takes out the numbers of what is not in the finished model: it was not attached, or cannot be converted. */
function trimmed(key: Key, present: ReadonlySet<Spec>, freedoms: NodeFreedoms, diagnostics: Diagnostics): KeySpec {
  const shortened: Record<string, number[]> = {};
  for (const [attribute, over, width] of VECTORS) {
    const values = numbers(key.spec, attribute);
    if (!values || key[over].every((spec) => present.has(spec))) continue;
    const owners = key[over].flatMap((spec) => new Array<Spec>(freedoms.get(spec) ?? width(spec)).fill(spec));
    if (values.some((value, index) => value !== 0 && freedoms.has(owners[index]))) {
      const message = `what ${describe(key.spec)} says of the nodes of flexes is left out, so they are at rest in it`;
      diagnostics.warn('unsupported-feature', message, key.spec);
    }
    // Numbers past the end stay, so that a vector that is too long is still seen to be.
    shortened[attribute] = values.filter((_, index) => index >= owners.length || present.has(owners[index]));
  }
  const names = (specs: Spec[]): string[] => specs.filter((spec) => present.has(spec)).map(({ name }) => name);
  const added = Object.keys(shortened).length > 0 ? [syntheticLayer('key', shortened, key.spec)] : [];
  return {
    ...key.spec,
    layers: [...key.spec.layers, ...added],
    joints: names(key.joints),
    actuators: names(key.actuators),
    mocapBodies: names(key.mocapBodies),
  };
}

export function finishKeys(model: Model, freedoms: NodeFreedoms): KeySpec[] {
  if (model.keys.length === 0) return [];
  const { joints, actuators, mocapBodies } = keyOrder(model);
  const present = new Set([...joints, ...actuators, ...mocapBodies]);
  // An output lists the whole model in each.
  model.job.budget.check('keyEntries', model.keys.length * present.size, model.keys[0].spec);
  const { diagnostics } = model.job;
  const isCounted = (joint: Spec): boolean => joint.tag !== 'flexcomp' || freedoms.has(joint);
  return model.keys
    .filter(({ joints, spec }) => joints.every(isCounted) || survivesLostJoints(spec, diagnostics))
    .flatMap((key) => diagnostics.attempt(() => trimmed(key, present, freedoms, diagnostics)) ?? []);
}

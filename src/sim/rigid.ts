import { type Tensor } from '../geometry/inertia.js';
import { scalarFirst } from '../geometry/pose.js';
import { principalAxes } from '../geometry/principal-axes.js';
import { vectorAt, type Vec3 } from '../geometry/vector.js';
import { poseAt } from '../model/scene-state.js';
import { fail } from '../support/diagnostics.js';
import { didYouMean } from '../support/suggest.js';
import { writeRootPose, writeRootVelocity, type Anchor } from './body-state.js';
import { RigidObjectCollectionData, RigidObjectData } from './body-data.js';
import { DISABLE } from './engine.js';
import { Readings } from './readings.js';
import type { Identified, Rig } from './rig.js';
import { find, sliceOf, spread } from './selection.js';
import type { Axis, FindOptions, Found, Ids, OfInstances, Rule, Values } from './selection.js';
import type { Stage } from './stage.js';
import type { Wrench } from './wrenches.js';

export interface OfBodies extends OfInstances {
  bodies?: Ids;
}

export interface WrenchOptions extends OfBodies {
  /** Of the wrenches and the positions. The default is each body's link, which they then turn with. */
  frame?: 'link' | 'world';
  /** Three numbers each: where the forces act. The default is the centre of mass. */
  positions?: Values;
}

/** Files round their numbers. */
const ROUNDING = 1e-6;

/** @internal */
export const instancesOf = ({ worlds }: Stage, { instances }: OfInstances): Axis => ({
  kind: 'instance',
  count: worlds.count,
  ids: instances,
});

/** Like `spread`, but `parse` may refuse any part's numbers before `take` gets the first. */
export function spreadParsed<T>(
  what: string,
  values: Values,
  axes: readonly [Axis, Axis],
  rule: Rule,
  parse: (numbers: number[], part: number) => T,
  take: (instance: number, part: number, value: T) => void,
): void {
  const parsed: [number, number, T][] = [];
  spread(what, values, axes, rule, (instance, part, numbers, at) => {
    parsed.push([instance, part, parse(sliceOf(numbers, at, rule.width ?? 1), part)]);
  });
  for (const each of parsed) take(...each);
}

function writePoses(stage: Stage, rigs: readonly Rig[], anchor: Anchor, poses: Values, which: OfBodies): void {
  const axes = [instancesOf(stage, which), { kind: 'body', count: rigs.length, ids: which.bodies }] as const;
  const parse = (numbers: number[]): number[] => {
    if (Math.hypot(...numbers.slice(3)) > ROUNDING) return numbers;
    fail('invalid-value', 'a pose has a quaternion of zero', undefined, 'No rotation is 0, 0, 0, 1.');
  };
  spreadParsed('the poses', poses, axes, { width: 7 }, parse, (instance, index, pose) =>
    writeRootPose(stage.worlds, instance, rigs[index], poseAt(pose, 0), anchor),
  );
}

function writeVelocities(stage: Stage, rigs: readonly Rig[], anchor: Anchor, twists: Values, which: OfBodies): void {
  const axes = [instancesOf(stage, which), { kind: 'body', count: rigs.length, ids: which.bodies }] as const;
  spread('the velocities', twists, axes, { width: 6 }, (instance, index, numbers, at) => {
    const [linear, angular] = [at, at + 3].map((start) => sliceOf(numbers, start, 3) as Vec3);
    writeRootVelocity(stage.worlds, instance, rigs[index], { linear, angular }, anchor);
  });
}

function principal(
  [xx, xy, xz, yx, yy, yz, zx, zy, zz]: number[],
  { name }: Identified,
): ReturnType<typeof principalAxes> {
  const tensor: Tensor = [xx, yy, zz, (xy + yx) / 2, (xz + zx) / 2, (yz + zy) / 2];
  const axes = principalAxes(tensor);
  const [least, middle, most] = axes.moments.toSorted((a, b) => a - b);
  if (least > 0 && least + middle >= most * (1 - ROUNDING)) return axes;
  const message = `no object has the inertia given to link "${name}", whose principal moments are ${least}, ${middle} and ${most}`;
  fail('invalid-value', message, undefined, 'Each must be positive, and at most the sum of the other two.');
}

/** What every asset of rigid bodies can do. */
export abstract class RigidBodies {
  readonly bodyNames: readonly string[];
  readonly #stage: Stage;
  readonly #bodies: readonly Identified[];

  /** @internal */
  constructor(stage: Stage, bodies: readonly Identified[]) {
    [this.#stage, this.#bodies] = [stage, bodies];
    this.bodyNames = bodies.map(({ name }) => name);
  }

  /** By names, or by regular expressions that match whole names. One that matches nothing is an error. */
  findBodies(patterns: string | readonly string[], options?: FindOptions): Found {
    return find('body', this.bodyNames, patterns, options);
  }

  #axes(which: OfBodies): [Axis, Axis] {
    return [instancesOf(this.#stage, which), { kind: 'body', count: this.#bodies.length, ids: which.bodies }];
  }

  #reweigh<T>(
    what: string,
    values: Values,
    which: OfBodies,
    rule: Rule,
    parse: (numbers: number[], body: Identified) => T,
    write: (instance: number, id: number, value: T) => void,
  ): void {
    const changed = new Set<number>();
    const parseAt = (numbers: number[], index: number): T => parse(numbers, this.#bodies[index]);
    spreadParsed(what, values, this.#axes(which), rule, parseAt, (instance, index, value) => {
      write(instance, this.#bodies[index].id, value);
      changed.add(instance);
    });
    for (const instance of changed) this.#stage.worlds.reweigh(instance);
  }

  /** MuJoCo's shortcuts, and its boxes about each body's colliders, rely on the inertial frames that it compiled. */
  #forgetInertialFrames(): void {
    const { engine } = this.#stage.worlds;
    for (const field of ['body_sameframe', 'geom_sameframe', 'site_sameframe'] as const) engine.m(field).fill(0);
    engine.option.disableflags |= DISABLE.midphase;
  }

  /** The inertias stay as they are. A link without mass may be given zero. */
  setMasses(masses: Values, which: OfBodies = {}): void {
    const { worlds } = this.#stage;
    const parse = ([mass]: number[], { id, name }: Identified): number => {
      if (mass > 0 || worlds.engine.m('body_mass')[id] === 0) return mass;
      fail('invalid-value', `link "${name}" cannot be given a mass of zero`, undefined, 'Give it a small one.');
    };
    this.#reweigh('the masses', masses, which, { allowed: 'finite and not negative' }, parse, (instance, id, mass) => {
      worlds.ownParameter(instance, 'body_mass')[id] = mass;
    });
  }

  /** Three numbers each: the centre of mass in the link's frame. */
  setComs(positions: Values, which: OfBodies = {}): void {
    const parse = (numbers: number[]): Vec3 => vectorAt(numbers, 0);
    this.#reweigh('the centres of mass', positions, which, { width: 3 }, parse, (instance, id, position) => {
      this.#forgetInertialFrames();
      this.#stage.worlds.ownParameter(instance, 'body_ipos').set(position, 3 * id);
    });
  }

  /** Nine numbers each, as in `data.bodyInertia`. */
  setInertias(inertias: Values, which: OfBodies = {}): void {
    const { worlds } = this.#stage;
    const parse: typeof principal = (numbers, body) =>
      numbers.some(Boolean) || worlds.engine.m('body_mass')[body.id] > 0
        ? principal(numbers, body)
        : { moments: [0, 0, 0], rotation: [0, 0, 0, 1] };
    this.#reweigh('the inertias', inertias, which, { width: 9 }, parse, (instance, id, { moments, rotation }) => {
      this.#forgetInertialFrames();
      worlds.ownParameter(instance, 'body_inertia').set(moments, 3 * id);
      worlds.ownParameter(instance, 'body_iquat').set(scalarFirst(rotation), 4 * id);
    });
  }

  #wrenches(wrenches: Values, { frame = 'link', positions, ...which }: WrenchOptions): [number, Wrench][] {
    if (!['link', 'world'].includes(frame))
      fail('invalid-value', `there is no frame "${frame}"`, undefined, 'Use link or world.');
    const found: [number, Wrench][] = [];
    spread('the wrenches', wrenches, this.#axes(which), { width: 6 }, (instance, index, numbers, at) => {
      const [force, torque] = [at, at + 3].map((start) => sliceOf(numbers, start, 3) as Vec3);
      found.push([instance, { body: this.#bodies[index].id, force, torque, frame }]);
    });
    let next = 0;
    if (positions === undefined) return found;
    spread('the positions', positions, this.#axes(which), { width: 3 }, (_instance, _index, numbers, at) => {
      found[next++][1].position = sliceOf(numbers, at, 3) as Vec3;
    });
    return found;
  }

  /** A force and a torque each, which act until they are replaced or the instance is reset. */
  setExternalWrench(wrenches: Values, options: WrenchOptions = {}): void {
    for (const each of this.#wrenches(wrenches, options)) this.#stage.wrenches.set(...each);
    this.#stage.worlds.touch();
  }

  /** The same, on top of those, for the next physics step alone. */
  addExternalWrench(wrenches: Values, options: WrenchOptions = {}): void {
    for (const each of this.#wrenches(wrenches, options)) this.#stage.wrenches.add(...each);
  }
}

/** What robots and loose objects share: a root that can be placed. */
export abstract class RootedBodies extends RigidBodies {
  readonly name: string;
  readonly isFixedBase: boolean;
  readonly sensorNames: readonly string[];
  readonly #readings: Readings;
  readonly #stage: Stage;
  readonly #rigs: readonly Rig[];

  /** @internal */
  constructor(stage: Stage, rig: Rig) {
    super(stage, rig.bodies);
    [this.#stage, this.#rigs, this.name, this.isFixedBase] = [stage, [rig], rig.name, !rig.free];
    [this.sensorNames, this.#readings] = [rig.sensors.map(({ name }) => name), new Readings(stage.worlds)];
  }

  /** What a sensor read in the last step. */
  readSensor(name: string): Float64Array {
    const sensor = this.#rigs[0].sensors.find((each) => each.name === name);
    const hint = `${didYouMean(name, this.sensorNames)}See sensorNames.`;
    if (!sensor) fail('invalid-value', `"${this.name}" has no sensor "${name}"`, undefined, hint);
    const { worlds } = this.#stage;
    const [first, width] = [worlds.engine.m('sensor_adr')[sensor.id], worlds.engine.m('sensor_dim')[sensor.id]];
    return this.#readings.rows(name, (instance) => worlds.state(instance, 'sensordata').slice(first, first + width));
  }

  /** A fixed base stays where it is put, through resets too. */
  writeRootLinkPose(poses: Values, { instances }: OfInstances = {}): void {
    writePoses(this.#stage, this.#rigs, 'link', poses, { instances });
  }
  writeRootComPose(poses: Values, { instances }: OfInstances = {}): void {
    writePoses(this.#stage, this.#rigs, 'com', poses, { instances });
  }
  writeRootLinkVelocity(velocities: Values, { instances }: OfInstances = {}): void {
    writeVelocities(this.#stage, this.#rigs, 'link', velocities, { instances });
  }
  writeRootComVelocity(velocities: Values, { instances }: OfInstances = {}): void {
    writeVelocities(this.#stage, this.#rigs, 'com', velocities, { instances });
  }
}

/** A body, with any that are welded to it. */
export class RigidObject extends RootedBodies {
  readonly data: RigidObjectData;

  /** @internal */
  constructor(stage: Stage, rig: Rig) {
    super(stage, rig);
    this.data = new RigidObjectData(stage.worlds, rig);
  }
}

/** Several rigid objects, each as one body. */
export class RigidObjectCollection extends RigidBodies {
  readonly data: RigidObjectCollectionData;
  readonly #stage: Stage;
  readonly #rigs: readonly Rig[];

  /** @internal */
  constructor(stage: Stage, rigs: readonly Rig[], objects: readonly RigidObject[]) {
    const roots = rigs.map(({ bodies }) => bodies[0]);
    super(stage, roots);
    [this.#stage, this.#rigs] = [stage, rigs];
    const starts = objects.map(({ data }) => data);
    this.data = new RigidObjectCollectionData(stage.worlds, rigs, starts);
  }

  writeBodyLinkPose(poses: Values, which: OfBodies = {}): void {
    writePoses(this.#stage, this.#rigs, 'link', poses, which);
  }
  writeBodyComPose(poses: Values, which: OfBodies = {}): void {
    writePoses(this.#stage, this.#rigs, 'com', poses, which);
  }
  writeBodyLinkVelocity(velocities: Values, which: OfBodies = {}): void {
    writeVelocities(this.#stage, this.#rigs, 'link', velocities, which);
  }
  writeBodyComVelocity(velocities: Values, which: OfBodies = {}): void {
    writeVelocities(this.#stage, this.#rigs, 'com', velocities, which);
  }
}

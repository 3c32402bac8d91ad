// What a program reads. Every array runs over the instances first. `W` is in the world, and `B` in the body's frame.
// A pose is a position and a quaternion with w last. A velocity is linear and then angular.
import { diagonalTensor, rotateTensor, tensorRows } from '../geometry/inertia.js';
import { conjugate, rotate } from '../geometry/pose.js';
import { norm, normalize, vectorAt } from '../geometry/vector.js';
import { flatPose } from '../model/scene-state.js';
import {
  accelerations,
  bodyState,
  centreOfMass,
  copyFreePose,
  copyFreeVelocity,
  rootState,
  type Anchor,
  type BodyState,
} from './body-state.js';
import { Readings } from './readings.js';
import type { Rig } from './rig.js';
import type { Worlds } from './worlds.js';

const poseOf = ({ pose }: BodyState): number[] => flatPose(pose);
const velocityOf = ({ linear, angular }: BodyState): number[] => [...linear, ...angular];

function headingOf({ pose }: BodyState): number[] {
  const [x, y] = rotate(pose.rotation, [1, 0, 0]);
  return [Math.atan2(y, x)];
}

/** For each body. */
export class BodyData {
  readonly #readings: Readings;
  readonly #bodies: readonly number[];
  readonly #roots: readonly Rig[];

  /** @internal */
  constructor(worlds: Worlds, bodies: readonly number[], roots: readonly Rig[]) {
    this.#readings = new Readings(worlds);
    [this.#bodies, this.#roots] = [bodies, roots];
  }

  #ofBodies(key: string, anchor: Anchor, read: (state: BodyState) => number[]): Float64Array {
    const { worlds } = this.#readings;
    return this.#readings.vectors(key, this.#bodies, (instance, id) => read(bodyState(worlds, instance, id, anchor)));
  }

  #ofRoots(key: string, read: (state: BodyState) => number[]): Float64Array {
    const { worlds } = this.#readings;
    return this.#readings.vectors(key, this.#roots, (instance, rig) => read(rootState(worlds, instance, rig, 'link')));
  }

  get bodyLinkPoseW(): Float64Array {
    return this.#ofBodies('linkPose', 'link', poseOf);
  }
  get bodyLinkVelW(): Float64Array {
    return this.#ofBodies('linkVelocity', 'link', velocityOf);
  }
  /** Of the principal axes. */
  get bodyComPoseW(): Float64Array {
    return this.#ofBodies('comPose', 'com', poseOf);
  }
  get bodyComVelW(): Float64Array {
    return this.#ofBodies('comVelocity', 'com', velocityOf);
  }
  /** Under the present targets. Zero at rest. */
  get bodyComAccW(): Float64Array {
    return this.#readings.rows('acceleration', (at) => accelerations(this.#readings.worlds, at, this.#bodies));
  }
  get bodyComPoseB(): Float64Array {
    const { worlds } = this.#readings;
    return this.#readings.vectors('com', this.#bodies, (instance, id) => flatPose(centreOfMass(worlds, instance, id)));
  }
  get bodyMass(): Float64Array {
    const { worlds } = this.#readings;
    return this.#readings.scalars('mass', this.#bodies, (instance, id) => worlds.parameter(instance, 'body_mass')[id]);
  }
  /** Nine numbers each: about the centre of mass, along the link's axes. */
  get bodyInertia(): Float64Array {
    const { worlds } = this.#readings;
    return this.#readings.vectors('inertia', this.#bodies, (instance, id) => {
      const moments = diagonalTensor(vectorAt(worlds.parameter(instance, 'body_inertia'), id));
      return tensorRows(rotateTensor(moments, centreOfMass(worlds, instance, id).rotation)).flat();
    });
  }
  /** The unit direction of gravity in the root's frame, or for a collection in each object's. */
  get projectedGravityB(): Float64Array {
    const { gravity } = this.#readings.worlds.engine;
    const down = norm(gravity) > 0 ? normalize(gravity) : gravity;
    return this.#ofRoots('gravity', ({ pose }) => rotate(conjugate(pose.rotation), down));
  }
  /** The angle about Z from the world's X to the root's, or to each object's. */
  get headingW(): Float64Array {
    return this.#ofRoots('heading', headingOf);
  }
}

export class RigidObjectData extends BodyData {
  readonly #readings: Readings;
  readonly #rig: Rig;
  /** Of the link, at the start. */
  readonly defaultRootPose: Float64Array;
  readonly defaultRootVel: Float64Array;

  /** @internal */
  constructor(worlds: Worlds, rig: Rig) {
    super(
      worlds,
      rig.bodies.map(({ id }) => id),
      [rig],
    );
    [this.#readings, this.#rig] = [new Readings(worlds), rig];
    [this.defaultRootPose, this.defaultRootVel] = [this.rootLinkPoseW.slice(), this.rootLinkVelW.slice()];
  }

  #ofRoot(key: string, anchor: Anchor, width: 6 | 7): Float64Array {
    return this.#readings.filled(key, width, (instance, values, at) => {
      const { worlds } = this.#readings;
      const { free } = this.#rig;
      if (free && anchor === 'link')
        (width === 7 ? copyFreePose : copyFreeVelocity)(worlds, instance, free, values, at);
      else values.set((width === 7 ? poseOf : velocityOf)(rootState(worlds, instance, this.#rig, anchor)), at);
    });
  }

  #inRoot(anchor: Anchor): Float64Array {
    const { worlds } = this.#readings;
    return this.#readings.rows(`${anchor}Local`, (instance) => {
      const back = conjugate(rootState(worlds, instance, this.#rig, 'link').pose.rotation);
      const { linear, angular } = rootState(worlds, instance, this.#rig, anchor);
      return [...rotate(back, linear), ...rotate(back, angular)];
    });
  }

  get rootLinkPoseW(): Float64Array {
    return this.#ofRoot('linkPose', 'link', 7);
  }
  get rootLinkVelW(): Float64Array {
    return this.#ofRoot('linkVelocity', 'link', 6);
  }
  get rootComPoseW(): Float64Array {
    return this.#ofRoot('comPose', 'com', 7);
  }
  get rootComVelW(): Float64Array {
    return this.#ofRoot('comVelocity', 'com', 6);
  }
  get rootLinkVelB(): Float64Array {
    return this.#inRoot('link');
  }
  /** Along the axes of the link. */
  get rootComVelB(): Float64Array {
    return this.#inRoot('com');
  }
}

export class RigidObjectCollectionData extends BodyData {
  /** Of each object's link, at the start. */
  readonly defaultBodyPose: Float64Array;
  readonly defaultBodyVel: Float64Array;

  /** @internal */
  constructor(worlds: Worlds, rigs: readonly Rig[], objects: readonly RigidObjectData[]) {
    super(
      worlds,
      rigs.map(({ bodies }) => bodies[0].id),
      rigs,
    );
    const gather = (key: 'defaultRootPose' | 'defaultRootVel', width: number): Float64Array =>
      new Readings(worlds).vectors(key, objects, (at, data) => [...data[key].subarray(width * at, width * (at + 1))]);
    [this.defaultBodyPose, this.defaultBodyVel] = [gather('defaultRootPose', 7), gather('defaultRootVel', 6)];
  }
}

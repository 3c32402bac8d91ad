import { diagonalOf, enclosingBounds, type Bounds } from '../../geometry/bounds.js';
import { combineMasses, transformMass, type MassProperties } from '../../geometry/inertia.js';
import { placedSupport, type Support } from '../../geometry/overlap/convex-depth.js';
import { compose, identityPose, type Pose } from '../../geometry/pose.js';
import type { Asset, Body } from '../../model/asset.js';
import type { Joint } from '../../model/joint.js';
import { supportBounds, supportOf } from '../../model/shape-support.js';
import { isGround, type Shape } from '../../model/shape.js';
import { walkTree, weldedGroups } from '../../model/tree.js';
import { byName, groupBy } from '../../support/collections.js';

/** A shape in the asset's frame, at the modelled pose. */
export interface Placed {
  shape: Shape;
  pose: Pose;
  hull: Support;
  bounds: Bounds;
}

/** Links that fixed joints hold together, which an engine moves as one. */
export interface Rigid {
  /** The topmost comes first. */
  bodies: Body[];
  joint?: Joint;
  parent?: Rigid;
  /** False for what is fixed to the world, or moved by the program. */
  isDynamic: boolean;
  /** In the asset's frame. */
  mass?: MassProperties;
  /** Without planes and heightfields, which are ground and no part of an object. */
  shapes: Placed[];
}

/** An asset, with what several rules need to know of it. */
export interface Layout {
  asset: Asset;
  rigids: Rigid[];
  rigidOf: Map<string | null, Rigid>;
  placed: Placed[];
}

/** What the rules look at. */
export interface Subject {
  /** As it would be converted. */
  converted: Layout;
  /** The same before any merging, which would blend a link's faults into its neighbours. */
  unmerged: Layout;
  /** The engine that the source was written for. URDF and meshes name none. */
  engine?: 'mujoco' | 'physx';
  timeStep: number;
  /** The options name the step. */
  isTimeStepGiven: boolean;
  /** Neither the source nor the options say whether the robot collides with itself. */
  leavesSelfCollisionOpen: boolean;
  /** The options say that a prop is in metres. */
  isUnitConfirmed: boolean;
  /** The colliders are yet to be replaced by their approximations. */
  willBake: boolean;
  /** A mesh was not found, so the shapes say too little to judge anything by. */
  lacksMeshes: boolean;
}

export const collides = ({ collider }: Shape): boolean =>
  collider !== undefined && collider.props?.collisionEnabled !== false;

export const diagonalAround = (shapes: readonly Placed[]): number =>
  diagonalOf(enclosingBounds(shapes.map(({ bounds }) => bounds)));

/** What moves or carries what does. The rest is scenery and markers, which may be of any size and only to be seen. */
export function partsOfRobots({ rigids }: Layout): Rigid[] {
  const carriers = new Set(rigids.map(({ parent }) => parent));
  return rigids.filter((rigid) => rigid.isDynamic || carriers.has(rigid));
}

export function place(shape: Shape, bodyPose: Pose): Placed {
  const pose = compose(bodyPose, shape.pose);
  const hull = placedSupport(supportOf(shape.geometry), pose);
  return { shape, pose, hull, bounds: supportBounds(hull) };
}

export function layOut(asset: Asset): Layout {
  const named: ReadonlyMap<string | null, Body> = byName(asset.bodies);
  const placed = asset.shapes.map((shape) => place(shape, named.get(shape.body)?.pose ?? identityPose()));
  const solidsOn = groupBy(
    placed.filter(({ shape }) => !isGround(shape)),
    ({ shape }) => shape.body,
  );
  const rigidOf = new Map<string | null, Rigid>();
  const rigids = weldedGroups(walkTree(asset)).map((nodes) => {
    const [{ joint, parent }] = nodes;
    const bodies = nodes.map(({ body }) => body);
    const isHeld = bodies.some(({ kinematic, props }) => kinematic === true || props?.rigidBodyEnabled === false);
    const rigid: Rigid = {
      bodies,
      joint,
      parent: parent && rigidOf.get(parent.body.name),
      isDynamic: joint?.type !== 'fixed' && !isHeld,
      mass: combineMasses(bodies.flatMap(({ inertial, pose }) => (inertial ? transformMass(inertial, pose) : []))),
      shapes: bodies.flatMap(({ name }) => solidsOn.get(name) ?? []),
    };
    for (const { name } of bodies) rigidOf.set(name, rigid);
    return rigid;
  });
  return { asset, rigids, rigidOf, placed };
}

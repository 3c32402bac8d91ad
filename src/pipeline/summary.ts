import type { Tensor } from '../geometry/inertia.js';
import type { Vec3 } from '../geometry/vector.js';
import type { Asset } from '../model/asset.js';
import { isAxisJoint, type Joint, type Mimic } from '../model/joint.js';
import type { Shape } from '../model/shape.js';
import { isFixedToWorld, walkTree } from '../model/tree.js';
import { groupBy } from '../support/collections.js';
import { summarizeHeightfields, type HeightfieldSummary } from './heightfield-summary.js';
import { summarizeMesh, type MeshSummary } from './mesh-summary.js';
import { summarizeSoftBody, type SoftBodySummary } from './soft-summary.js';
import { summarizeParticles, type ParticleSummary } from './particle-summary.js';

export interface ShapeCounts {
  shapes: number;
  /** Of meshes. Primitives have none. */
  triangles: number;
}

export interface BodySummary {
  name: string;
  parent: string | null;
  joint: string | null;
  /** Null where the source declares none. */
  mass: number | null;
  centerOfMass: Vec3 | null;
  inertia: Tensor | null;
  visuals: ShapeCounts;
  colliders: ShapeCounts;
}

export interface JointSummary {
  name: string;
  type: Joint['type'];
  parent: string | null;
  child: string;
  axis: Vec3 | null;
  lower: number | null;
  upper: number | null;
  effortLimit: number | null;
  velocityLimit: number | null;
  mimic: Mimic | null;
  closesLoop: boolean;
}

/** What `simkiln inspect` shows. */
export interface AssetSummary {
  name: string;
  totalMass: number;
  /** Of the joints. A free base adds none. */
  dofs: number;
  fixedBase: boolean;
  visuals: ShapeCounts;
  colliders: ShapeCounts;
  /** Depth first. */
  bodies: BodySummary[];
  joints: JointSummary[];
  frames: { name: string; body: string | null }[];
  /** Only if there are any. */
  heightfields?: HeightfieldSummary[];
  /** Only if there are any. */
  softBodies?: SoftBodySummary[];
  /** Only if there are any. */
  particles?: ParticleSummary[];
  /** Only for a mesh file. */
  mesh?: MeshSummary;
}

function count(shapes: readonly Shape[]): ShapeCounts {
  const corners = shapes.reduce(
    (sum, { geometry }) => sum + (geometry.type === 'mesh' ? geometry.mesh.indices.length : 0),
    0,
  );
  return { shapes: shapes.length, triangles: corners / 3 };
}

function countByRole(shapes: readonly Shape[]): Pick<BodySummary, 'visuals' | 'colliders'> {
  return {
    visuals: count(shapes.filter(({ visible }) => visible)),
    colliders: count(shapes.filter(({ collider }) => collider)),
  };
}

function dofCount(joint: Joint): number {
  if (joint.closesLoop || (joint.type === 'free' && joint.parent === null)) return 0;
  if (joint.type === 'd6') return Object.keys(joint.axes).length;
  return { fixed: 0, revolute: 1, prismatic: 1, ball: 3, planar: 3, distance: 5, free: 6 }[joint.type];
}

function summarizeJoint(joint: Joint): JointSummary {
  const dof = isAxisJoint(joint) ? joint : undefined;
  return {
    name: joint.name,
    type: joint.type,
    parent: joint.parent,
    child: joint.child,
    axis: 'axis' in joint ? joint.axis : null,
    lower: dof?.lower ?? null,
    upper: ('upper' in joint ? joint.upper : undefined) ?? null,
    effortLimit: dof?.effortLimit ?? null,
    velocityLimit: dof?.velocityLimit ?? null,
    mimic: dof?.mimic ?? null,
    closesLoop: joint.closesLoop ?? false,
  };
}

export function summarize(asset: Asset): AssetSummary {
  const nodes = walkTree(asset);
  const shapesOn = groupBy(asset.shapes, ({ body }) => body);
  return {
    name: asset.name,
    totalMass: asset.bodies.reduce((sum, { inertial }) => sum + (inertial?.mass ?? 0), 0),
    dofs: asset.joints.reduce((sum, joint) => sum + dofCount(joint), 0),
    fixedBase: nodes.some(isFixedToWorld),
    ...countByRole(asset.shapes),
    bodies: nodes.map(({ body, joint, parent }) => ({
      name: body.name,
      parent: parent?.body.name ?? null,
      joint: joint?.name ?? null,
      mass: body.inertial?.mass ?? null,
      centerOfMass: body.inertial?.centerOfMass ?? null,
      inertia: body.inertial?.inertia ?? null,
      ...countByRole(shapesOn.get(body.name) ?? []),
    })),
    joints: asset.joints.map(summarizeJoint),
    frames: asset.frames.map(({ name, body }) => ({ name, body })),
    ...summarizeHeightfields(asset),
    ...(asset.softBodies.length > 0 && { softBodies: asset.softBodies.map((body) => summarizeSoftBody(asset, body)) }),
    ...(asset.isProp && asset.softBodies.length === 0 && { mesh: summarizeMesh(asset) }),
    ...(asset.particles.length > 0 && { particles: summarizeParticles(asset) }),
  };
}

import type { Pose, Quat } from '../geometry/pose.js';
import type { Vec3 } from '../geometry/vector.js';
import type { Asset } from './asset.js';
import { forwardKinematics } from './kinematics.js';
import { placedPoints, poseInAsset } from './soft-placement.js';

export const POSE_WIDTH = 7;

/** Where the parts of an asset are, in one or more worlds, one world after the other. */
export interface SceneState {
  worldCount: number;
  /** A position and a quaternion for each of the asset's `bodies`. */
  bodyPoses: Float64Array;
  /** x, y, z for each node of each of its `softBodies`. */
  nodes: Float64Array;
}

/** States at a fixed rate, as the worlds of one `SceneState`. */
export interface Motion extends SceneState {
  frameRate: number;
}

export function poseAt(values: ArrayLike<number>, index: number): Pose {
  const at = POSE_WIDTH * index;
  const position: Vec3 = [values[at], values[at + 1], values[at + 2]];
  const rotation: Quat = [values[at + 3], values[at + 4], values[at + 5], values[at + 6]];
  return { position, rotation };
}

export const flatPose = ({ position, rotation }: Pose): number[] => [...position, ...rotation];

export function joinArrays(parts: readonly ArrayLike<number>[]): Float64Array {
  const joined = new Float64Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((at, part) => (joined.set(part, at), at + part.length), 0);
  return joined;
}

/** Where each soft body's coordinates start in the `nodes` of one world, and then where they end. */
export function nodeOffsets({ softBodies }: Pick<Asset, 'softBodies'>): number[] {
  const offsets = [0];
  for (const { nodes } of softBodies) offsets.push(offsets[offsets.length - 1] + nodes.length);
  return offsets;
}

/** The pose of one of the asset's bodies in every frame. Each quaternion is on the side of the one before it. */
export function trackOf({ bodyPoses, worldCount }: Motion, body: number): Pose[] {
  const poses: Pose[] = [];
  for (let frame = 0; frame < worldCount; frame++) {
    const { position, rotation } = poseAt(bodyPoses, (frame * bodyPoses.length) / POSE_WIDTH / worldCount + body);
    const isFlipped = (poses.at(-1)?.rotation ?? rotation).reduce((sum, part, at) => sum + part * rotation[at], 0) < 0;
    poses.push({ position, rotation: isFlipped ? (rotation.map((part) => -part) as Quat) : rotation });
  }
  return poses;
}

/** Those of one of the asset's soft bodies in one world. */
export function nodesOf(
  asset: Pick<Asset, 'softBodies'>,
  { nodes }: SceneState,
  world: number,
  soft: number,
): Float64Array {
  const offsets = nodeOffsets(asset);
  const start = world * offsets[offsets.length - 1];
  return nodes.subarray(start + offsets[soft], start + offsets[soft + 1]);
}

/** One world, with its bodies at `poses`, and its soft bodies at rest on them. */
export function stateAt(asset: Asset, poses: ReadonlyMap<string, Pose> = forwardKinematics(asset)): SceneState {
  const bodies = asset.bodies.map((body) => ({ ...body, pose: poses.get(body.name) ?? body.pose }));
  return {
    worldCount: 1,
    bodyPoses: joinArrays(bodies.map(({ pose }) => flatPose(pose))),
    nodes: joinArrays(asset.softBodies.map((soft) => placedPoints(soft.nodes, poseInAsset({ bodies }, soft)))),
  };
}

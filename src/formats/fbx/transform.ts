import { Matrix4 } from 'three/src/math/Matrix4.js';
import { Vector3 } from 'three/src/math/Vector3.js';
import { add, multiplyEach, subtract, type Vec3 } from '../../geometry/vector.js';
import type { Properties } from './properties.js';

/** The fixed axes in the order of turning, by `RotationOrder`. The seventh, spheric, differs only in animation. */
const ROTATION_ORDERS = ['xyz', 'xzy', 'yzx', 'yxz', 'zxy', 'zyx'];
const UNSCALED: Vec3 = [1, 1, 1];

/** Values of `InheritType`. The third, 1, multiplies matrices as any scene graph does. */
const PARENT_SCALE_ALONG_OWN_AXES = 0;
const NO_PARENT_SCALE = 2;

/** Where a node is. Its scale is kept apart, since each child says how it inherits that. */
export interface Frame {
  unscaled: Matrix4;
  scale: Vec3;
  /** The part of `scale` that came from its ancestors. */
  inheritedScale: Vec3;
}

export const rootFrame = (matrix: Matrix4): Frame => ({ unscaled: matrix, scale: UNSCALED, inheritedScale: UNSCALED });

const scaled = (matrix: Matrix4, factors: Vec3): Matrix4 => matrix.clone().scale(new Vector3(...factors));

function rotation(degrees: Vec3, order = 'xyz'): Matrix4 {
  const matrix = new Matrix4();
  for (const letter of order) {
    const axis = 'xyz'.indexOf(letter);
    if (degrees[axis] === 0) continue;
    const direction = new Vector3().setComponent(axis, 1);
    matrix.premultiply(new Matrix4().makeRotationAxis(direction, (degrees[axis] * Math.PI) / 180));
  }
  return matrix;
}

/** The order and the pre- and post-rotation count only while they are switched on. */
function localRotation(node: Properties): Matrix4 {
  const angles = node.vector('Lcl Rotation', 0);
  if (!node.flag('RotationActive', true) || node.flag('RotationSpaceForLimitOnly', false)) return rotation(angles);
  return rotation(node.vector('PreRotation', 0))
    .multiply(rotation(angles, ROTATION_ORDERS[node.number('RotationOrder', 0)]))
    .multiply(rotation(node.vector('PostRotation', 0)).transpose());
}

/** Where T · Roff · Rp · Rpre · R · Rpost⁻¹ · Rp⁻¹ · Soff · Sp · S · Sp⁻¹ puts the origin. */
function localOrigin(node: Properties, turn: Matrix4, scale: Vec3): Vec3 {
  const scalingPivot = node.vector('ScalingPivot', 0);
  const rotationPivot = node.vector('RotationPivot', 0);
  const afterScaling = add(node.vector('ScalingOffset', 0), subtract(scalingPivot, multiplyEach(scale, scalingPivot)));
  const turned = new Vector3(...subtract(afterScaling, rotationPivot)).applyMatrix4(turn).toArray();
  return add(add(node.vector('Lcl Translation', 0), node.vector('RotationOffset', 0)), add(rotationPivot, turned));
}

export function childFrame(parent: Frame, node: Properties): Frame {
  const turn = localRotation(node);
  const scale = node.vector('Lcl Scaling', 1);
  const origin = localOrigin(node, turn, scale);
  const inheritance = node.number('InheritType', 1);
  if (inheritance !== PARENT_SCALE_ALONG_OWN_AXES && inheritance !== NO_PARENT_SCALE) {
    const unscaled = scaled(parent.unscaled, parent.scale).multiply(turn.setPosition(...origin));
    return { unscaled, scale, inheritedScale: UNSCALED };
  }
  const inheritedScale = inheritance === NO_PARENT_SCALE ? parent.inheritedScale : parent.scale;
  const unscaled = turn.setPosition(...multiplyEach(origin, parent.scale)).premultiply(parent.unscaled);
  return { unscaled, scale: multiplyEach(scale, inheritedScale), inheritedScale };
}

/** The matrix of a node's own geometry. It ends with the geometric transform, which children do not inherit. */
export function geometryMatrix(frame: Frame, node: Properties): Matrix4 {
  const pose = rotation(node.vector('GeometricRotation', 0)).setPosition(...node.vector('GeometricTranslation', 0));
  return scaled(frame.unscaled, frame.scale).multiply(scaled(pose, node.vector('GeometricScaling', 1)));
}

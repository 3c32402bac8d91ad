import { Matrix3 } from 'three/src/math/Matrix3.js';
import { Matrix4 } from 'three/src/math/Matrix4.js';
import { Quaternion } from 'three/src/math/Quaternion.js';
import { Vector3 } from 'three/src/math/Vector3.js';
import { identityPose, type Pose, type Quat } from '../../../geometry/pose.js';
import { fromBasis } from '../../../geometry/rotation.js';
import { dot, norm, scale, type Vec3 } from '../../../geometry/vector.js';
import { DEGREES_PER_RADIAN } from '../dof.js';
import type { Prim } from './prim.js';

export const AXES: Record<'X' | 'Y' | 'Z', Vec3> = { X: [1, 0, 0], Y: [0, 1, 0], Z: [0, 0, 1] };
export const AXIS_TOKENS = ['X', 'Y', 'Z'] as const;

/** The square of more would leave single precision. */
const LARGEST = 1e18;
const RESET = '!resetXformStack!';
const INVERT = '!invert!';
// The cosine between two axes below which they count as square: float quaternions and matrices are no better.
const SQUARE = 1e-5;

export function matrixOf({ position, rotation }: Pose, factors: Vec3 = [1, 1, 1]): Matrix4 {
  return new Matrix4().compose(new Vector3(...position), new Quaternion(...rotation), new Vector3(...factors));
}

export const turnMatrix = (rotation: Quat): Matrix4 => matrixOf({ position: [0, 0, 0], rotation });

function turnAbout(letter: string, degrees: number): Matrix4 {
  return new Matrix4().makeRotationAxis(new Vector3(...AXES[letter as 'X']), degrees / DEGREES_PER_RADIAN);
}

/** Undefined for an op without a value, which does nothing. */
function opMatrix(prim: Prim, name: string): Matrix4 | undefined {
  const parsed = /^xformOp:(?:(translate|scale|rotate)(X|Y|Z|XYZ|XZY|YXZ|YZX|ZXY|ZYX)?|(orient|transform))(?::|$)/.exec(
    name,
  );
  if (!parsed) prim.refuse('xformOpOrder', `names "${name}", which is no transform op`, 'Correct the name.');
  if (prim.attribute(name)?.value === undefined) return undefined;
  const [, kind = parsed[3], axes = 'XYZ'] = parsed as (string | undefined)[];
  if (kind === 'orient') return turnMatrix(prim.rotation(name) ?? [0, 0, 0, 1]);
  const single = axes.length === 1 ? prim.number(name) : undefined;
  const idle = kind === 'scale' ? 1 : 0;
  const values =
    axes.length === 1
      ? AXIS_TOKENS.map((letter) => (letter === axes ? (single ?? NaN) : idle))
      : prim.numbers(name, kind === 'transform' ? 16 : 3);
  if (!values?.every(Number.isFinite)) prim.refuse(name, 'is not finite', 'Give finite numbers.');
  // USD's rows act on row vectors, so they are three's columns.
  if (kind === 'transform') return new Matrix4().fromArray(values);
  const [x, y, z] = values;
  if (kind === 'translate') return new Matrix4().makeTranslation(x, y, z);
  if (kind === 'scale') return new Matrix4().makeScale(x, y, z);
  const turns = axes.split('').map((letter) => turnAbout(letter, values['XYZ'.indexOf(letter)]));
  return turns.reduce((first, next) => first.premultiply(next));
}

/** `top` is where a prim that resets the transform stack starts. */
export function worldMatrix(prim: Prim, above: Matrix4, top: Matrix4): Matrix4 {
  const order = prim.attribute('xformOpOrder')?.value;
  if (!Array.isArray(order) || prim.type === '' || prim.type === 'Scope') return above;
  const names = order.map(String);
  const world = (names.includes(RESET) ? top : above).clone();
  for (const name of names.slice(names.lastIndexOf(RESET) + 1)) {
    const matrix = opMatrix(prim, name.replace(INVERT, ''));
    if (matrix) world.multiply(name.startsWith(INVERT) ? matrix.invert() : matrix);
  }
  if (!world.elements.every((value) => Math.abs(value) <= LARGEST)) {
    prim.refuse('xformOpOrder', `moves or scales it by more than ${LARGEST}`, 'Correct its transform.');
  }
  return world;
}

function columnsOf(elements: readonly number[], stride: number): Vec3[] {
  return [0, 1, 2].map((column) => elements.slice(column * stride, column * stride + 3) as Vec3);
}

/**
 * The nearest rigid transform, by polar decomposition (Higham, 1986). Of a mirroring one, all three axes are reversed,
 * as OpenUSD does it.
 */
export function rigidPart(matrix: Matrix4): Pose {
  const position = matrix.elements.slice(12, 15) as Vec3;
  const determinant = matrix.determinant();
  if (determinant === 0) return { ...identityPose(), position };
  const turn = new Matrix3().setFromMatrix4(matrix).multiplyScalar(1 / Math.cbrt(determinant));
  for (let step = 0, change = 1; step < 100 && change > 1e-15; step++) {
    const other = turn.clone().invert().transpose().elements;
    change = Math.max(...other.map((value, index) => Math.abs(value - turn.elements[index])));
    turn.fromArray(other.map((value, index) => (value + turn.elements[index]) / 2));
  }
  const [x, y, z] = columnsOf(turn.elements, 3);
  return { position, rotation: fromBasis(x, y, z) };
}

/** A pose and a scale, whose X is negative for a mirror. Undefined if the matrix shears or flattens. */
export function splitMatrix(matrix: Matrix4): { pose: Pose; factors: Vec3 } | undefined {
  const columns = columnsOf(matrix.elements, 4);
  // Twelve digits drop the noise of the products.
  const factors = columns.map((column) => Number(norm(column).toPrecision(12))) as Vec3;
  if (factors.includes(0)) return undefined;
  if (matrix.determinant() < 0) factors[0] *= -1;
  const [x, y, z] = columns.map((column, axis) => scale(column, 1 / factors[axis]));
  if ([dot(x, y), dot(y, z), dot(z, x)].some((cosine) => Math.abs(cosine) > SQUARE)) return undefined;
  return { pose: { position: matrix.elements.slice(12, 15) as Vec3, rotation: fromBasis(x, y, z) }, factors };
}

export function movePoint(matrix: Matrix4, point: Vec3): Vec3 {
  return new Vector3(...point).applyMatrix4(matrix).toArray();
}

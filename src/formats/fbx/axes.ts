import { Matrix4 } from 'three/src/math/Matrix4.js';
import { Vector3 } from 'three/src/math/Vector3.js';
import type { FbxDocument } from './document.js';
import { child } from './record.js';

const METRES_PER_CENTIMETRE = 0.01;
const AXIS_NAMES = ['X', 'Y', 'Z'] as const;

type SignedAxis = [index: number, sign: number];
type Axes = [right: SignedAxis, up: SignedAxis, front: SignedAxis];

/** The right-handed axes that an up axis alone stands for. Once turned to Z up, each has +X right and −Y in front. */
// prettier-ignore
const USUAL_AXES: Axes[] = [
  [[2, -1], [0, 1], [1, -1]],
  [[0, 1], [1, 1], [2, 1]],
  [[0, 1], [2, 1], [1, -1]],
];

function basis(axes: Axes): Matrix4 {
  const [right, up, front] = axes.map(([index, sign]) => new Vector3().setComponent(index, sign));
  return new Matrix4().makeBasis(right, up, front);
}

/** The up axis, the unit, and the matrix from the file's coordinates to metres in the usual axes for it. */
export function readAxes(document: FbxDocument): { upAxis: 'X' | 'Y' | 'Z'; metresPerUnit: number; matrix: Matrix4 } {
  const { settings, root } = document;
  const at = child(root, 'GlobalSettings') ?? root;
  const unit = settings.number('UnitScaleFactor', 1);
  if (unit <= 0) document.refuse(`the unit is ${unit} centimetres long`, at, 'Export it with a positive scale.');
  const metres = unit * METRES_PER_CENTIMETRE;
  const matrix = new Matrix4().makeScale(metres, metres, metres);

  const declaredUp = settings.number('UpAxis', 1);
  const up = declaredUp in AXIS_NAMES ? declaredUp : 1;
  const usual = USUAL_AXES[up];
  const axes = ['CoordAxis', 'UpAxis', 'FrontAxis'].map((name, role) => [
    settings.number(name, usual[role][0]),
    settings.number(`${name}Sign`, usual[role][1]) < 0 ? -1 : 1,
  ]) as Axes;
  const upAxis = AXIS_NAMES[up];
  if (![0, 1, 2].every((wanted) => axes.some(([index]) => index === wanted))) {
    const message = `the axes of the file are not three different ones, and are read as the usual ones for ${upAxis} up`;
    document.repaired(message, at, 'Check the orientation of the result.');
  } else if (!basis(axes).equals(basis(usual))) {
    const [right, top, front] = axes.map(([index, sign]) => (sign < 0 ? '-' : '+') + AXIS_NAMES[index]);
    const message = `the axes of the file (right ${right}, up ${top}, front ${front}) were changed to the usual ones for ${upAxis} up`;
    document.repaired(message, at, undefined, 'info');
    matrix.multiply(basis(usual)).multiply(basis(axes).transpose());
  }
  return { upAxis, metresPerUnit: metres, matrix };
}

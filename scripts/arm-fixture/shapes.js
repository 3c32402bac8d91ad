// A part is a paint and a closed surface of convex faces; a face lists `{ position, normal, uv }` corners.
import { Matrix4, ShapeUtils, Vector2, Vector3 } from 'three';
import { range } from './lists.js';

export const QUARTER = Math.PI / 2;

export const fan = (face) => range(face.length - 2).map((index) => [face[0], face[index + 1], face[index + 2]]);
export const trianglesOf = (parts) => parts.flatMap(({ faces }) => faces.flatMap(fan));

/** Samples an outline of `[radius, height, rounding]` corners as points with outward normals. */
function sampleOutline(outline) {
  const points = outline.map(([radius, height]) => new Vector2(radius, height));
  return outline.flatMap(([, , rounding = 0], index) => {
    const point = points[index];
    const before =
      points[index - 1] &&
      point
        .clone()
        .sub(points[index - 1])
        .normalize();
    const after = points[index + 1]?.clone().sub(point).normalize();
    const sample = (at, tangent) => ({ at, normal: new Vector2(tangent.y, -tangent.x).normalize() });
    if (rounding === 0) return [before, after].filter(Boolean).map((tangent) => sample(point, tangent));
    const steps = rounding > 0.004 ? 3 : 1;
    return range(steps + 1).map((step) => {
      const t = step / steps;
      const at = point
        .clone()
        .addScaledVector(before, -rounding * (1 - t) ** 2)
        .addScaledVector(after, rounding * t ** 2);
      return sample(at, before.clone().lerp(after, t));
    });
  });
}

const FROM_Z_TO = {
  z: new Matrix4(),
  x: new Matrix4().makeRotationY(QUARTER),
  y: new Matrix4().makeRotationX(-QUARTER),
  '-y': new Matrix4().makeRotationX(QUARTER),
};

/** Turns an outline about an axis. `spread` pulls the four quarters apart, which makes rounded slabs. */
export function lathe(paint, outline, { axis = 'z', at = [0, 0, 0], segments = 32, spread = [0, 0] } = {}) {
  const [bottom, top] = [outline[0][1], outline.at(-1)[1]];
  const rows = sampleOutline([[0, bottom], ...outline, [0, top]]);
  const perQuarter = segments / 4;
  const columns = range(4).flatMap((quarter) =>
    range(perQuarter + 1).map((step) => ({
      turn: (quarter + step / perQuarter) / 4,
      shift: [quarter % 3 === 0 ? spread[0] : -spread[0], quarter < 2 ? spread[1] : -spread[1]],
    })),
  );
  const corner = (row, column) => {
    const { turn, shift } = columns[column % columns.length];
    const around = ({ x, y }) => new Vector3(x * Math.cos(turn * 2 * Math.PI), x * Math.sin(turn * 2 * Math.PI), y);
    const position = around(rows[row].at).add(new Vector3(...shift, 0));
    return {
      position: position.applyMatrix4(FROM_Z_TO[axis]).add(new Vector3(...at)),
      normal: around(rows[row].normal).applyMatrix4(FROM_Z_TO[axis]),
      uv: paint === 'label' ? [(rows[row].at.y - bottom) / (top - bottom), 1 - turn] : undefined,
    };
  };
  const sides = range(rows.length - 1).flatMap((row) =>
    columns.map((_, column) => [
      corner(row, column),
      corner(row, column + 1),
      corner(row + 1, column + 1),
      corner(row + 1, column),
    ]),
  );
  const lid = (row) => range(4).map((quarter) => corner(row, quarter * (perQuarter + 1)));
  const withoutRepeats = (face) =>
    face.filter(({ position }, index) => position.distanceTo(face.at(index - 1).position) > 1e-9);
  const faces = [lid(0).reverse(), ...sides, lid(rows.length - 1)].map(withoutRepeats);
  return { paint, faces: faces.filter((face) => face.length >= 3) };
}

/** A cylinder from one height to another, with its lower and upper edge rounded. */
export const drum = (paint, radius, [from, to], [lower, upper], options) =>
  lathe(
    paint,
    [
      [radius, from, lower],
      [radius, to, upper],
    ],
    options,
  );

/** Extrudes a counter-clockwise outline in the YZ plane along X. */
export function prism(paint, outline, width) {
  const corner = (index, side) => ({ position: new Vector3((side * width) / 2, ...outline[index % outline.length]) });
  const ends = ShapeUtils.triangulateShape(
    outline.map((point) => new Vector2(...point)),
    [],
  );
  const faces = [
    ...outline.map((_, index) => [corner(index, -1), corner(index + 1, -1), corner(index + 1, 1), corner(index, 1)]),
    ...ends.map((triangle) => triangle.map((index) => corner(index, 1))),
    ...ends.map((triangle) => triangle.toReversed().map((index) => corner(index, -1))),
  ];
  return { paint, faces };
}

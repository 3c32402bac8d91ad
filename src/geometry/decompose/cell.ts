// Convex polyhedra by the double description method (Motzkin, Raiffa, Thompson and Thrall, 1953): a corner knows its
// three faces, and two corners that share two faces are the ends of an edge.
import type { Bounds } from '../bounds.js';
import { add, dot, scale, subtract, type Vec3 } from '../vector.js';
import type { Plane } from './plane.js';

interface Corner {
  point: Vec3;
  faces: number[];
}

export type Cell = readonly Corner[];

export function boxCell({ min, max }: Bounds, margin: number): Cell {
  return Array.from({ length: 8 }, (_, bits) => {
    const sides = [0, 1, 2].map((axis) => (bits >> axis) & 1);
    const point = sides.map((side, axis) => (side ? max[axis] + margin : min[axis] - margin)) as Vec3;
    return { point, faces: sides.map((side, axis) => axis * 2 + side) };
  });
}

/** The parts below and above a plane. One may be empty. */
export function splitCell(cell: Cell, { normal, offset }: Plane): [Cell, Cell] {
  const below: Corner[] = [];
  const above: Corner[] = [];
  const cut: Corner[] = [];
  let face = 0;
  for (const corner of cell) {
    (dot(normal, corner.point) > offset ? above : below).push(corner);
    face = Math.max(face, corner.faces[2] + 1);
  }
  for (const { point, faces } of above) {
    for (const other of below) {
      const first = other.faces.includes(faces[0]);
      const second = other.faces.includes(faces[1]);
      if (!(first && second) && !((first || second) && other.faces.includes(faces[2]))) continue;
      const [from, to] = [dot(normal, point) - offset, dot(normal, other.point) - offset];
      cut.push({
        point: add(point, scale(subtract(other.point, point), from / (from - to))),
        faces: [faces[first ? 0 : 1], faces[first && second ? 1 : 2], face],
      });
    }
  }
  return [below.concat(cut), above.concat(cut)];
}

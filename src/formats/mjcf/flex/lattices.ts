// The shapes that a <flexcomp> makes itself. Points are numbered as MuJoCo numbers them, since pins go by number.
import { norm, scale, type Vec3 } from '../../../geometry/vector.js';

/** A flex's points and elements, before unused points are dropped and tetrahedra are turned the right way. */
export interface Lattice {
  dim: 2 | 3;
  points: ArrayLike<number>;
  elements: ArrayLike<number>;
  /** With the origin at the top left of the image. */
  texcoord?: ArrayLike<number>;
  /** One per corner of an element. Without it there is one coordinate pair per point. */
  elemtexcoord?: ArrayLike<number>;
}

/** The six tetrahedra of a cell share the diagonal from (1, 0, 0) to (0, 1, 1). These corners lie around it. */
const AROUND_DIAGONAL: Vec3[] = [
  [0, 0, 0],
  [0, 1, 0],
  [1, 1, 0],
  [1, 1, 1],
  [1, 0, 1],
  [0, 0, 1],
];
const EPSILON = 1e-14;

const fraction = (index: number, count: number): number => index / Math.max(count - 1, 1);
const unit = (vector: Vec3): Vec3 => (norm(vector) < EPSILON ? vector : scale(vector, 1 / norm(vector)));

/** Moves a point of a square onto the circle that its own smaller square holds. */
function onDisc([x, y, z]: Vec3): Vec3 {
  const [u, v] = scale(unit([x, y, 0]), Math.max(Math.abs(x), Math.abs(y)));
  return [u, v, z];
}

const halfSizes = (count: Vec3, spacing: Vec3): number[] => count.map((each, axis) => (spacing[axis] * (each - 1)) / 2);

/** A sheet has a count of 1 along Z. */
export function gridLattice(dim: 2 | 3, count: Vec3, spacing: Vec3, isDisc: boolean): Lattice {
  const [points, elements, texcoord]: number[][] = [[], [], []];
  const [nx, ny, nz] = count;
  const half = halfSizes(count, spacing);
  for (let node = 0; node < nx * ny * nz; node++) {
    const [i, j, k] = [Math.floor(node / (ny * nz)), Math.floor(node / nz) % ny, node % nz];
    const point = [i, j, k].map((index, axis) => spacing[axis] * (index - (count[axis] - 1) / 2)) as Vec3;
    points.push(...(isDisc ? onDisc(point).map((value, axis) => value * half[axis]) : point));
    texcoord.push(fraction(i, nx), fraction(j, ny));
    if (i === nx - 1 || j === ny - 1) continue;
    const at = (x: number, y: number, z = 0): number => node + (x * ny + y) * nz + z;
    if (dim === 2) {
      // A disc's diagonals all point away from its middle.
      const isTurned = isDisc && point[0] < -EPSILON !== point[1] < -EPSILON;
      if (isTurned) elements.push(at(0, 0), at(1, 0), at(0, 1), at(1, 0), at(1, 1), at(0, 1));
      else elements.push(at(0, 0), at(1, 0), at(1, 1), at(0, 0), at(1, 1), at(0, 1));
    } else if (k < nz - 1) {
      AROUND_DIAGONAL.forEach((corner, index) => {
        elements.push(at(1, 0, 0), at(0, 1, 1), at(...corner), at(...AROUND_DIAGONAL[(index + 1) % 6]));
      });
    }
  }
  return { dim, points, elements, texcoord };
}

const PROJECTIONS = { box: (point: Vec3): Vec3 => point, cylinder: onDisc, ellipsoid: unit };

/** The sides of a box: the axis that each is across, then those of its slow and its fast index. */
const SIDES = [
  [2, 0, 1],
  [1, 0, 2],
  [0, 1, 2],
] as const;

/** A solid joins each triangle of the surface to a first point in the middle. A sheet has no top. */
export function shellLattice(type: keyof typeof PROJECTIONS, dim: 2 | 3, count: Vec3, spacing: Vec3): Lattice {
  const [points, elements, texcoord]: number[][] = dim === 3 ? [[0, 0, 0], [], [0, 0]] : [[], [], []];
  const half = halfSizes(count, spacing);
  const numbers = new Map<string, number>();
  for (const [across, slow, fast] of SIDES) {
    for (const isFar of dim === 2 && across === 2 ? [false] : [false, true]) {
      const nodeAt = (u: number, v: number): number => {
        const cell: Vec3 = [0, 0, 0];
        [cell[across], cell[slow], cell[fast]] = [isFar ? count[across] - 1 : 0, u, v];
        const known = numbers.get(cell.join());
        if (known !== undefined) return known;
        numbers.set(cell.join(), points.length / 3);
        const point = PROJECTIONS[type](cell.map((index, axis) => 2 * fraction(index, count[axis]) - 1) as Vec3);
        texcoord.push(fraction(u, count[slow]), fraction(v, count[fast]));
        return points.push(...point.map((value, axis) => value * half[axis])) / 3 - 1;
      };
      const side = Array.from({ length: count[slow] }, (_, u) =>
        Array.from({ length: count[fast] }, (_, v) => nodeAt(u, v)),
      );
      // Where a wall of a sheet would face inwards, its cells are mirrored.
      const isMirrored = dim === 2 && across !== 2 && isFar === (across === 1);
      for (let u = 0; u < count[slow] - 1; u++) {
        const [near, far] = isMirrored ? [side[u + 1], side[u]] : [side[u], side[u + 1]];
        for (let v = 0; v < count[fast] - 1; v++) {
          const [a, b, c, d] = [near[v], far[v], far[v + 1], near[v + 1]];
          if (dim === 3) elements.push(0, a, b, c, 0, a, d, c);
          else if (across === 2) elements.push(a, c, b, a, d, c);
          else elements.push(a, b, c, a, c, d);
        }
      }
    }
  }
  return { dim, points, elements, texcoord };
}

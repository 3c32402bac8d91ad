import { norm, subtract, type Vec3 } from './vector.js';

export interface Bounds {
  min: Vec3;
  max: Vec3;
}

export function boundsOf(positions: ArrayLike<number>): Bounds {
  const min: Vec3 = [Infinity, Infinity, Infinity];
  const max: Vec3 = [-Infinity, -Infinity, -Infinity];
  for (let axis = 0; axis < 3; axis++) {
    let low = Infinity;
    let high = -Infinity;
    for (let at = axis; at < positions.length; at += 3) {
      const value = positions[at];
      if (value < low) low = value;
      if (value > high) high = value;
    }
    min[axis] = low;
    max[axis] = high;
  }
  return { min, max };
}

/** The least and the greatest dot product of the points with `axis`. */
export function rangeAlong(positions: ArrayLike<number>, [x, y, z]: Vec3): [low: number, high: number] {
  let low = Infinity;
  let high = -Infinity;
  for (let at = 0; at < positions.length; at += 3) {
    const value = x * positions[at] + y * positions[at + 1] + z * positions[at + 2];
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}

export function widthAlong(positions: ArrayLike<number>, axis: Vec3): number {
  const [low, high] = rangeAlong(positions, axis);
  return high - low;
}

export function enclosingBounds(all: readonly Bounds[]): Bounds {
  return boundsOf(all.flatMap(({ min, max }) => [...min, ...max]));
}

export const diagonalOf = ({ min, max }: Bounds): number => norm(subtract(max, min));
export const longestSide = ({ min, max }: Bounds): number => Math.max(...subtract(max, min));

export function boundsMeet(a: Bounds, b: Bounds): boolean {
  return a.min.every((low, axis) => low <= b.max[axis] && b.min[axis] <= a.max[axis]);
}

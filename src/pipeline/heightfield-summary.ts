import type { Asset } from '../model/asset.js';
import { spacingOf, spanOf } from '../model/heightfield.js';
import type { Heightfield } from '../model/shape.js';

export interface HeightfieldSummary {
  name: string;
  body: string | null;
  rows: number;
  columns: number;
  halfExtents: [x: number, y: number];
  spacing: [x: number, y: number];
  /** Of its lowest and highest point, with the Z of its place on its body. */
  heightRange: [low: number, high: number];
  /** Of the steepest triangle, in radians. */
  steepestSlope: number;
}

function steepestSlope(field: Heightfield): number {
  const { columns, heights, range } = field;
  const [dx, dy] = spacingOf(field);
  let most = 0;
  for (let at = 0; at + columns + 1 < heights.length; at++) {
    if (at % columns === columns - 1) continue;
    const far = heights[at + columns + 1];
    const south = ((heights[at + 1] - heights[at]) / dx) ** 2 + ((far - heights[at + 1]) / dy) ** 2;
    const north = ((far - heights[at + columns]) / dx) ** 2 + ((heights[at + columns] - heights[at]) / dy) ** 2;
    most = Math.max(most, south, north);
  }
  return Math.atan(Math.sqrt(most) * Math.abs(range[1] - range[0]));
}

export function summarizeHeightfields({ shapes }: Asset): { heightfields?: HeightfieldSummary[] } {
  const heightfields = shapes.flatMap(({ name, body, pose, geometry }): HeightfieldSummary | [] => {
    if (geometry.type !== 'heightfield') return [];
    const { rows, columns, heights, size, range } = geometry;
    const [low, high] = spanOf(heights).map((height) => pose.position[2] + range[0] + height * (range[1] - range[0]));
    return {
      name,
      body,
      rows,
      columns,
      halfExtents: [size[0] / 2, size[1] / 2],
      spacing: spacingOf(geometry),
      heightRange: [low, high],
      steepestSlope: steepestSlope(geometry),
    };
  });
  return heightfields.length > 0 ? { heightfields } : {};
}

import { boundsOf } from '../../../geometry/bounds.js';
import type { Vec3 } from '../../../geometry/vector.js';
import type { MeshGeometry } from '../../../model/shape-mesh.js';
import type { Heightfield } from '../../../model/shape.js';

const HEADER = 8;
/** In metres. MuJoCo wants a positive height and base. */
const LEAST_SIZE = 1e-6;
/** Of a cell, how far a vertex may be from its node. */
const GRID_TOLERANCE = 1e-3;
/** The solid under a surface that was a mesh, as a share of its longer side. */
const BASE_SHARE = 0.01;

/** MuJoCo stretches the heights to run from 0 to 1, so `size` and the `lift` of the geom undo that. */
export function encodeHeightfield(field: Heightfield): { bytes: Uint8Array; size: number[]; lift: number } {
  const { rows, columns, heights, size, range, base } = field;
  const span = range[1] - range[0];
  const ends = [Math.min, Math.max].map((pick) => range[0] + span * heights.reduce((a, b) => pick(a, b)));
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  const bytes = Buffer.alloc(HEADER + 4 * heights.length);
  bytes.writeUInt32LE(rows, 0);
  bytes.writeUInt32LE(columns, 4);
  heights.forEach((height, index) => bytes.writeFloatLE(span < 0 ? 1 - height : height, HEADER + 4 * index));
  const depths = [high - low || Math.abs(span), base + low - Math.min(...range)];
  return { bytes, size: [size[0] / 2, size[1] / 2, ...depths.map((depth) => Math.max(depth, LEAST_SIZE))], lift: low };
}

/** The height field whose nodes are the vertices of a mesh, if there is one, and where its middle is. */
export function asHeightfield({ mesh, scale }: MeshGeometry): { field: Heightfield; position: Vec3 } | undefined {
  const points = mesh.positions.map((value, at) => value * scale[at % 3]);
  const { min, max } = boundsOf(points);
  const count = points.length / 3;
  const [columns, rows] = [1, 0].map(
    (axis) => points.filter((value, at) => at % 3 === axis && value === min[axis]).length,
  );
  if (rows < 2 || columns < 2 || rows * columns !== count || mesh.indices.length !== 6 * (rows - 1) * (columns - 1))
    return undefined;

  const heights = new Float32Array(count).fill(NaN);
  const size: [number, number] = [max[0] - min[0], max[1] - min[1]];
  for (let at = 0; at < points.length; at += 3) {
    const column = ((points[at] - min[0]) / size[0]) * (columns - 1);
    const row = ((points[at + 1] - min[1]) / size[1]) * (rows - 1);
    if (!(Math.abs(column - Math.round(column)) + Math.abs(row - Math.round(row)) < GRID_TOLERANCE)) return undefined;
    heights[Math.round(row) * columns + Math.round(column)] = (points[at + 2] - min[2]) / (max[2] - min[2] || 1);
  }
  if (heights.some(Number.isNaN)) return undefined;
  const base = BASE_SHARE * Math.max(...size);
  return {
    field: { type: 'heightfield', rows, columns, heights, size, range: [min[2], max[2]], base },
    position: [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2, 0],
  };
}

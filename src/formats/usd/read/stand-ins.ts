// Our writer makes a mesh of what USD lacks or cannot texture, and notes what that was.
import type { Matrix4 } from 'three/src/math/Matrix4.js';
import type { Vec3 } from '../../../geometry/vector.js';
import type { Projection } from '../../../model/appearance.js';
import { spanOf } from '../../../model/heightfield.js';
import type { Heightfield, Primitive } from '../../../model/shape.js';
import { placeGeometry, type Solid } from './gprims.js';
import type { Prim } from './prim.js';
import { splitMatrix } from './transforms.js';

function listOf(marked: Prim, key: string, count: number): number[] | undefined {
  const values = marked.mark(key, 'object');
  return values?.length === count ? values : undefined;
}

function primitiveOf(marked: Prim, type: string): Primitive | undefined {
  const [radius, length] = ['radius', 'length'].map((key) => marked.mark(`geometry:${key}`, 'number'));
  const size = listOf(marked, 'geometry:size', type === 'plane' ? 2 : 3);
  switch (type) {
    case 'ellipsoid':
      // Its radii are the scale of its prim.
      return { type, radii: [1, 1, 1] };
    case 'box':
      return size && { type, size: size as Vec3 };
    case 'plane':
      return size && { type, size: [size[0], size[1]] };
    case 'sphere':
      return radius === undefined ? undefined : { type, radius };
    case 'capsule':
    case 'cylinder':
    case 'cone':
      return radius === undefined || length === undefined ? undefined : { type, radius, length };
    default:
      return undefined;
  }
}

function heightfieldOf(prim: Prim, marked: Prim, [x, y, z]: Vec3): Heightfield | undefined {
  const [rows, columns, base] = ['rows', 'columns', 'base'].map((key) => marked.mark(`geometry:${key}`, 'number') ?? 0);
  const [size, range] = ['size', 'range'].map((key) => listOf(marked, `geometry:${key}`, 2));
  const points = prim.array('points') ?? [];
  if (!size || !range || rows < 2 || columns < 2 || points.length !== rows * columns * 3 || x < 0) return undefined;
  // An edit may have moved the points off their nodes, and then they are only a mesh.
  for (let node = 0; node < rows * columns; node++) {
    const column = (points[node * 3] / size[0] + 0.5) * (columns - 1);
    const row = (points[node * 3 + 1] / size[1] + 0.5) * (rows - 1);
    const miss = Math.abs(column - (node % columns)) + Math.abs(row - Math.floor(node / columns));
    if (!(miss < 1e-3 + 1e-6 * (rows + columns))) return undefined;
  }
  const values = new Float64Array(rows * columns).map((_, node) => points[node * 3 + 2]);
  // It may also have raised or lowered them beyond the range.
  const [least, most] = spanOf(values);
  const [bottom, top] = range.map(Math.fround);
  const [low, high] = least < Math.min(bottom, top) || most > Math.max(bottom, top) ? [least, most] : range;
  if (!values.every(Number.isFinite)) return undefined;
  const heights = new Float32Array(rows * columns).map((_, node) =>
    high === low ? 0 : Math.min(Math.max((values[node] - low) / (high - low), 0), 1),
  );
  return {
    type: 'heightfield',
    rows,
    columns,
    heights,
    size: [size[0] * x, size[1] * y],
    range: [low * z, high * z],
    base: base * z,
  };
}

/** `marked` is `prim`, or the instance that holds it. `matrix` leads from `prim` to its body. */
export function readStandIn(prim: Prim, marked: Prim, matrix: Matrix4): Solid | undefined {
  const type = marked.mark('geometry:type', 'string');
  const split = type && splitMatrix(matrix);
  if (!split) return undefined;
  if (type === 'heightfield') {
    const geometry = heightfieldOf(prim, marked, split.factors);
    return geometry && { geometry, pose: split.pose };
  }
  const primitive = primitiveOf(marked, type);
  return primitive && placeGeometry(primitive, matrix);
}

export function readProjection(marked: Prim): Projection | undefined {
  const type = marked.mark('projection:type', 'string');
  if (type === 'parts') return { type };
  if (type === 'cube') return { type, faces: marked.mark('projection:faces', 'number') === 6 ? 6 : 1 };
  const [u, v] = ['u', 'v'].map(
    (key) => listOf(marked, `projection:${key}`, 4) as [number, number, number, number] | undefined,
  );
  return type === 'planar' && u && v ? { type, u, v } : undefined;
}

import { fail } from '../../../support/diagnostics.js';
import { CORNERS, type Cells, type CellShape } from '../cells.js';

/** One list of cells. Each has the `nodes` from its start to before its end. */
export interface CellBlock {
  starts: Float64Array;
  ends: Float64Array;
  nodes: Float64Array;
  /** One for all, or one each. */
  types?: number | Float64Array;
}

const [STRIP, POLYGON, PIXEL, VOXEL] = [6, 7, 8, 11];
const POINTS_AND_LINES = new Set([0, 1, 2, 3, 4, 21, 35, 68]);
/** From the order of a pixel's or voxel's corners to that of a quad's or hexahedron's. */
const AROUND = [0, 1, 3, 2, 4, 5, 7, 6];

export const POLYDATA_TYPES = new Map(
  Object.entries({ VERTICES: 2, LINES: 4, POLYGONS: POLYGON, TRIANGLE_STRIPS: STRIP }),
);

const TYPES_OF_SHAPE: Record<CellShape, number[]> = {
  triangle: [5, 22, 34, 69],
  quad: [9, PIXEL, 23, 28, 70],
  tetrahedron: [10, 24, 71],
  hexahedron: [12, VOXEL, 25, 29, 72],
  prism: [13, 26, 32, 73],
  pyramid: [14, 27],
};
const SHAPES = new Map(
  Object.entries(TYPES_OF_SHAPE).flatMap(([shape, types]) => types.map((type) => [type, shape as CellShape])),
);

function addCell(cells: Cells, type: number, nodes: number[], cell: number): void {
  if (POINTS_AND_LINES.has(type)) return;
  if (type === STRIP) {
    for (let at = 2; at < nodes.length; at++) {
      cells.add('triangle', [nodes[at - 2 + (at % 2)], nodes[at - 1 - (at % 2)], nodes[at]], cell);
    }
    return;
  }
  const shape = type === POLYGON && nodes.length <= 4 ? (nodes.length === 4 ? 'quad' : 'triangle') : SHAPES.get(type);
  if (!shape) {
    const message = `cell ${cell} is of type ${type} with ${nodes.length} points, which is not read`;
    fail('unsupported-feature', message, cells.at, 'Cut the cells into tetrahedra or triangles when you export them.');
  }
  if (nodes.length < CORNERS[shape]) {
    fail('mesh-invalid', `cell ${cell} is a ${shape}, but has ${nodes.length} points`, cells.at, 'Export it again.');
  }
  const isAligned = type === PIXEL || type === VOXEL;
  cells.add(shape, isAligned ? AROUND.slice(0, CORNERS[shape]).map((corner) => nodes[corner]) : nodes, cell);
}

export function addCells(blocks: readonly CellBlock[], cells: Cells): void {
  const refuse = (message: string): never => fail('mesh-invalid', message, cells.at, 'Export the mesh again.');
  const pointCount = cells.points.length / 3;
  let cell = 0;
  for (const { starts, ends, nodes, types = refuse('CELL_TYPES is missing') } of blocks) {
    for (let at = 0; at < starts.length; at++, cell++) {
      const [start, end] = [starts[at], ends[at]];
      if (!(start >= 0 && start <= end && end <= nodes.length))
        refuse(`cell ${cell} reaches outside the list of cells`);
      const own = Array.from(nodes.subarray(start, end));
      const stray = own.find((node) => !Number.isInteger(node) || node < 0 || node >= pointCount);
      if (stray !== undefined) refuse(`cell ${cell} uses point ${stray}, but there are ${pointCount} points`);
      addCell(cells, typeof types === 'number' ? types : types[at], own, cell);
    }
  }
  const rows = [cells.groups?.length ?? cell, (cells.directions?.length ?? 3 * cell) / 3];
  if (rows.some((count) => count !== cell)) refuse('CELL_DATA comes before the last of the cells');
}

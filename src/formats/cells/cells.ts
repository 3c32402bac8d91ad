// The cells of a finite-element file, cut into tetrahedra and triangles as they are read.
// Solids are cut as in Dompierre et al., "How to Subdivide Pyramids, Prisms and Hexahedra into Tetrahedra" (1999).
import { Growable } from '../../geometry/growable.js';
import { fail, type SourceLocation } from '../../support/diagnostics.js';

export const MOST_NODES = 5_000_000;
export const MOST_ELEMENTS = 10_000_000;

export const CORNERS = { triangle: 3, quad: 4, tetrahedron: 4, pyramid: 5, prism: 6, hexahedron: 8 } as const;
export type CellShape = keyof typeof CORNERS;

// prettier-ignore
const FACES = {
  pyramid: [[0, 3, 2, 1], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]],
  prism: [[0, 2, 1], [3, 4, 5], [0, 1, 4, 3], [1, 2, 5, 4], [2, 0, 3, 5]],
  hexahedron: [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]],
};

export function checkCellCount(count: number, most: number, things: string, at: SourceLocation): void {
  if (count > most) fail('limit-exceeded', `the file has more than ${most} ${things}`, at, 'Mesh it more coarsely.');
}

/** A quad is cut through its lowest node, so that both cells that have it cut it alike. */
function trianglesOf(face: readonly number[]): number[][] {
  const start = face.indexOf(Math.min(...face));
  const corner = (step: number): number => face[(start + step) % face.length];
  return face.slice(2).map((_, step) => [corner(0), corner(step + 1), corner(step + 2)]);
}

export class ElementList {
  readonly corners = new Growable(Uint32Array);
  /** The cell of the file that each element is, or is part of. */
  readonly cells = new Growable(Uint32Array);

  constructor(readonly width: 3 | 4) {}

  add(nodes: ArrayLike<number>, cell: number): void {
    for (let corner = 0; corner < this.width; corner++) this.corners.push(nodes[corner]);
    this.cells.push(cell);
  }
}

export class Cells {
  /** x, y, z per node, in the file's own unit and axes. */
  points: ArrayLike<number> = [];
  readonly tetrahedra = new ElementList(4);
  readonly triangles = new ElementList(3);
  readonly pinned = new Set<number>();
  /** Per cell. */
  groups?: ArrayLike<number>;
  /** x, y, z per cell. */
  directions?: ArrayLike<number>;
  /** By the dimension of the cells: how many had more nodes than corners, and how many were cut up. */
  readonly curved = { 2: 0, 3: 0 };
  readonly divided = { 2: 0, 3: 0 };
  /** What the file has that a soft body has no place for, in words. */
  readonly ignored = new Set<string>();

  constructor(readonly at: SourceLocation) {}

  /** The corners come first in `nodes`. */
  add(shape: CellShape, nodes: readonly number[], cell: number): void {
    const dimension = shape === 'triangle' || shape === 'quad' ? 2 : 3;
    if (nodes.length > CORNERS[shape]) this.curved[dimension]++;
    if (shape === 'tetrahedron') this.tetrahedra.add(nodes, cell);
    else if (shape === 'triangle') this.triangles.add(nodes, cell);
    else this.divide(shape, nodes.slice(0, CORNERS[shape]), cell);
    checkCellCount(this.tetrahedra.cells.length + this.triangles.cells.length, MOST_ELEMENTS, 'elements', this.at);
  }

  private divide(shape: 'quad' | keyof typeof FACES, corners: readonly number[], cell: number): void {
    this.divided[shape === 'quad' ? 2 : 3]++;
    if (shape === 'quad') {
      for (const triangle of trianglesOf(corners)) this.triangles.add(triangle, cell);
      return;
    }
    const apex = Math.min(...corners);
    for (const face of FACES[shape].map((indices) => indices.map((index) => corners[index]))) {
      if (!face.includes(apex))
        for (const triangle of trianglesOf(face)) this.tetrahedra.add([apex, ...triangle], cell);
    }
  }
}

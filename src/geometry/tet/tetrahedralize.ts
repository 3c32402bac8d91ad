import { boundsOf } from '../bounds.js';
import { roundingWithin } from '../solid/close.js';
import { Interior, sealed } from '../solid/inside.js';
import { surfaceOf } from '../surface.js';
import type { TriangleMesh } from '../triangle-mesh.js';
import { subtract, type Vec3 } from '../vector.js';
import { anchor } from './anchor.js';
import { EditableMesh } from './editable.js';
import { finish } from './finish.js';
import { frameOf } from './frame.js';
import { Lattice } from './lattice.js';
import { isPinched, piecesOf, withoutCrumbs } from './pieces.js';
import { remesh } from './remesh.js';
import { sampleSurface } from './samples.js';
import type { DraftMesh } from './shape.js';
import { finestCell, resolvingCell, type Solid } from './sizing.js';
import { stuff } from './stuff.js';
import { totalVolume, type TetMesh } from './tet-mesh.js';

export const VOLUME_TOLERANCE = 0.03;
/** About the most that an edge length may ask for. */
export const MOST_TETS = 1e6;
// The most that the lattice makes to see thin walls, and merely to sharpen edges, before it is coarsened.
const MOST_TETS_FOR_WALLS = 4e5;
const MOST_TETS_FOR_EDGES = 6e4;
// Cells per edge length. Sharp edges form where several of the lattice's nodes merge.
const OVERSAMPLING = 2.5;
// The height of a cell over its width, in a box that is thinner than the edge length.
const FLATTEST_CELL = 0.4;
// In cells: the part of the source that is further from every node is lost.
const REACH = 1.2;
// In cells: the lower a tetrahedron is than this, the poorer it counts.
const FULL_HEIGHT = 0.6;
const SAMPLES_PER_CELL = 10;
const MOST_SAMPLES = 2e6;
// How far the surface may stray, by the edge length and by the mean thickness, whichever is less.
const STRAY_BY_EDGE = 0.02;
const STRAY_BY_THICKNESS = 0.05;
const ATTEMPTS = 4;
// Of the cell: lattices to try in turn.
const UNPINCHING = [0.95, 0.88];

/** Makes about 1000 tetrahedra of a compact solid. */
const defaultEdgeLength = (volume: number): number => Math.cbrt(volume / 100);

export interface Tetrahedralization extends TetMesh {
  /** The length that edges were aimed at. Greater than the one asked for, if that would take too many elements. */
  edgeLength: number;
  /** What the mesh encloses. If that is nothing, or all of it is too thin, there are no elements. */
  sourceVolume: number;
  /** The elements' volume over `sourceVolume`, less 1. Beyond `VOLUME_TOLERANCE`, the target was missed. */
  volumeError: number;
  /** How many holes in the mesh were capped. */
  holes: number;
  /** How many groups of elements share no node with each other. */
  pieces: number;
  /** Walls and gaps too thin to keep: their share of the surface, and a point on one. */
  lost?: { share: number; near: Vec3 };
}

interface Filling {
  draft: DraftMesh;
  lost?: Tetrahedralization['lost'];
}

/** A box needs no remeshing: a lattice that is stretched to it fills it exactly, and evenly. */
function fillBox(solid: Solid, edgeLength: number): Filling | undefined {
  const { bounds } = solid.interior;
  const [x, y, z] = subtract(bounds.max, bounds.min);
  if (solid.volume < (1 - 1e-5) * x * y * z) return undefined;
  const cell = Math.min(edgeLength, Math.min(x, y, z) / FLATTEST_CELL);
  if (cell < Math.min(edgeLength, finestCell(solid, MOST_TETS_FOR_WALLS))) return undefined;
  return { draft: stuff(solid.interior, new Lattice(bounds, cell, 0)) };
}

/** Where a wall is barely seen, its two sides may meet at a node. A slightly finer lattice often avoids that. */
function stuffCleanly(interior: Interior, cell: number): DraftMesh {
  const stuffAt = (size: number): DraftMesh =>
    withoutCrumbs(stuff(interior, new Lattice(interior.bounds, size)), size ** 3 / 2);
  const first = stuffAt(cell);
  if (!isPinched(first)) return first;
  for (const share of UNPINCHING) {
    const finer = stuffAt(share * cell);
    if (!isPinched(finer)) return finer;
  }
  return first;
}

/** Stuffs the solid with cells of one size, and remeshes it to the edge length. */
function fillAny({ interior, area }: Solid, cell: number, edgeLength: number, tolerance: number): Filling {
  const stuffed = stuffCleanly(interior, cell);
  if (stuffed.elements.length === 0) return { draft: stuffed };
  const samples = sampleSurface(interior, Math.max(cell ** 2 / SAMPLES_PER_CELL, area / MOST_SAMPLES), true);
  const anchors = anchor(stuffed, samples, REACH * cell);
  const mesh = new EditableMesh(stuffed, FULL_HEIGHT * cell);
  remesh({ ...anchors, mesh, interior, edgeLength, tolerance }, cell);
  const near = anchors.lost.at(anchors.lost.length >> 1);
  return { draft: mesh.draft(), lost: near && { share: (6 * anchors.lost.length) / samples.values.length, near } };
}

/** Ever finer and more exact fillings, for as long as they can be afforded. */
function* fillings(solid: Solid, edgeLength: number): Generator<Filling> {
  const box = fillBox(solid, edgeLength);
  if (box) yield box;
  const finest = finestCell(solid, MOST_TETS_FOR_WALLS);
  const oversampled = Math.min(edgeLength, defaultEdgeLength(solid.volume)) / OVERSAMPLING;
  const sharp = Math.min(edgeLength, Math.max(oversampled, finestCell(solid, MOST_TETS_FOR_EDGES)));
  let cell = resolvingCell(solid, finest, sharp);
  let tolerance = Math.min(STRAY_BY_EDGE * edgeLength, (STRAY_BY_THICKNESS * 2 * solid.volume) / solid.area);
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    yield fillAny(solid, cell, edgeLength, tolerance);
    if (cell <= finest) return;
    cell = Math.max(finest, 0.6 * cell);
    tolerance /= 2;
  }
}

/**
 * Fills a mesh with tetrahedra, none inverted and none with a dihedral angle within 8° of flat. Their edges are about
 * `edgeLength` long, and shorter where the shape needs it.
 *
 *     const { nodes, elements, volumeError } = tetrahedralize(mesh, { edgeLength: 0.01 });
 */
export function tetrahedralize(mesh: TriangleMesh, options: { edgeLength?: number } = {}): Tetrahedralization {
  const { mesh: closed, holes } = sealed(mesh);
  const { mesh: local, restore } = frameOf(closed);
  const interior = new Interior(local);
  const volume = interior.volume();
  const { area } = surfaceOf(local, [1, 1, 1]);
  const solid = { interior, volume, area, sourceBounds: boundsOf(closed.positions) };
  const wanted = options.edgeLength ?? defaultEdgeLength(volume);
  const none = { nodes: new Float32Array(), elements: new Uint32Array(), pieces: 0, holes };
  let result: Tetrahedralization = { ...none, edgeLength: wanted, sourceVolume: 0, volumeError: 0 };
  // What is no thicker than rounding is a sheet with two sides.
  if (!(volume > (area * roundingWithin(solid.sourceBounds)) / 2)) return result;

  const edgeLength = Math.max(wanted, finestCell(solid, MOST_TETS));
  for (const { draft, lost } of fillings(solid, edgeLength)) {
    const filled = finish(draft, restore);
    result = {
      ...filled,
      edgeLength,
      sourceVolume: volume,
      volumeError: totalVolume(filled) / volume - 1,
      holes,
      pieces: piecesOf(filled).volumes.size,
      ...(lost && { lost: { share: lost.share, near: restore(lost.near) } }),
    };
    if (Math.abs(result.volumeError) <= VOLUME_TOLERANCE) break;
  }
  return result;
}

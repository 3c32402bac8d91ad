import { Interior, sealed } from '../solid/inside.js';
import type { TriangleMesh } from '../triangle-mesh.js';
import type { Vec3 } from '../vector.js';
import { tetQuality } from './quality.js';
import { stuff } from './stuff.js';
import type { TetMesh } from './tet-mesh.js';

export const VOLUME_TOLERANCE = 0.03;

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

export function tetrahedralize(mesh: TriangleMesh, options: { edgeLength?: number } = {}): Tetrahedralization {
  const { mesh: closed, holes } = sealed(mesh);
  const interior = new Interior(closed);
  const sourceVolume = interior.volume();
  let edgeLength = options.edgeLength ?? Math.cbrt(sourceVolume / 100);
  const none = { nodes: new Float32Array(), elements: new Uint32Array() };
  if (!(sourceVolume > 0)) return { ...none, edgeLength, sourceVolume, volumeError: 0, holes, pieces: 0 };
  for (; ; edgeLength *= 0.8) {
    const draft = stuff(interior, edgeLength);
    const used = new Map([...new Set(draft.elements)].map((node, index) => [node, index]));
    const nodes = Float32Array.from(
      [...used.keys()].flatMap((node) => [...draft.points.subarray(3 * node, 3 * node + 3)]),
    );
    const filled = { nodes, elements: draft.elements.map((node) => used.get(node) ?? 0) };
    const volumeError = tetQuality(filled).volume / sourceVolume - 1;
    if (options.edgeLength || Math.abs(volumeError) < VOLUME_TOLERANCE || sourceVolume / edgeLength ** 3 > 2e4) {
      return { ...filled, edgeLength, sourceVolume, volumeError, holes, pieces: 1 };
    }
  }
}

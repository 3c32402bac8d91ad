// Ties the surface nodes of a stuffed mesh to the source: each gets the planes of the samples that it is nearest to.
import { vectorAt, type Vec3 } from '../vector.js';
import { Quadrics } from './quadrics.js';
import { faceNormal } from './quality.js';
import type { Samples } from './samples.js';
import type { DraftMesh } from './shape.js';
import { boundaryFaces } from './tet-mesh.js';

// A node that faces away from a sample by more than this cosine is on the other side of a wall.
const OPPOSED = -0.5;

export interface Anchors {
  onSurface: Uint8Array;
  /** With room for one more node. */
  quadrics: Quadrics;
  /** The samples with no node within reach. */
  lost: Vec3[];
}

/** Unit normals at the surface nodes, and zero at the others. */
function surfaceNormals({ points, elements }: DraftMesh): { normals: Float64Array; onSurface: Uint8Array } {
  const faces = boundaryFaces({ nodes: new Float32Array(points), elements });
  const normals = new Float64Array(points.length);
  const onSurface = new Uint8Array(points.length / 3);
  const n = new Float64Array(3);
  for (let at = 0; at < faces.length; at++) {
    if (at % 3 === 0) faceNormal(points, faces[at], faces[at + 1], faces[at + 2], n);
    onSurface[faces[at]] = 1;
    for (let k = 0; k < 3; k++) normals[3 * faces[at] + k] += n[k];
  }
  for (let at = 0; at < normals.length; at += 3) {
    const length = Math.sqrt(normals[at] ** 2 + normals[at + 1] ** 2 + normals[at + 2] ** 2) || 1;
    for (let k = 0; k < 3; k++) normals[at + k] /= length;
  }
  return { normals, onSurface };
}

/** Returns a search for the surface node that is nearest to a sample and on its side, which gives -1 beyond `reach`. */
function nodeFinder(p: Float64Array, normals: Float64Array, onSurface: Uint8Array, reach: number) {
  const mask = 2 ** Math.ceil(Math.log2(2 * onSurface.length + 2)) - 1;
  const bucket = (i: number, j: number, k: number): number =>
    (Math.imul(i, 73856093) ^ Math.imul(j, 19349663) ^ Math.imul(k, 83492791)) & mask;
  // A ball of that reach meets two boxes along each axis.
  const box = (value: number): number => Math.floor(value / (2 * reach));
  const heads = new Int32Array(mask + 1).fill(-1);
  const next = new Int32Array(onSurface.length);
  for (let node = 0; node < onSurface.length; node++) {
    if (!onSurface[node]) continue;
    const at = bucket(box(p[3 * node]), box(p[3 * node + 1]), box(p[3 * node + 2]));
    next[node] = heads[at];
    heads[at] = node;
  }
  return (s: Float64Array, at: number): number => {
    const i = box(s[at] - reach);
    const j = box(s[at + 1] - reach);
    const k = box(s[at + 2] - reach);
    let nearest = -1;
    let least = reach * reach;
    for (let octant = 0; octant < 8; octant++) {
      const head = heads[bucket(i + (octant & 1), j + ((octant >> 1) & 1), k + (octant >> 2))];
      for (let node = head; node >= 0; node = next[node]) {
        const n = 3 * node;
        const distance = (p[n] - s[at]) ** 2 + (p[n + 1] - s[at + 1]) ** 2 + (p[n + 2] - s[at + 2]) ** 2;
        if (distance >= least) continue;
        if (normals[n] * s[at + 3] + normals[n + 1] * s[at + 4] + normals[n + 2] * s[at + 5] < OPPOSED) continue;
        least = distance;
        nearest = node;
      }
    }
    return nearest;
  };
}

export function anchor(draft: DraftMesh, { values, area }: Samples, reach: number): Anchors {
  const { points } = draft;
  const { normals, onSurface } = surfaceNormals(draft);
  const quadrics = new Quadrics(onSurface.length + 1, vectorAt(points, 0));
  const nearestTo = nodeFinder(points, normals, onSurface, reach);
  const lost: Vec3[] = [];
  for (let at = 0; at < values.length; at += 6) {
    const node = nearestTo(values, at);
    if (node < 0) lost.push(vectorAt(values, at / 3));
    else if (values[at + 3] || values[at + 4] || values[at + 5]) quadrics.addPlane(node, values, at, area);
  }
  // A node that got no sample keeps loosely to its own plane.
  for (let node = 0; node < onSurface.length; node++) {
    if (!onSurface[node] || quadrics.area(node) > 0) continue;
    quadrics.addPlane(node, Float64Array.of(...vectorAt(points, node), ...vectorAt(normals, node)), 0, area * 1e-6);
  }
  return { onSurface, quadrics, lost };
}

import { Growable } from '../../../geometry/growable.js';
import { triangulatePolygon } from '../../../geometry/triangulate.js';
import { fail } from '../../../support/diagnostics.js';
import type { Numbers } from '../../../usd/layer.js';
import type { Prim } from './prim.js';
import type { Corners } from './primvars.js';

export interface Faces extends Corners {
  positions: Float32Array;
  /** The number of triangles of each subset. Theirs come first, in that order. */
  runs: number[];
}

function refuse(prim: Prim, fault: string): never {
  fail('mesh-invalid', `mesh <${prim.path}> ${fault}`, prim.source, 'Export it again.');
}

/** Cuts a mesh's polygons into counter-clockwise triangles, without its holes. A face goes to the first subset that lists it. */
export function readFaces(prim: Prim, subsets: readonly Numbers[]): Faces {
  const [points, counts, vertices] = ['points', 'faceVertexCounts', 'faceVertexIndices'].map(
    (name) => prim.array(name) ?? [],
  );
  const positions = points instanceof Float32Array ? points : new Float32Array(points);
  if (!positions.every(Number.isFinite)) refuse(prim, 'has a point that is not finite');
  const starts = new Float64Array(counts.length + 1);
  for (let face = 0; face < counts.length; face++) {
    if (counts[face] < 0) refuse(prim, 'has a negative faceVertexCount');
    starts[face + 1] = starts[face] + counts[face];
  }
  if (starts[counts.length] !== vertices.length) {
    refuse(
      prim,
      `has ${vertices.length} faceVertexIndices, and faceVertexCounts that add up to ${starts[counts.length]}`,
    );
  }
  for (const vertex of vertices) {
    if (!(vertex >= 0 && vertex * 3 + 2 < positions.length))
      refuse(prim, `names point ${vertex}, and has ${positions.length / 3}`);
  }

  const isDone = new Uint8Array(counts.length);
  for (const hole of prim.array('holeIndices') ?? []) isDone[hole] = 1;
  const [triangles, faces] = [new Growable(Uint32Array, vertices.length), new Growable(Uint32Array, counts.length)];
  const add = (face: number): void => {
    if (isDone[face] !== 0) return;
    isDone[face] = 1;
    triangulatePolygon(positions, vertices, starts[face], counts[face], triangles);
    while (faces.length * 3 < triangles.length) faces.push(face);
  };
  const runs = subsets.map((subset) => {
    const before = faces.length;
    for (const face of subset) add(face);
    return faces.length - before;
  });
  for (let face = 0; face < counts.length; face++) add(face);

  const slots = triangles.view();
  if (prim.text('orientation') === 'leftHanded') {
    for (let at = 0; at < slots.length; at += 3) [slots[at + 1], slots[at + 2]] = [slots[at + 2], slots[at + 1]];
  }
  return { positions, slots, points: slots.map((slot) => vertices[slot]), faces: faces.view(), runs };
}

import type { WorkMeter } from '../../geometry/ear-clipping.js';
import { Growable } from '../../geometry/growable.js';
import { countZeroNormals, flatNormals, replaceZeroNormals, smoothNormals } from '../../geometry/normals.js';
import type { MeshAttribute, TriangleMesh } from '../../geometry/triangle-mesh.js';
import type { triangulatePolygon } from '../../geometry/triangulate.js';
import { weldMesh } from '../../geometry/weld.js';
import type { Material } from '../../model/appearance.js';
import type { Mesh, MeshPart } from '../../model/mesh.js';
import type { FaceRun, ObjContent } from './parse.js';
import type { Pool } from './pool.js';

interface Triangles {
  /** The entries of a pool's `corners` that the triangles use, three each. */
  select: (from: Uint32Array) => Uint32Array;
  smoothing: Uint32Array;
  /** How many triangles each run gave. */
  counts: number[];
}

function triangulateRun(
  { content, triangulate, meter }: MeshSources,
  run: FaceRun,
  corners: Growable<Uint32Array>,
  smoothing: Growable<Uint32Array>,
): void {
  const positions = content.positions.values.data;
  const vertices = content.positions.corners.data;
  const sizes = content.faceSizes.data;
  const groups = content.smoothing.data;
  const { firstFace, faceCount, firstCorner } = run;
  let face = firstFace;
  const spend = meter(() => face);
  for (let first = firstCorner; face < firstFace + faceCount; first += sizes[face++]) {
    triangulate(positions, vertices, first, sizes[face], corners, spend);
    while (smoothing.length * 3 < corners.length) smoothing.push(groups[face]);
  }
}

function gather(from: Uint32Array, offsets: Uint32Array): Uint32Array {
  const gathered = new Uint32Array(offsets.length);
  for (let at = 0; at < offsets.length; at++) gathered[at] = from[offsets[at]];
  return gathered;
}

function triangulateRuns(runs: readonly FaceRun[], sources: MeshSources): Triangles {
  const [{ firstFace, firstCorner }] = runs;
  const faceCount = runs.reduce((sum, run) => sum + run.faceCount, 0);
  const cornerCount = runs.reduce((sum, run) => sum + run.cornerCount, 0);
  const last = runs[runs.length - 1];
  // One stretch of triangles, as most files have, needs no copy.
  if (cornerCount === faceCount * 3 && last.firstFace + last.faceCount === firstFace + faceCount) {
    return {
      select: (from) => from.subarray(firstCorner, firstCorner + cornerCount),
      smoothing: sources.content.smoothing.data.subarray(firstFace, firstFace + faceCount),
      counts: runs.map((run) => run.faceCount),
    };
  }
  const most = cornerCount - 2 * faceCount;
  const corners = new Growable(Uint32Array, most * 3);
  const smoothing = new Growable(Uint32Array, most);
  const counts = runs.map((run) => {
    const before = smoothing.length;
    triangulateRun(sources, run, corners, smoothing);
    return smoothing.length - before;
  });
  return { select: (from) => gather(from, corners.view()), smoothing: smoothing.view(), counts };
}

function countNonZero(values: Uint32Array): number {
  let count = 0;
  for (let at = 0; at < values.length; at++) if (values[at] !== 0) count++;
  return count;
}

function usedAttribute(pool: Pool, { select }: Triangles): Required<MeshAttribute> | undefined {
  if (pool.count === 0) return undefined;
  const indices = select(pool.corners.data);
  return indices.some((index) => index !== 0) ? { values: pool.values.view(), indices } : undefined;
}

/** Corners without a usable normal get their smoothing group's, or else their face's. */
function completeNormals(mesh: TriangleMesh, smoothing: Uint32Array, onInvalid: () => void): MeshAttribute | undefined {
  const cornerCount = mesh.indices.length;
  const missing = mesh.normals ? countZeroNormals(mesh) : cornerCount;
  if (missing === 0) return mesh.normals;
  if (mesh.normals?.indices && countNonZero(mesh.normals.indices) > cornerCount - missing) onInvalid();
  if (countNonZero(smoothing) > 0) return replaceZeroNormals(mesh, smoothNormals(mesh, smoothing));
  return missing === cornerCount ? undefined : replaceZeroNormals(mesh, flatNormals(mesh));
}

function addPart(parts: MeshPart[], part: MeshPart): void {
  const last = parts.at(-1);
  if (last?.material === part.material && last.firstTriangle + last.triangleCount === part.firstTriangle) {
    last.triangleCount += part.triangleCount;
  } else {
    parts.push(part);
  }
}

export interface MeshSources {
  /** With normals of unit or zero length, and linear colours. */
  content: ObjContent;
  materials: ReadonlyMap<string, Material>;
  triangulate: typeof triangulatePolygon;
  /** `face` gives the number of the face that is being cut. */
  meter: (face: () => number) => WorkMeter;
  onInvalidNormals: () => void;
}

/** One welded mesh from the faces of `runs`. */
export function buildMesh(name: string, runs: readonly FaceRun[], sources: MeshSources): Mesh {
  const { content, materials } = sources;
  const triangles = triangulateRuns(runs, sources);
  const parts: MeshPart[] = [];
  let firstTriangle = 0;
  triangles.counts.forEach((triangleCount, index) => {
    const named = runs[index].material;
    const material = named && materials.get(named.name);
    if (material) addPart(parts, { firstTriangle, triangleCount, material });
    firstTriangle += triangleCount;
  });

  const mesh: TriangleMesh = {
    positions: content.positions.values.view(),
    indices: triangles.select(content.positions.corners.data),
    normals: usedAttribute(content.normals, triangles),
    uvs: usedAttribute(content.uvs, triangles),
    colors: content.colors.length > 0 ? { values: content.colors.view() } : undefined,
  };
  mesh.normals = completeNormals(mesh, triangles.smoothing, sources.onInvalidNormals);
  const welded = weldMesh(mesh);
  if (welded.colors?.values.every((channel) => channel === 1)) delete welded.colors;
  return { ...welded, name, parts };
}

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
  /** Three offsets per triangle into the `corners` of the pools. */
  corners: Growable<Uint32Array>;
  smoothing: Growable<Uint32Array>;
}

function countUp(values: Uint32Array, first: number): void {
  for (let at = 0; at < values.length; at++) values[at] = first + at;
}

function triangulateRun({ content, triangulate }: MeshSources, run: FaceRun, { corners, smoothing }: Triangles): void {
  const positions = content.positions.values.data;
  const vertices = content.positions.corners.data;
  const sizes = content.faceSizes.data;
  const groups = content.smoothing.data;
  const { firstFace, faceCount, firstCorner, cornerCount } = run;
  if (cornerCount === faceCount * 3) {
    countUp(corners.reserve(cornerCount).subarray(corners.length, corners.length + cornerCount), firstCorner);
    corners.length += cornerCount;
    smoothing.reserve(faceCount).set(groups.subarray(firstFace, firstFace + faceCount), smoothing.length);
    smoothing.length += faceCount;
    return;
  }
  for (let face = firstFace, first = firstCorner; face < firstFace + faceCount; first += sizes[face++]) {
    triangulate(positions, vertices, first, sizes[face], corners);
    while (smoothing.length * 3 < corners.length) smoothing.push(groups[face]);
  }
}

function gather(from: Uint32Array, offsets: Uint32Array): Uint32Array {
  const gathered = new Uint32Array(offsets.length);
  for (let at = 0; at < offsets.length; at++) gathered[at] = from[offsets[at]];
  return gathered;
}

function countNonZero(values: Uint32Array): number {
  let count = 0;
  for (let at = 0; at < values.length; at++) if (values[at] !== 0) count++;
  return count;
}

function usedAttribute(pool: Pool, corners: Uint32Array): Required<MeshAttribute> | undefined {
  if (pool.count === 0) return undefined;
  const indices = gather(pool.corners.data, corners);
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
  onInvalidNormals: () => void;
}

/** One welded mesh from the faces of `runs`. */
export function buildMesh(name: string, runs: readonly FaceRun[], sources: MeshSources): Mesh {
  const { content, materials } = sources;
  const faceCount = runs.reduce((sum, run) => sum + run.faceCount, 0);
  const triangles = {
    corners: new Growable(Uint32Array, faceCount * 3),
    smoothing: new Growable(Uint32Array, faceCount),
  };
  const parts: MeshPart[] = [];
  for (const run of runs) {
    const firstTriangle = triangles.smoothing.length;
    triangulateRun(sources, run, triangles);
    const material = run.material && materials.get(run.material.name);
    if (material)
      addPart(parts, { firstTriangle, triangleCount: triangles.smoothing.length - firstTriangle, material });
  }

  const corners = triangles.corners.view();
  const mesh: TriangleMesh = {
    positions: content.positions.values.view(),
    indices: gather(content.positions.corners.data, corners),
    normals: usedAttribute(content.normals, corners),
    uvs: usedAttribute(content.uvs, corners),
    colors: content.colors.length > 0 ? { values: content.colors.view() } : undefined,
  };
  mesh.normals = completeNormals(mesh, triangles.smoothing.view(), sources.onInvalidNormals);
  const welded = weldMesh(mesh);
  if (welded.colors?.values.every((channel) => channel === 1)) delete welded.colors;
  return { ...welded, name, parts };
}

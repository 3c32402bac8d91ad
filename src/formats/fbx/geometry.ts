import type { TriangleMesh } from '../../geometry/triangle-mesh.js';
import { weldMesh } from '../../geometry/weld.js';
import type { Mesh } from '../../model/mesh.js';
import { remember } from '../../support/collections.js';
import type { FbxDocument, FbxObject } from './document.js';
import { entriesOf, Layers } from './layers.js';
import type { Look } from './material.js';
import { pick, readPolygons, type Polygons } from './polygons.js';
import { child, childNumbers, type FbxRecord } from './record.js';

/** Consecutive triangles that use one of the materials of their node. */
export interface Run {
  slot: number;
  firstTriangle: number;
  triangleCount: number;
}

/** Polygons with their triangles sorted by material. */
export interface Surface {
  polygons: Polygons;
  runs: Run[];
}

function sortBySlot(geometry: FbxRecord, polygons: Polygons): Surface {
  const layer = child(geometry, 'LayerElementMaterial');
  const slots = layer ? childNumbers(layer, 'Materials') : [];
  const entries = layer && slots.length > 1 ? entriesOf(layer, polygons) : undefined;
  const triangleCount = polygons.corners.length / 3;
  if (!entries) return { polygons, runs: [{ slot: slots.length > 0 ? slots[0] : 0, firstTriangle: 0, triangleCount }] };

  const bySlot = new Map<number, number[]>();
  for (let at = 0; at < entries.length; at += 3) {
    remember(bySlot, slots[Math.min(entries[at], slots.length - 1)], () => []).push(at);
  }
  const corners = new Uint32Array(entries.length);
  let length = 0;
  const runs = [...bySlot].map(([slot, starts]) => {
    const firstTriangle = length / 3;
    for (const start of starts) for (let at = start; at < start + 3; at++) corners[length++] = polygons.corners[at];
    return { slot, firstTriangle, triangleCount: starts.length };
  });
  return { polygons: { ...polygons, corners }, runs };
}

/** Undefined if the geometry has no triangles. */
export function readSurface(document: FbxDocument, geometry: FbxObject): Surface | undefined {
  const polygons = readPolygons(document, geometry);
  const holes = child(geometry.record, 'LayerElementHole');
  if (holes && Array.from(childNumbers(holes, 'Hole')).some(Boolean)) {
    document.dropped('the marks that make polygons holes', holes, 'Delete those polygons, and export again.');
  }
  return polygons.corners.length > 0 ? sortBySlot(geometry.record, polygons) : undefined;
}

/** One welded mesh in the geometry's own frame. `looks` has an entry for each run. */
export function buildMesh(
  document: FbxDocument,
  { name, record }: FbxObject,
  { polygons, runs }: Surface,
  looks: (Look | undefined)[],
): Mesh {
  const layers = new Layers(document, record, polygons);
  const mesh: TriangleMesh = { positions: polygons.positions, indices: pick(polygons.vertexOf, polygons.corners) };
  const attributes = {
    normals: layers.normals(mesh),
    uvs: layers.uvs(looks.flatMap((look) => look?.uvSet ?? [])),
    colors: layers.colors(),
  };
  const parts = runs.flatMap(({ firstTriangle, triangleCount }, index) => {
    const material = looks[index]?.material;
    return material ? [{ firstTriangle, triangleCount, material }] : [];
  });
  return { ...weldMesh({ ...mesh, ...attributes }), name, parts };
}

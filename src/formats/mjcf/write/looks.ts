import type { MeshAttribute } from '../../../geometry/triangle-mesh.js';
import { weldMesh } from '../../../geometry/weld.js';
import type { Material } from '../../../model/appearance.js';
import { materialRuns, type Mesh } from '../../../model/mesh.js';
import { asTexturedMesh } from '../../../model/shape-mesh.js';
import type { Geometry } from '../../../model/shape.js';
import { groupBy } from '../../../support/collections.js';

/** What one geom can show: a geometry with one material. */
export interface Look {
  geometry: Geometry;
  material?: Material;
}

const pieces = new WeakMap<Mesh, { mesh: Mesh; material?: Material }[]>();

function pieceOf(mesh: Mesh, runs: ReturnType<typeof materialRuns>, name: string): Mesh {
  const pick = (corners: Uint32Array): Uint32Array => {
    const picked = new Uint32Array(3 * runs.reduce((sum, { triangleCount }) => sum + triangleCount, 0));
    let at = 0;
    for (const { firstTriangle, triangleCount } of runs) {
      picked.set(corners.subarray(3 * firstTriangle, 3 * (firstTriangle + triangleCount)), at);
      at += 3 * triangleCount;
    }
    return picked;
  };
  const of = (attribute?: MeshAttribute): MeshAttribute | undefined =>
    attribute && { values: attribute.values, indices: pick(attribute.indices ?? mesh.indices) };
  const triangles = {
    positions: mesh.positions,
    indices: pick(mesh.indices),
    normals: of(mesh.normals),
    uvs: of(mesh.uvs),
  };
  return { ...weldMesh(triangles), name, parts: [] };
}

function splitByMaterial(mesh: Mesh): { mesh: Mesh; material?: Material }[] {
  const groups = [...groupBy(materialRuns(mesh), ({ material }) => material)];
  if (groups.length === 1) return [{ mesh, material: groups[0][0] }];
  return groups.map(([material, runs], index) => ({ mesh: pieceOf(mesh, runs, `${mesh.name}_${index}`), material }));
}

/** Whether MuJoCo lays a material's textures on a geometry as they should lie, without UVs. */
export function isLaidByMujoco({ geometry, material }: Look): boolean {
  const { projection, textures = {} } = material ?? {};
  if (Object.values(textures).some(({ transform }) => transform?.rotation)) return false;
  if (projection)
    return projection.type === 'cube' || (projection.type === 'parts' && !['mesh', 'cone'].includes(geometry.type));
  return geometry.type === 'plane' || geometry.type === 'heightfield';
}

function withUvs(look: Look): Look {
  const { geometry, material } = look;
  const isReady = !material?.textures || isLaidByMujoco(look) || (geometry.type === 'mesh' && !material.projection);
  return isReady
    ? look
    : { geometry: asTexturedMesh(geometry, material), material: { ...material, projection: undefined } };
}

/** A geom has one material, so a mesh with several is cut up. A geometry that needs no change is returned as it is. */
export function looksOf({ geometry, material }: Look): Look[] {
  if (geometry.type !== 'mesh') return [withUvs({ geometry, material })];
  const split = pieces.get(geometry.mesh) ?? splitByMaterial(geometry.mesh);
  pieces.set(geometry.mesh, split);
  return split.map(({ mesh, material: own = material }) =>
    withUvs({ geometry: mesh === geometry.mesh ? geometry : { ...geometry, mesh }, material: own }),
  );
}

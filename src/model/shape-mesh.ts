import { boxFaceUvs, cubeUvs, planarUvs, roundPartUvs } from '../geometry/project-uvs.js';
import { arc, boxMesh, gridMesh, lathe, rectangleMesh, type ProfilePoint } from '../geometry/tessellate.js';
import type { MeshAttribute, TriangleMesh } from '../geometry/triangle-mesh.js';
import { remember } from '../support/collections.js';
import type { Material, Projection } from './appearance.js';
import type { Mesh } from './mesh.js';
import { DRAWN_PLANE_SIZE } from './shape-bounds.js';
import type { Geometry } from './shape.js';

export type MeshGeometry = Extract<Geometry, { type: 'mesh' }>;

const SEGMENTS = 96;
const UP = Math.PI / 2;

function roundedEnds(radius: number, length: number, segments: number): TriangleMesh {
  const steps = segments / 4;
  return lathe([...arc(radius, -length / 2, -UP, 0, steps), ...arc(radius, length / 2, 0, UP, steps)], segments);
}

function frustum(bottom: number, top: number, length: number, segments: number): TriangleMesh {
  const slope = Math.atan2(bottom - top, length);
  const half = length / 2;
  const profile: ProfilePoint[] = [
    [0, -half, -UP],
    [bottom, -half, -UP],
    [bottom, -half, slope],
    [top, half, slope],
    [top, half, UP],
    [0, half, UP],
  ];
  return lathe(profile, segments);
}

function triangles(geometry: Exclude<Geometry, MeshGeometry>, segments: number): TriangleMesh {
  switch (geometry.type) {
    case 'box':
      return boxMesh(geometry.size);
    case 'sphere':
      return roundedEnds(geometry.radius, 0, segments);
    case 'ellipsoid':
      return roundedEnds(1, 0, segments);
    case 'capsule':
      return roundedEnds(geometry.radius, geometry.length, segments);
    case 'cylinder':
      return frustum(geometry.radius, geometry.radius, geometry.length, segments);
    case 'cone':
      return frustum(geometry.radius, 0, geometry.length, segments);
    case 'plane':
      return rectangleMesh(geometry.size[0] || DRAWN_PLANE_SIZE, geometry.size[1] || DRAWN_PLANE_SIZE);
    case 'heightfield': {
      const { rows, columns, size, heights, range } = geometry;
      return gridMesh(rows, columns, size, (index) => range[0] + heights[index] * (range[1] - range[0]));
    }
  }
}

/** Any geometry as triangles with UVs. By default, curved ones lie within 0.11% of their radius of the true surface. */
export function asMeshGeometry(geometry: Geometry, segments = SEGMENTS): MeshGeometry {
  if (geometry.type === 'mesh') return geometry;
  const mesh = { ...triangles(geometry, segments), name: geometry.type, parts: [] };
  return { type: 'mesh', mesh, scale: geometry.type === 'ellipsoid' ? geometry.radii : [1, 1, 1] };
}

function projectUvs(
  geometry: Geometry,
  { mesh, scale }: MeshGeometry,
  projection: Projection,
): MeshAttribute | undefined {
  const isRound = ['sphere', 'ellipsoid', 'capsule', 'cylinder'].includes(geometry.type);
  if (projection.type === 'planar') return planarUvs(mesh, scale, projection.u, projection.v);
  if (projection.type === 'cube') return cubeUvs(mesh, projection.faces, isRound);
  if (geometry.type === 'box') return boxFaceUvs(mesh);
  if (geometry.type === 'capsule' || geometry.type === 'cylinder') return roundPartUvs(mesh, geometry.length / 2);
  return isRound ? roundPartUvs(mesh, 0) : mesh.uvs;
}

const projected = new WeakMap<Mesh, Map<string, Mesh>>();

/** The same with the UVs that `material` needs. */
export function asTexturedMesh(geometry: Geometry, material: Material | undefined, segments?: number): MeshGeometry {
  const plain = asMeshGeometry(geometry, segments);
  const projection = material?.projection;
  if (!projection) return plain;
  const variants = projected.get(plain.mesh) ?? new Map<string, Mesh>();
  projected.set(plain.mesh, variants);
  const project = (): Mesh => ({ ...plain.mesh, uvs: projectUvs(geometry, plain, projection) });
  return { ...plain, mesh: remember(variants, JSON.stringify([projection, plain.scale]), project) };
}

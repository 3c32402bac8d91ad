import { scale, type Vec3 } from '../../geometry/vector.js';
import { linearToSrgb, type Material } from '../../model/appearance.js';
import type { Mesh } from '../../model/mesh.js';
import { Mirrors } from '../../model/mirrors.js';
import type { Geometry, Heightfield, PhysicsMaterial, Shape } from '../../model/shape.js';
import { remember } from '../../support/collections.js';
import { columnsOf, flatPose, type BodyIndex } from './bodies.js';
import { startsOf, tensor, type Tensors } from './safetensors.js';

const GEOMETRY_TYPES = {
  plane: 1,
  heightfield: 2,
  sphere: 3,
  capsule: 4,
  ellipsoid: 5,
  cylinder: 6,
  box: 7,
  mesh: 8,
  cone: 9,
};
const CONVEX_MESH = 10;
const FLAGS = { visible: 1, collides: 2 | 4, site: 8 };
// Newton's defaults, for what the source does not say.
const DEFAULT_GAP = 0.1;
const DEFAULT_MATERIAL = {
  dynamicFriction: 1,
  staticFriction: 1,
  restitution: 0,
  torsionalFriction: 0.005,
  rollingFriction: 0.0001,
  contactStiffness: 2500,
  contactDamping: 100,
} satisfies Partial<PhysicsMaterial>;
const UNPAINTED: Vec3 = [0.5, 0.5, 0.5];

export type Row = Shape & { isSite?: boolean };

export const collides = ({ collider }: Shape): boolean =>
  collider !== undefined && collider.props?.collisionEnabled !== false;

function typeOf({ geometry, collider }: Shape): number {
  const isHull = geometry.type === 'mesh' && collider && (collider.approximation ?? 'convexHull') === 'convexHull';
  return isHull ? CONVEX_MESH : GEOMETRY_TYPES[geometry.type];
}

function scaleOf(geometry: Geometry): Vec3 {
  switch (geometry.type) {
    case 'box':
      return scale(geometry.size, 0.5);
    case 'sphere':
      return [geometry.radius, 0, 0];
    case 'ellipsoid':
      return geometry.radii;
    case 'mesh':
      return geometry.scale;
    case 'plane':
      return [0, 0, 0];
    case 'heightfield':
      return [1, 1, 1];
    default:
      return [geometry.radius, geometry.length / 2, 0];
  }
}

function flagsOf(row: Row): number {
  if (row.isSite) return FLAGS.site;
  return (row.visible ? FLAGS.visible : 0) | (collides(row) ? FLAGS.collides : 0);
}

const paintOf = ({ material, geometry }: Shape): Material | undefined =>
  (geometry.type === 'mesh' ? geometry.mesh.parts.at(0)?.material : undefined) ?? material;

function withoutMirrors(rows: readonly Row[]): Row[] {
  const mirrors = new Mirrors();
  return rows.map((row) => {
    if (row.geometry.type !== 'mesh') return row;
    const { pose, ...geometry } = mirrors.withPositiveScale(row.geometry, row.pose);
    return { ...row, pose, geometry: { type: 'mesh', ...geometry } };
  });
}

function meshTensors(meshes: readonly Mesh[]): Tensors {
  return {
    mesh_vertices: { dtype: 'F32', row: [3], pieces: meshes.map(({ positions }) => positions) },
    mesh_indices: { dtype: 'I32', row: [3], pieces: meshes.map(({ indices }) => indices) },
    mesh_vertex_start: tensor('I32', startsOf(meshes.map(({ positions }) => positions.length / 3))),
    mesh_triangle_start: tensor('I32', startsOf(meshes.map(({ indices }) => indices.length / 3))),
  };
}

function heightfieldTensors(fields: readonly Heightfield[]): Tensors {
  const column = columnsOf(fields);
  return {
    heightfield_heights: { dtype: 'F32', row: [], pieces: fields.map(({ heights }) => heights) },
    heightfield_start: tensor('I32', startsOf(fields.map(({ heights }) => heights.length))),
    heightfield_dim: column('I32', ({ rows, columns }) => [rows, columns], 2),
    heightfield_extent: column('F32', ({ size, range }) => [size[0] / 2, size[1] / 2, ...range], 4),
  };
}

export function shapeTensors(given: readonly Row[], bodyIndex: BodyIndex): Tensors {
  const rows = withoutMirrors(given);
  const [meshes, fields] = [new Map<Mesh, number>(), new Map<Heightfield, number>()];
  const numberIn = <T>(list: Map<T, number>, item: T): number => remember(list, item, () => list.size);
  const column = columnsOf(rows);
  const contact = (key: keyof typeof DEFAULT_MATERIAL): Tensors[string] =>
    column('F32', ({ collider }) => collider?.material?.[key] ?? DEFAULT_MATERIAL[key]);
  return {
    shape_body: column('I32', ({ body }) => bodyIndex(body)),
    shape_transform: column('F32', ({ pose }) => flatPose(pose), 7),
    shape_type: column('I32', typeOf),
    shape_scale: column('F32', ({ geometry }) => scaleOf(geometry), 3),
    shape_flags: column('I32', flagsOf),
    shape_color: column('F32', (row) => linearToSrgb(paintOf(row)?.color ?? UNPAINTED), 3),
    shape_opacity: column('F32', (row) => paintOf(row)?.opacity ?? 1),
    shape_margin: column('F32', ({ collider }) => collider?.margin ?? 0),
    shape_gap: column('F32', ({ collider }) => collider?.gap ?? DEFAULT_GAP),
    shape_material_mu: contact('dynamicFriction'),
    shape_material_mu_static: contact('staticFriction'),
    shape_material_mu_torsional: contact('torsionalFriction'),
    shape_material_mu_rolling: contact('rollingFriction'),
    shape_material_restitution: contact('restitution'),
    shape_material_ke: contact('contactStiffness'),
    shape_material_kd: contact('contactDamping'),
    shape_mesh_index: column('I32', ({ geometry }) =>
      geometry.type === 'mesh' ? numberIn(meshes, geometry.mesh) : -1,
    ),
    shape_heightfield_index: column('I32', ({ geometry }) =>
      geometry.type === 'heightfield' ? numberIn(fields, geometry) : -1,
    ),
    ...meshTensors([...meshes.keys()]),
    ...heightfieldTensors([...fields.keys()]),
  };
}

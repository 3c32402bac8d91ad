// Where MuJoCo's renderer puts a texture on each kind of geom. Its v runs down the image, and the model's runs up.
import { relativeTo, rotate } from '../../../geometry/pose.js';
import { dot, scale, type Vec3 } from '../../../geometry/vector.js';
import type { Projection, Texture } from '../../../model/appearance.js';
import { halfExtent } from '../../../model/shape-bounds.js';
import type { Geometry } from '../../../model/shape.js';
import type { Spec } from '../spec.js';
import { flag, overlaid } from '../values.js';
import type { MeshAsset } from './mesh-asset.js';
import type { TextureAsset } from './textures.js';

type Pair = [number, number];

export interface Mapping {
  scale: Pair;
  offset: Pair;
  projection?: Projection;
  /** Whether MuJoCo draws it in another way. */
  approximate?: boolean;
}

const pair = (make: (axis: number) => number): Pair => [make(0), make(1)];

/** The first two numbers of the geom's size in MuJoCo. */
function halfSizes(geometry: Geometry, mesh: MeshAsset | undefined): number[] {
  if (geometry.type === 'mesh') return mesh?.compiled().size ?? [1, 1];
  return geometry.type === 'heightfield' ? geometry.size.map((size) => size / 2) : halfExtent(geometry);
}

/** Along the Z axis of the frame that MuJoCo gives the geom, with UVs from 0 to 1 across it. */
function fromAbove(mesh: MeshAsset): Projection {
  const { frame, size } = mesh.compiled();
  const { position, rotation } = relativeTo(mesh.pose, frame);
  const along = (axis: Vec3, half: number): [number, number, number, number] => {
    const slope = scale(rotate(rotation, axis), 0.5 / half);
    return [...slope, 0.5 - dot(slope, position)];
  };
  return { type: 'planar', u: along([1, 0, 0], size[0]), v: along([0, 1, 0], size[1]) };
}

function cubeMapping(geometry: Geometry, faces: 1 | 6, uniform: boolean): Mapping {
  const plain: Mapping = { scale: [1, 1], offset: [0, 0] };
  if (geometry.type === 'mesh' && geometry.mesh.uvs && faces === 1) return { ...plain, approximate: true };
  const fits = geometry.type === 'box' || geometry.type === 'sphere' || geometry.type === 'ellipsoid';
  const exact = fits && (!uniform || new Set(halfExtent(geometry)).size === 1);
  return { ...plain, projection: { type: 'cube', faces }, approximate: !exact };
}

export function mapTexture(
  material: Spec,
  texture: TextureAsset,
  geometry: Geometry,
  mesh: MeshAsset | undefined,
): Mapping {
  const uniform = flag(material, 'texuniform') ?? false;
  if (texture.faces) return cubeMapping(geometry, texture.faces, uniform);
  const repeat = overlaid(material, 'texrepeat', [1, 1]).map((count) => (count > 0 ? count : 1));
  const isUnbounded = (axis: number): boolean => geometry.type === 'plane' && geometry.size[axis] === 0;
  const tiles = pair((axis) => repeat[axis] * (uniform || isUnbounded(axis) ? halfSizes(geometry, mesh)[axis] : 1));
  const centred = pair((axis) => (1 - tiles[axis]) / 2);
  const fromTopLeft: Pair = [0, 1 - tiles[1]];
  switch (geometry.type) {
    case 'heightfield':
      return { scale: tiles, offset: centred };
    case 'mesh':
      if (geometry.mesh.uvs || !mesh) return { scale: tiles, offset: fromTopLeft };
      return { scale: tiles, offset: centred, projection: fromAbove(mesh) };
    case 'plane': {
      const shift = isUnbounded(0) || isUnbounded(1) ? 0.5 : 0;
      return { scale: tiles, offset: pair((axis) => (isUnbounded(axis) ? centred[axis] : fromTopLeft[axis] + shift)) };
    }
    default:
      return { scale: tiles, offset: fromTopLeft, projection: { type: 'parts' } };
  }
}

/** Undefined if the UVs serve as they are. */
export function uvTransform({ flip }: TextureAsset, mapping: Mapping): Texture['transform'] {
  const factors = pair((axis) => (flip[axis] ? -1 : 1) * mapping.scale[axis]);
  const moves = pair((axis) => (flip[axis] ? 1 - mapping.offset[axis] : mapping.offset[axis]));
  // Whole tiles make no difference.
  const offset = pair((axis) => (factors[axis] > 0 ? moves[axis] - Math.floor(moves[axis]) : moves[axis]));
  return factors.every((factor) => factor === 1) && !offset.some(Boolean)
    ? undefined
    : { scale: factors, rotation: 0, offset };
}

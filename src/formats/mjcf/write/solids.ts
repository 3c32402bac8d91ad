import { compose, type Pose } from '../../../geometry/pose.js';
import { halfExtent } from '../../../model/shape-bounds.js';
import type { Attached } from '../../../model/element.js';
import { asMeshGeometry } from '../../../model/shape-mesh.js';
import type { Geometry, Primitive } from '../../../model/shape.js';
import type { XmlAttributes } from '../../../support/xml-writer.js';
import { poseAttributes, unless } from './attributes.js';
import { encodeHeightfield } from './heightfields.js';
import type { MeshLibrary, MeshUse } from './meshes.js';
import { describe, type Model } from './model.js';

/** A geometry at a pose in a body. */
export interface Solid {
  geometry: Geometry;
  pose: Pose;
}

/** In metres. MuJoCo refuses a size of zero. */
const LEAST_SIZE = 1e-6;
/** The spacing of the grid that a plane is drawn with. */
const PLANE_GRID = 0.1;

function sizeOf(geometry: Exclude<Primitive, { type: 'plane' | 'cone' }>): number[] {
  if (geometry.type === 'sphere' || (geometry.type === 'capsule' && geometry.length === 0)) return [geometry.radius];
  return geometry.type === 'box' || geometry.type === 'ellipsoid'
    ? halfExtent(geometry)
    : [geometry.radius, geometry.length / 2];
}

/** The type, size, asset and pose of a geom or a site. Undefined for a mesh without area. */
export function solidAttributes(
  model: Model,
  meshes: MeshLibrary,
  owner: Attached,
  { geometry, pose }: Solid,
  use: MeshUse,
): XmlAttributes | undefined {
  const { type } = geometry;
  if (type === 'mesh' || type === 'cone') {
    const mesh = meshes.meshName(asMeshGeometry(geometry), use);
    if (mesh === undefined) model.leaveOut(`a mesh of ${describe('shape', owner)} that has no area`, owner);
    return mesh === undefined ? undefined : { type: 'mesh', mesh, ...poseAttributes(pose) };
  }
  if (type === 'heightfield') {
    const { bytes, size, lift } = encodeHeightfield(geometry);
    const lifted = compose(pose, { position: [0, 0, lift], rotation: [0, 0, 0, 1] });
    return {
      type: 'hfield',
      hfield: meshes.heightfieldName(owner.name, geometry, bytes, size),
      ...poseAttributes(lifted),
    };
  }
  if (type === 'plane')
    return { type, size: [...geometry.size.map((side) => side / 2), PLANE_GRID], ...poseAttributes(pose) };

  const given = sizeOf(geometry);
  if (!given.every((half) => half > 0)) {
    const message = `MuJoCo refuses the size of ${describe(type, owner)}, which is not positive, so it got a micrometre`;
    model.diagnostics.warn('not-representable', message, owner.source, 'Give it a positive size.');
  }
  const size = given.map((half) => Math.abs(half) || LEAST_SIZE);
  return { type: unless('sphere', size.length === 1 ? 'sphere' : type), size, ...poseAttributes(pose) };
}

import type { Matrix4 } from 'three/src/math/Matrix4.js';
import { identityPose, type Pose } from '../../../geometry/pose.js';
import { between } from '../../../geometry/rotation.js';
import { arc, lathe, type ProfilePoint } from '../../../geometry/tessellate.js';
import { transformMesh } from '../../../geometry/transform-mesh.js';
import { multiplyEach, scale, type Vec3 } from '../../../geometry/vector.js';
import { asMeshGeometry, type MeshGeometry } from '../../../model/shape-mesh.js';
import type { Geometry, Primitive } from '../../../model/shape.js';
import type { Prim } from './prim.js';
import { AXES, AXIS_TOKENS, matrixOf, splitMatrix, turnMatrix } from './transforms.js';

export const GPRIMS = new Set([
  'Mesh',
  'Cube',
  'Sphere',
  'Cylinder',
  'Cylinder_1',
  'Capsule',
  'Capsule_1',
  'Cone',
  'Plane',
]);

export interface Solid {
  geometry: Geometry;
  pose: Pose;
  /** What UsdPhysics takes in place of a round primitive that is stretched out of its shape. */
  rounded?: Primitive;
}

const SEGMENTS = 96;
const UP = Math.PI / 2;

const areAlike = (...sizes: number[]): boolean => Math.max(...sizes) <= Math.min(...sizes) * (1 + 1e-5);

/** A cylinder or a capsule whose two ends differ. */
function tapered(type: 'cylinder' | 'capsule', bottom: number, top: number, length: number): MeshGeometry {
  const half = length / 2;
  const slope =
    type === 'capsule'
      ? Math.asin(Math.max(Math.min((bottom - top) / length, 1), -1))
      : Math.atan2(bottom - top, length);
  const profile: ProfilePoint[] =
    type === 'capsule'
      ? [...arc(bottom, -half, -UP, slope, SEGMENTS / 4), ...arc(top, half, slope, UP, SEGMENTS / 4)]
      : [
          [0, -half, -UP],
          [bottom, -half, -UP],
          [bottom, -half, slope],
          [top, half, slope],
          [top, half, UP],
          [0, half, UP],
        ];
  return { type: 'mesh', mesh: { ...lathe(profile, SEGMENTS), name: type, parts: [] }, scale: [1, 1, 1] };
}

/** In the prim's own units, and along Z. */
function primitiveOf(prim: Prim): Primitive | MeshGeometry {
  const size = (name: string, usual: number): number => Math.abs(prim.number(name) ?? usual);
  if (prim.type === 'Cube') return { type: 'box', size: scale([1, 1, 1], size('size', 2)) };
  if (prim.type === 'Sphere') return { type: 'sphere', radius: size('radius', 1) };
  if (prim.type === 'Plane') return { type: 'plane', size: [size('width', 2), size('length', 2)] };
  if (prim.type === 'Cone') return { type: 'cone', radius: size('radius', 1), length: size('height', 2) };
  const type = prim.type.startsWith('Capsule') ? 'capsule' : 'cylinder';
  const usual = type === 'capsule' ? 0.5 : 1;
  const [bottom, top] = (prim.type.endsWith('_1') ? ['radiusBottom', 'radiusTop'] : ['radius', 'radius']).map((name) =>
    size(name, usual),
  );
  const length = size('height', usual * 2);
  return bottom === top ? { type, radius: top, length } : tapered(type, bottom, top, length);
}

function stretch(geometry: Primitive, factors: Vec3): Omit<Solid, 'pose'> {
  const [x, y, z] = factors.map(Math.abs);
  switch (geometry.type) {
    case 'box':
      return { geometry: { type: 'box', size: multiplyEach(geometry.size, [x, y, z]) } };
    case 'plane':
      return { geometry: { type: 'plane', size: [geometry.size[0] * x, geometry.size[1] * y] } };
    case 'sphere': {
      const rounded = { ...geometry, radius: geometry.radius * Math.max(x, y, z) };
      return areAlike(x, y, z)
        ? { geometry: rounded }
        : { geometry: { type: 'ellipsoid', radii: scale([x, y, z], geometry.radius) }, rounded };
    }
    case 'ellipsoid':
      return { geometry: { type: 'ellipsoid', radii: multiplyEach(geometry.radii, [x, y, z]) } };
    default: {
      const rounded = { ...geometry, radius: geometry.radius * Math.max(x, y), length: geometry.length * z };
      const keepsShape = geometry.type === 'capsule' ? areAlike(x, y, z) : areAlike(x, y);
      return keepsShape
        ? { geometry: rounded }
        : { geometry: { ...asMeshGeometry(geometry), scale: [x, y, z] }, rounded };
    }
  }
}

/** Puts a geometry through a matrix. What a pose and a scale cannot say is baked into a mesh. */
export function placeGeometry(geometry: Primitive | MeshGeometry, matrix: Matrix4): Solid {
  const split = splitMatrix(matrix);
  if (!split) {
    const pose = { ...identityPose(), position: matrix.elements.slice(12, 15) as Vec3 };
    const mesh = transformMesh(asMeshGeometry(geometry).mesh, matrix.clone().premultiply(matrixOf(pose).invert()));
    return { pose, geometry: { type: 'mesh', mesh, scale: [1, 1, 1] } };
  }
  const { pose, factors } = split;
  return geometry.type === 'mesh'
    ? { pose, geometry: { ...geometry, scale: factors } }
    : { pose, ...stretch(geometry, factors) };
}

/** Any gprim but a mesh. `matrix` leads from the prim to its body. */
export function readPrimitive(prim: Prim, matrix: Matrix4): Solid {
  const axis = prim.type === 'Cube' || prim.type === 'Sphere' ? 'Z' : (prim.choice('axis', AXIS_TOKENS) ?? 'Z');
  return placeGeometry(primitiveOf(prim), matrix.clone().multiply(turnMatrix(between(AXES.Z, AXES[axis]))));
}

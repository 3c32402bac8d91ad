import { Matrix4 } from 'three/src/math/Matrix4.js';
import { diagonalTensor, rotateTensor, tensorRows } from '../../geometry/inertia.js';
import { conjugate } from '../../geometry/pose.js';
import { transformMesh } from '../../geometry/transform-mesh.js';
import { multiplyEach, type Vec3 } from '../../geometry/vector.js';
import { stretchHeightfield } from '../../model/heightfield.js';
import { asMeshGeometry } from '../../model/shape-mesh.js';
import type { Shape } from '../../model/shape.js';

const LEAST_SHEAR = 1e-7;

/** Scales a shape along the axes of its body. Where they are not the shape's own, its mesh is sheared. */
export function stretchShape(shape: Shape, factors: Vec3): Shape {
  const local = rotateTensor(diagonalTensor(factors), conjugate(shape.pose.rotation));
  const least = LEAST_SHEAR * Math.max(...factors.map(Math.abs));
  const own = local.slice(3).every((entry) => Math.abs(entry) <= least) ? (local.slice(0, 3) as Vec3) : undefined;
  if (own && shape.geometry.type === 'heightfield')
    return { ...shape, geometry: stretchHeightfield(shape.geometry, own) };
  const geometry = asMeshGeometry(shape.geometry);
  if (own) return { ...shape, geometry: { ...geometry, scale: multiplyEach(geometry.scale, own) } };
  const columns = tensorRows(local).flatMap((row, axis) => [...row.map((entry) => entry * geometry.scale[axis]), 0]);
  const mesh = transformMesh(geometry.mesh, new Matrix4().fromArray([...columns, 0, 0, 0, 1]));
  return { ...shape, geometry: { type: 'mesh', mesh, scale: [1, 1, 1] } };
}

import { Matrix4 } from 'three/src/math/Matrix4.js';
import { diagonalTensor, rotateTensor, tensorRows } from '../../geometry/inertia.js';
import { conjugate } from '../../geometry/pose.js';
import { transformMesh } from '../../geometry/transform-mesh.js';
import { dot, norm, normalize, vectorAt, type Vec3 } from '../../geometry/vector.js';
import type { SoftBody } from '../../model/deformable.js';
import { elementVolumes, nodesPerElement } from '../../model/soft-geometry.js';
import { withoutUndefined } from '../../support/collections.js';
import { scaleFields, scaleSettings } from './settings.js';

const MUJOCO_LENGTHS = /(^inertiabox|:margin|:gap|:anchor|:range|:thickness|:spinfriction)$/;

function mapVectors(values: Float32Array, change: (vector: Vec3) => Vec3): Float32Array {
  const changed = new Float32Array(values.length);
  for (let at = 0; at < values.length / 3; at++) changed.set(change(vectorAt(values, at)), 3 * at);
  return changed;
}

function turnedOver(body: SoftBody): Uint32Array {
  const [elements, width] = [body.elements.slice(), nodesPerElement(body)];
  for (let end = width; end <= elements.length; end += width) elements.subarray(end - 2, end).reverse();
  return elements;
}

const volumeOf = (body: SoftBody): number => elementVolumes(body).reduce((sum, volume) => sum + volume, 0);

/**
 * Scales a soft body along the axes of what carries it, but not its pose. It stays of the same material, so its mass
 * follows its volume. Thickness and radius, which have no axis, take the geometric mean of the factors.
 */
export function scaleSoftBody(body: SoftBody, factors: Vec3): SoftBody {
  const [x, y, z] = factors;
  const isEven = x === y && y === z;
  const even = diagonalTensor(factors);
  const rows = tensorRows(isEven ? even : rotateTensor(even, conjugate(body.pose.rotation)));
  const stretch = (vector: Vec3): Vec3 => [dot(rows[0], vector), dot(rows[1], vector), dot(rows[2], vector)];
  const mean = Math.abs(isEven ? x : Math.cbrt(x * y * z));
  const { visual, muscles, masses, mujoco = {} } = body;
  const lengths = Object.keys(mujoco).filter((key) => MUJOCO_LENGTHS.test(key));
  const scaled = withoutUndefined({
    ...scaleSettings(scaleFields(body, ['radius'], mean), Object.fromEntries(lengths.map((key) => [key, mean]))),
    nodes: mapVectors(body.nodes, stretch),
    elements: x * y * z < 0 ? turnedOver(body) : body.elements,
    material: scaleFields(body.material, ['thickness'], mean),
    visual:
      visual && transformMesh(visual, new Matrix4().fromArray([...rows.flatMap((row) => [...row, 0]), 0, 0, 0, 1])),
    muscles: muscles && {
      ...muscles,
      directions: mapVectors(muscles.directions, (fibre) => (norm(fibre) > 0 ? normalize(stretch(fibre)) : fibre)),
    },
  });
  if (!masses) return scaled;
  const growth = volumeOf(scaled) / volumeOf(body);
  return { ...scaled, masses: masses.map((mass) => mass * growth) };
}

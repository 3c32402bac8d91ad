import { compose, type Pose } from '../../../geometry/pose.js';
import { between } from '../../../geometry/rotation.js';
import { add, norm, normalize, scale, subtract, type Vec3 } from '../../../geometry/vector.js';
import type { Geometry, Primitive } from '../../../model/shape.js';
import { fail } from '../../../support/diagnostics.js';
import type { MeshAsset } from '../assets/library.js';
import { readPose } from '../orientation.js';
import type { Spec } from '../spec.js';
import { layerWith, number, numbers, overlaid, requiredText, text } from '../values.js';
import { NEGLIGIBLE } from './direction.js';
import { describe, type BodyScope } from './scope.js';
import type { Placed } from './tree.js';

const SIZE_MEANINGS = {
  sphere: ['radius'],
  capsule: ['radius', 'half length'],
  cylinder: ['radius', 'half length'],
  ellipsoid: ['X radius', 'Y radius', 'Z radius'],
  box: ['half size along X', 'half size along Y', 'half size along Z'],
};
type SizedType = keyof typeof SIZE_MEANINGS;

export const SITE_TYPES = ['sphere', 'capsule', 'ellipsoid', 'cylinder', 'box', 'mesh'] as const;
export const GEOM_TYPES = [...SITE_TYPES, 'plane', 'hfield', 'sdf'] as const;
export type GeomType = (typeof GEOM_TYPES)[number];

/** The form of a geom or a site. Poses are in the frame of its body. */
export interface Solid {
  geometry: Geometry;
  pose: Pose;
  /** For a mesh: its asset, and the frame that the element's own position and orientation give. */
  mesh?: { asset: MeshAsset; frame: Pose };
}

function primitive(spec: Spec, type: SizedType, size: readonly number[]): Primitive {
  const meanings = SIZE_MEANINGS[type];
  const faulty = meanings.findIndex((_, index) => !(size[index] > 0 && size[index] < Infinity));
  if (faulty >= 0) {
    const message = `${describe(spec)} is of type ${type}, and its ${meanings[faulty]} is ${size[faulty]}`;
    fail('invalid-value', message, spec, `Give size a positive number for each of: ${meanings.join(', ')}.`);
  }
  const [x, y, z] = size;
  if (type === 'sphere') return { type, radius: x };
  if (type === 'box') return { type, size: [2 * x, 2 * y, 2 * z] };
  return type === 'ellipsoid' ? { type, radii: [x, y, z] } : { type, radius: x, length: 2 * y };
}

function spanning({ spec, frame }: Placed, type: GeomType, radius: number, ends: number[]): Solid {
  const refuse = (fault: string, hint: string): never =>
    fail('invalid-value', `${describe(spec)} has fromto, but ${fault}`, layerWith(spec, 'fromto'), hint);
  if (type !== 'capsule' && type !== 'cylinder' && type !== 'ellipsoid' && type !== 'box') {
    return refuse(`is of type ${type}`, 'Set its type to capsule, cylinder, ellipsoid or box.');
  }
  if (text(spec, 'mesh')) refuse('also a mesh', 'Remove one of them.');
  if (numbers(spec, 'pos', 3)?.some((value) => value !== 0)) refuse('also pos', 'Remove one of them.');
  const [from, to] = [ends.slice(0, 3), ends.slice(3)] as Vec3[];
  // MuJoCo points Z from the second end to the first.
  const span = subtract(from, to);
  const half = norm(span) / 2;
  if (half < NEGLIGIBLE) refuse('its two ends are the same point', 'Move them apart.');
  const size = type === 'capsule' || type === 'cylinder' ? [radius, half] : [radius, radius, half];
  const pose = { position: scale(add(from, to), 0.5), rotation: between([0, 0, 1], normalize(span)) };
  return { geometry: primitive(spec, type, size), pose: compose(frame, pose) };
}

function plane(spec: Spec, [x, y, spacing]: number[]): Geometry {
  if (spacing > 0) return { type: 'plane', size: [2 * Math.max(x, 0), 2 * Math.max(y, 0)] };
  const hint = 'Give size three numbers, such as "0 0 1": two half sizes, where 0 is endless, and a positive spacing.';
  fail('invalid-value', `${describe(spec)} is a plane, and its grid spacing is ${spacing}`, spec, hint);
}

/** Undefined if the asset that it needs could not be loaded, which the library has reported. */
export function readSolid({ library, document }: BodyScope, placed: Placed, type: GeomType): Solid | undefined {
  const { spec } = placed;
  const size = overlaid(spec, 'size', spec.tag === 'site' ? [0.005, 0.005, 0.005] : [0, 0, 0]);
  const ends = numbers(spec, 'fromto', 6);
  if (ends) return spanning(placed, type, size[0], ends);

  const pose = compose(placed.frame, readPose(spec));
  if (type === 'hfield') {
    const geometry = library.heightfield(requiredText(spec, 'hfield'), spec);
    return geometry && { geometry, pose };
  }
  if (text(spec, 'hfield')) {
    fail('invalid-value', `${describe(spec)} names a height field, but is of type ${type}`, spec, 'Add type="hfield".');
  }
  if (type === 'plane') return { geometry: plane(spec, size), pose };
  const isMesh = type === 'mesh' || type === 'sdf';
  if (!isMesh && !text(spec, 'mesh')) return { geometry: primitive(spec, type, size), pose };
  if (!isMesh && spec.tag === 'site') {
    fail('invalid-value', `${describe(spec)} names a mesh, but is of type ${type}`, spec, 'Add type="mesh".');
  }

  const asset = library.mesh(requiredText(spec, 'mesh'), spec);
  if (!asset) return undefined;
  if (isMesh) return { geometry: asset.geometry, pose: compose(pose, asset.pose), mesh: { asset, frame: pose } };
  const fitted = asset.fit(type, document.compiler.fitAabb);
  const fitScale = number(spec, 'fitscale') ?? 1;
  const fittedSize = fitted.size.map((half) => half * fitScale);
  return { geometry: primitive(spec, type, fittedSize), pose: compose(pose, fitted.pose) };
}

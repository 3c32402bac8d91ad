import { diagonalTensor, type MassProperties } from '../../../geometry/inertia.js';
import type { Vec3 } from '../../../geometry/vector.js';
import type { Geometry } from '../../../model/shape.js';

// The exponent of Knud Thomsen's estimate of an ellipsoid's area, and the wall that MuJoCo gives one.
const THOMSEN = 1.6075;
const WALL = 1e-6;

/** A centred surface from its area and its integrals of x², y² and z². */
function surface(area: number, [xx, yy, zz]: readonly number[]): MassProperties {
  return { mass: area, centerOfMass: [0, 0, 0], inertia: diagonalTensor([yy + zz, xx + zz, xx + yy]) };
}

function box(size: Vec3): MassProperties {
  // The area of the two faces across each axis.
  const faces = size.map((side) => (2 * size[0] * size[1] * size[2]) / side);
  const area = faces[0] + faces[1] + faces[2];
  const spread = size.map((side, axis) => side ** 2 * (faces[axis] / 4 + (area - faces[axis]) / 12));
  return surface(area, spread);
}

function tube(radius: number, length: number, ends: 'flat' | 'round'): MassProperties {
  const [r2, half] = [radius ** 2, length / 2];
  const wall = 2 * Math.PI * radius * length;
  const caps = (ends === 'flat' ? 2 : 4) * Math.PI * r2;
  const across = (wall * r2) / 2 + (caps * r2) / (ends === 'flat' ? 4 : 3);
  const along = (wall * half ** 2) / 3 + caps * (half ** 2 + (ends === 'flat' ? 0 : half * radius + r2 / 3));
  return surface(wall + caps, [across, across, along]);
}

function ellipsoid(radii: Vec3): MassProperties {
  const [a, b, c] = radii;
  const area = 4 * Math.PI * (((a * b) ** THOMSEN + (b * c) ** THOMSEN + (c * a) ** THOMSEN) / 3) ** (1 / THOMSEN);
  const inner = a * b * c;
  const outer = (a + WALL) * (b + WALL) * (c + WALL);
  const spread = radii.map(
    (radius) => (area * (outer * (radius + WALL) ** 2 - inner * radius ** 2)) / (5 * (outer - inner)),
  );
  return surface(area, spread);
}

/** The mass properties of a primitive's surface, at unit mass per area. */
export function shellMass(geometry: Geometry): MassProperties | undefined {
  switch (geometry.type) {
    case 'box':
      return box(geometry.size);
    case 'sphere':
      return tube(geometry.radius, 0, 'round');
    case 'capsule':
      return tube(geometry.radius, geometry.length, 'round');
    case 'cylinder':
      return tube(geometry.radius, geometry.length, 'flat');
    case 'ellipsoid':
      return ellipsoid(geometry.radii);
    default:
      return undefined;
  }
}

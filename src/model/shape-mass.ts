import { diagonalTensor, scaleTensor, type MassProperties } from '../geometry/inertia.js';
import { weighMesh } from '../geometry/solid/weigh.js';
import type { Vec3 } from '../geometry/vector.js';
import type { Geometry } from './shape.js';

/** A solid from its volume and its squared radii of gyration. */
function solid(volume: number, gyration: Vec3, centerOfMass: Vec3 = [0, 0, 0]): MassProperties {
  return { mass: volume, centerOfMass, inertia: scaleTensor(diagonalTensor(gyration), volume) };
}

function pairSums([x, y, z]: Vec3, divisor: number): Vec3 {
  return [(y * y + z * z) / divisor, (x * x + z * z) / divisor, (x * x + y * y) / divisor];
}

function capsule(radius: number, length: number): MassProperties {
  const r2 = radius * radius;
  const tube = Math.PI * r2 * length;
  const caps = (4 / 3) * Math.PI * r2 * radius;
  const across =
    (tube * (3 * r2 + length * length)) / 12 + caps * (0.4 * r2 + (length * (2 * length + 3 * radius)) / 8);
  const along = (tube / 2 + 0.4 * caps) * r2;
  return { mass: tube + caps, centerOfMass: [0, 0, 0], inertia: diagonalTensor([across, across, along]) };
}

/** The mass properties of a geometry at unit density, in its own frame. Undefined for one without volume. */
export function geometryMass(geometry: Geometry): MassProperties | undefined {
  switch (geometry.type) {
    case 'box':
      return solid(geometry.size[0] * geometry.size[1] * geometry.size[2], pairSums(geometry.size, 12));
    case 'sphere':
      return geometryMass({ type: 'ellipsoid', radii: [geometry.radius, geometry.radius, geometry.radius] });
    case 'ellipsoid': {
      const [a, b, c] = geometry.radii;
      return solid((4 / 3) * Math.PI * a * b * c, pairSums(geometry.radii, 5));
    }
    case 'capsule':
      return capsule(geometry.radius, geometry.length);
    case 'cylinder': {
      const { radius, length } = geometry;
      const across = (3 * radius ** 2 + length ** 2) / 12;
      return solid(Math.PI * radius ** 2 * length, [across, across, radius ** 2 / 2]);
    }
    case 'cone': {
      const { radius, length } = geometry;
      const across = (3 * (4 * radius ** 2 + length ** 2)) / 80;
      return solid((Math.PI * radius ** 2 * length) / 3, [across, across, 0.3 * radius ** 2], [0, 0, -length / 4]);
    }
    case 'mesh':
      return weighMesh(geometry.mesh, geometry.scale).solid;
    case 'plane':
    case 'heightfield':
      return undefined;
  }
}

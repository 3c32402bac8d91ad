import type { Bounds } from '../geometry/bounds.js';
import { AXES, farthestPoint, type Support } from '../geometry/overlap/convex-depth.js';
import { add, multiplyEach, normalize, scale, type Vec3 } from '../geometry/vector.js';
import { halfExtent } from './shape-bounds.js';
import { asMeshGeometry } from './shape-mesh.js';
import type { Geometry } from './shape.js';

function onRim([x, y]: Vec3, radius: number, z: number): Vec3 {
  const factor = radius / (Math.hypot(x, y) || Infinity);
  return [x * factor, y * factor, z];
}

const end = (along: number, length: number): number => (along < 0 ? -length / 2 : length / 2);

/** The convex hull of a geometry, in its own frame. A plane is as wide as it is drawn. */
export function supportOf(geometry: Geometry): Support {
  switch (geometry.type) {
    case 'box':
    case 'plane':
      return (direction) => halfExtent(geometry).map((half, axis) => end(direction[axis], 2 * half)) as Vec3;
    case 'sphere':
      return (direction) => scale(direction, geometry.radius);
    case 'ellipsoid':
      return (direction) => multiplyEach(normalize(multiplyEach(direction, geometry.radii)), geometry.radii);
    case 'capsule':
      return (direction) => add(scale(direction, geometry.radius), [0, 0, end(direction[2], geometry.length)]);
    case 'cylinder':
      return (direction) => onRim(direction, geometry.radius, end(direction[2], geometry.length));
    case 'cone': {
      const { radius, length } = geometry;
      return (direction) => farthestPoint([...onRim(direction, radius, -length / 2), 0, 0, length / 2], direction);
    }
    default: {
      const { mesh, scale: factors } = asMeshGeometry(geometry);
      return (direction) => multiplyEach(farthestPoint(mesh.positions, multiplyEach(direction, factors)), factors);
    }
  }
}

export function supportBounds(support: Support): Bounds {
  const corner = (sign: number): Vec3 => AXES.map((axis, index) => support(scale(axis, sign))[index]) as Vec3;
  return { min: corner(-1), max: corner(1) };
}

import { boundsOf, type Bounds } from '../geometry/bounds.js';
import { transformPoint } from '../geometry/pose.js';
import { multiplyEach, scale, type Vec3 } from '../geometry/vector.js';
import type { Geometry, Primitive, Shape } from './shape.js';

/** How wide an unbounded plane is drawn, in metres. */
export const DRAWN_PLANE_SIZE = 100;

export function halfExtent(geometry: Primitive): Vec3 {
  switch (geometry.type) {
    case 'box':
      return scale(geometry.size, 0.5);
    case 'ellipsoid':
      return geometry.radii;
    case 'sphere':
      return [geometry.radius, geometry.radius, geometry.radius];
    case 'plane':
      return [(geometry.size[0] || DRAWN_PLANE_SIZE) / 2, (geometry.size[1] || DRAWN_PLANE_SIZE) / 2, 0];
    default: {
      const { type, radius, length } = geometry;
      return [radius, radius, length / 2 + (type === 'capsule' ? radius : 0)];
    }
  }
}

/** Two opposite corners of the box around a geometry, in its own frame. */
function oppositeCorners(geometry: Geometry): [Vec3, Vec3] {
  if (geometry.type === 'mesh') {
    const { min, max } = boundsOf(geometry.mesh.positions);
    return [multiplyEach(min, geometry.scale), multiplyEach(max, geometry.scale)];
  }
  if (geometry.type !== 'heightfield') return [scale(halfExtent(geometry), -1), halfExtent(geometry)];
  const { size, range, base } = geometry;
  return [
    [-size[0] / 2, -size[1] / 2, range[0] - base],
    [size[0] / 2, size[1] / 2, range[1]],
  ];
}

/** A box around shapes of one body. It is the smallest only if none of them is turned obliquely. */
export function looseBounds(shapes: readonly Pick<Shape, 'geometry' | 'pose'>[]): Bounds {
  const corners = shapes.flatMap(({ geometry, pose }) => {
    const ends = oppositeCorners(geometry);
    return Array.from({ length: 8 }, (_, corner) =>
      transformPoint(pose, [ends[corner & 1][0], ends[(corner >> 1) & 1][1], ends[corner >> 2][2]]),
    ).flat();
  });
  return boundsOf(corners);
}

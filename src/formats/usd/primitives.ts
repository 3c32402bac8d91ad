import type { Vec3 } from '../../geometry/vector.js';
import { DRAWN_PLANE_SIZE, halfExtent } from '../../model/shape-bounds.js';
import type { Primitive } from '../../model/shape.js';
import type { PrimBuilder } from '../../usd/build.js';

interface Gprim {
  typeName: string;
  dimensions: Record<string, number>;
  scale?: Vec3;
}

function describe(geometry: Primitive): Gprim {
  switch (geometry.type) {
    case 'box':
      return { typeName: 'Cube', dimensions: { size: 1 }, scale: geometry.size };
    case 'ellipsoid':
      return { typeName: 'Sphere', dimensions: { radius: 1 }, scale: geometry.radii };
    case 'sphere':
      return { typeName: 'Sphere', dimensions: { radius: geometry.radius } };
    case 'plane': {
      const [width, length] = geometry.size.map((size) => size || DRAWN_PLANE_SIZE);
      return { typeName: 'Plane', dimensions: { width, length } };
    }
    default:
      return {
        typeName: { capsule: 'Capsule', cylinder: 'Cylinder', cone: 'Cone' }[geometry.type],
        dimensions: { radius: geometry.radius, height: geometry.length },
      };
  }
}

/** Authors a primitive on the prim that `add` makes. Returns the scale that completes its shape, if it needs one. */
export function addPrimitive(
  geometry: Primitive,
  add: (typeName: string) => PrimBuilder,
): { prim: PrimBuilder; scale?: Vec3 } {
  const { typeName, dimensions, scale } = describe(geometry);
  const prim = add(typeName);
  for (const [name, value] of Object.entries(dimensions)) prim.set('double', name, value);
  if (typeName !== 'Cube' && typeName !== 'Sphere') prim.setUniform('token', 'axis', 'Z');
  const half = halfExtent(geometry).map((value, axis) => value / (scale?.[axis] ?? 1));
  prim.set('float3[]', 'extent', [...half.map((value) => 0 - value), ...half]);
  return { prim, scale };
}

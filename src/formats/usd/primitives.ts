import type { Vec3 } from '../../geometry/vector.js';
import { DRAWN_PLANE_SIZE } from '../../model/shape-mesh.js';
import type { Geometry } from '../../model/shape.js';
import type { PrimBuilder } from '../../usd/build.js';

export type Primitive = Exclude<Geometry, { type: 'mesh' | 'heightfield' }>;

interface Gprim {
  typeName: string;
  dimensions: Record<string, number>;
  halfExtent: Vec3;
  scale?: Vec3;
}

function describe(geometry: Primitive): Gprim {
  switch (geometry.type) {
    case 'box':
      return { typeName: 'Cube', dimensions: { size: 1 }, halfExtent: [0.5, 0.5, 0.5], scale: geometry.size };
    case 'ellipsoid':
      return { typeName: 'Sphere', dimensions: { radius: 1 }, halfExtent: [1, 1, 1], scale: geometry.radii };
    case 'sphere': {
      const { radius } = geometry;
      return { typeName: 'Sphere', dimensions: { radius }, halfExtent: [radius, radius, radius] };
    }
    case 'plane': {
      const [width, length] = geometry.size.map((size) => size || DRAWN_PLANE_SIZE);
      return { typeName: 'Plane', dimensions: { width, length }, halfExtent: [width / 2, length / 2, 0] };
    }
    default: {
      const { type, radius, length } = geometry;
      return {
        typeName: { capsule: 'Capsule', cylinder: 'Cylinder', cone: 'Cone' }[type],
        dimensions: { radius, height: length },
        halfExtent: [radius, radius, length / 2 + (type === 'capsule' ? radius : 0)],
      };
    }
  }
}

/** Authors a primitive on the prim that `add` makes. Returns the scale that completes its shape, if it needs one. */
export function addPrimitive(
  geometry: Primitive,
  add: (typeName: string) => PrimBuilder,
): { prim: PrimBuilder; scale?: Vec3 } {
  const { typeName, dimensions, halfExtent, scale } = describe(geometry);
  const prim = add(typeName);
  for (const [name, value] of Object.entries(dimensions)) prim.set('double', name, value);
  if (typeName !== 'Cube' && typeName !== 'Sphere') prim.setUniform('token', 'axis', 'Z');
  prim.set('float3[]', 'extent', [...halfExtent.map((half) => 0 - half), ...halfExtent]);
  return { prim, scale };
}

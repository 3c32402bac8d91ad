import { clamp } from 'three/src/math/MathUtils.js';
import type { Collider, PhysicsMaterial, Shape } from '../../model/shape.js';
import { remember } from '../../support/collections.js';
import type { PrimBuilder } from '../../usd/build.js';
import { bindMaterial } from './materials.js';
import { extendCollider } from './mujoco/extensions.js';
import type { Stage } from './stage.js';

const PHYSX_HULL_VERTICES = [8, 255] as const;

function setPhysicsMaterial(prim: PrimBuilder, material: PhysicsMaterial): PrimBuilder {
  const { torsionalFriction, rollingFriction, contactStiffness, contactDamping } = material;
  prim
    .apply('PhysicsMaterialAPI')
    .set('float', 'physics:staticFriction', material.staticFriction)
    .set('float', 'physics:dynamicFriction', material.dynamicFriction)
    .set('float', 'physics:restitution', material.restitution);
  const forNewton = Object.entries({ torsionalFriction, rollingFriction, contactStiffness, contactDamping });
  for (const [name, value] of forNewton) {
    if (value !== undefined) prim.apply('NewtonMaterialAPI').set('float', `newton:${name}`, value);
  }
  if (contactStiffness === undefined) return prim;
  return prim
    .apply('PhysxMaterialAPI')
    .set('float', 'physxMaterial:compliantContactStiffness', contactStiffness)
    .set('float', 'physxMaterial:compliantContactDamping', contactDamping);
}

/** Makes prims collide, and keeps track of them for the filters. */
export class Colliders {
  readonly prims = new Map<Shape, PrimBuilder>();
  private readonly materials = new Map<string, PrimBuilder>();

  constructor(private readonly stage: Stage) {}

  add(prim: PrimBuilder, shape: Shape, { material, approximation, maxHullVertices, margin, gap }: Collider): void {
    const { stage } = this;
    this.prims.set(shape, prim.apply('PhysicsCollisionAPI'));
    if (prim.prim.typeName === 'Mesh') {
      const fallback = shape.geometry.type === 'heightfield' ? 'none' : 'convexHull';
      prim.apply('PhysicsMeshCollisionAPI').setUniform('token', 'physics:approximation', approximation ?? fallback);
      if (maxHullVertices !== undefined) {
        prim
          .apply('NewtonMeshCollisionAPI', 'PhysxConvexHullCollisionAPI')
          .setUniform('int', 'newton:maxHullVertices', maxHullVertices)
          .set('int', 'physxConvexHullCollision:hullVertexLimit', clamp(maxHullVertices, ...PHYSX_HULL_VERTICES));
      }
    }
    if (margin !== undefined || gap !== undefined) {
      prim
        .apply('NewtonCollisionAPI')
        .set('float', 'newton:contactMargin', margin)
        .set('float', 'newton:contactGap', gap);
    }
    extendCollider(stage, prim, shape);
    if (!material) return;
    const shared = remember(this.materials, JSON.stringify({ ...material, name: '' }), () =>
      setPhysicsMaterial(stage.addItem(stage.scope('PhysicsMaterials'), 'Material', '', material.name), material),
    );
    if (stage.isFromMujoco)
      shared.apply('PhysxMaterialAPI').setUniform('token', 'physxMaterial:frictionCombineMode', 'max');
    bindMaterial(prim, shared, 'physics');
  }
}

import type { Collider, ColliderSet, PhysicsMaterial, Shape } from '../../model/shape.js';
import { groupBy, remember } from '../../support/collections.js';
import type { PrimBuilder } from '../../usd/build.js';
import { bindMaterial } from './materials.js';
import type { Stage } from './stage.js';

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

  add(prim: PrimBuilder, shape: Shape, { material, approximation }: Collider): void {
    this.prims.set(shape, prim.apply('PhysicsCollisionAPI'));
    if (prim.prim.typeName === 'Mesh') {
      const fallback = shape.geometry.type === 'heightfield' ? 'none' : 'convexHull';
      prim.apply('PhysicsMeshCollisionAPI').setUniform('token', 'physics:approximation', approximation ?? fallback);
    }
    if (!material) return;
    const { stage } = this;
    const shared = remember(this.materials, JSON.stringify({ ...material, name: '' }), () =>
      setPhysicsMaterial(stage.addItem(stage.scope('PhysicsMaterials'), 'Material', '', material.name), material),
    );
    bindMaterial(prim, shared, 'physics');
  }

  /** Pairs are written between colliders, not bodies, so that they mean the same after merging and when nested. */
  writeFilteredPairs(): void {
    const entries = [...this.prims];
    const onLink = groupBy(entries, ([shape]) => shape.frame ?? shape.body);
    const named = groupBy(entries, ([shape]) => shape.name);
    const members = (set: ColliderSet): [Shape, PrimBuilder][] =>
      ('link' in set ? onLink.get(set.link) : named.get(set.shape)) ?? [];

    const targets = new Map<PrimBuilder, Set<string>>();
    for (const [first, second] of this.stage.asset.filteredPairs) {
      for (const [shape, prim] of members(first)) {
        for (const [other, { path }] of members(second)) {
          if (shape.body !== other.body) remember(targets, prim, () => new Set()).add(path);
        }
      }
    }
    for (const [prim, paths] of targets)
      prim.apply('PhysicsFilteredPairsAPI').relate('physics:filteredPairs', [...paths]);
  }
}

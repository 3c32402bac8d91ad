import { clamp } from 'three/src/math/MathUtils.js';
import type { Approximation, Collider, PhysicsMaterial, Shape } from '../../model/shape.js';
import { COLLIDER, MATERIAL } from '../../schemas/cfg/colliders.js';
import { remember } from '../../support/collections.js';
import type { PrimBuilder } from '../../usd/build.js';
import { bindMaterial } from './materials.js';
import { extendCollider } from './mujoco/extensions.js';
import { setProps } from './props.js';
import type { Stage } from './stage.js';

export const PHYSX_HULL_VERTICES = [8, 255] as const;

/** Makes prims collide, and keeps track of them for the filters. */
export class Colliders {
  readonly prims = new Map<Shape, PrimBuilder>();
  private readonly materials = new Map<string, PrimBuilder>();
  private readonly moving: Set<string>;

  constructor(private readonly stage: Stage) {
    this.moving = new Set(stage.asset.bodies.filter(({ kinematic }) => !kinematic).map(({ name }) => name));
  }

  /** `home` is the prim that gets the material: a binding cannot point out of a prototype. */
  add(prim: PrimBuilder, shape: Shape, collider: Collider, home = this.stage.root): void {
    const { material, maxHullVertices, margin, gap, props } = collider;
    this.prims.set(shape, prim.apply('PhysicsCollisionAPI'));
    const approximation = prim.prim.typeName === 'Mesh' ? this.approximationOf(shape, collider) : undefined;
    const forMesh = approximation && {
      meshApproximationName: approximation,
      maxHullVertices,
      hullVertexLimit: maxHullVertices && clamp(maxHullVertices, ...PHYSX_HULL_VERTICES),
    };
    setProps(prim, COLLIDER, { ...forMesh, contactMargin: margin, contactGap: gap, ...props }, { approximation });
    extendCollider(this.stage, prim, shape);
    if (material) bindMaterial(prim, this.material(material, home), 'physics');
  }

  private approximationOf({ geometry, body, source }: Shape, { approximation }: Collider): Approximation {
    if (approximation === 'boundingCapsule') {
      const message = 'USD has no token for a bounding capsule, so this collider is a convex hull';
      this.stage.diagnostics.warn('not-representable', message, source, 'Bake the colliders.');
      return 'convexHull';
    }
    if (
      body !== null &&
      this.moving.has(body) &&
      (approximation === 'none' || approximation === 'meshSimplification')
    ) {
      const message = `link "${body}" moves, and PhysX takes a convex hull in place of its triangles`;
      this.stage.diagnostics.warn('engine-specific', message, source, 'Use convexDecomposition or sdf.');
    }
    return approximation ?? (geometry.type === 'heightfield' ? 'none' : 'convexHull');
  }

  private material({ name, ...values }: PhysicsMaterial, home: PrimBuilder): PrimBuilder {
    const { stage } = this;
    return remember(this.materials, JSON.stringify([home.path, values]), () => {
      const prim = stage.addItem(stage.scope('PhysicsMaterials', home), 'Material', '', name);
      setProps(prim, MATERIAL, { frictionCombineMode: stage.isFromMujoco ? 'max' : undefined, ...values });
      return prim;
    });
  }
}

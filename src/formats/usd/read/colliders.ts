import { clamp } from 'three/src/math/MathUtils.js';
import type { Collider, Geometry, PhysicsMaterial } from '../../../model/shape.js';
import { APPROXIMATIONS, COLLIDER, MATERIAL } from '../../../schemas/cfg/colliders.js';
import { remember, withoutUndefined } from '../../../support/collections.js';
import { PHYSX_HULL_VERTICES } from '../colliders.js';
import type { Bindings } from './bindings.js';
import { GPRIMS } from './gprims.js';
import { sourceName } from './names.js';
import type { Prim } from './prim.js';
import { readProps } from './props.js';
import { ifAny, type Reading } from './reading.js';

/** The prim that makes a gprim collide: itself, or as PhysX allows, a group above it on the same body. */
export function colliderPrimOf(prim: Prim): Prim | undefined {
  for (const above of prim.lineage()) {
    if (above.has('PhysicsCollisionAPI') && (above === prim || !GPRIMS.has(above.type))) return above;
    if (above === prim.body) break;
  }
  return undefined;
}

function maskOf(prim: Prim): Collider['mask'] {
  const data = prim.data('mjc');
  const [type, affinity] = ['contype', 'conaffinity'].map((key) => Number(prim.number(`mjc:${key}`) ?? data[key] ?? 1));
  return type === 1 && affinity === 1 ? undefined : { type, affinity };
}

export class Colliders {
  private readonly materials = new Map<string, PhysicsMaterial>();

  constructor(
    private readonly reading: Reading,
    private readonly bindings: Bindings,
  ) {}

  materialPrimOf(prim: Prim): Prim | undefined {
    // To PhysX, the scene's material is the default one.
    const materials = [prim, this.reading.scenes.at(0)].map(
      (each) => each && this.bindings.materialOf(each, ['physics', '']),
    );
    return materials.find((material) => material?.has('PhysicsMaterialAPI'));
  }

  /** `holder` has the schemas, and `gprim` the geometry. */
  read(holder: Prim, gprim: Prim, geometry: Geometry): Collider {
    const { units } = this.reading;
    const approximation = this.approximationOf(holder, gprim);
    const { meshApproximationName, maxHullVertices, contactMargin, contactGap, solimp, solref, ...props } = readProps(
      holder,
      COLLIDER,
      units,
      { approximation },
    );
    const most = maxHullVertices ?? holder.number('mjc:maxhullvert') ?? -1;
    if (most > 0 && props.hullVertexLimit === clamp(most, ...PHYSX_HULL_VERTICES)) delete props.hullVertexLimit;
    if (props.collisionEnabled) delete props.collisionEnabled;
    const rest = props.restOffset === undefined ? undefined : Math.max(props.restOffset, 0);
    const usual = geometry.type === 'heightfield' ? 'none' : 'convexHull';
    return withoutUndefined({
      material: this.materialOf(gprim, holder.has('MjcCollisionAPI')),
      approximation: approximation === usual ? undefined : approximation,
      maxHullVertices: most > 0 ? most : undefined,
      margin: contactMargin ?? rest ?? props.margin,
      gap:
        contactGap ??
        holder.number('mjc:gap', units.length) ??
        (props.contactOffset && props.contactOffset - (rest ?? 0)),
      mask: maskOf(holder),
      props: ifAny(props),
    });
  }

  private approximationOf(holder: Prim, gprim: Prim): Collider['approximation'] {
    const token = holder.text('physics:approximation') ?? 'none';
    if (gprim.type !== 'Mesh') return undefined;
    if (!holder.has('PhysicsMeshCollisionAPI')) return 'none';
    const known = APPROXIMATIONS.find((name) => name === token);
    if (!known)
      this.reading.remark(
        'warn',
        'collider-approximated',
        holder,
        `the approximation "${token}" of % became a convex decomposition`,
      );
    return known ?? 'convexDecomposition';
  }

  private materialOf(gprim: Prim, isForMujoco: boolean): PhysicsMaterial | undefined {
    const prim = this.materialPrimOf(gprim);
    if (
      gprim.children.some((subset) => subset.type === 'GeomSubset' && (this.materialPrimOf(subset) ?? prim) !== prim)
    ) {
      this.reading.remark(
        'warn',
        'unsupported-feature',
        gprim,
        'the physics materials of the subsets of % were left out',
        'Split the mesh.',
      );
    }
    if (!prim) return undefined;
    return remember(this.materials, [prim.path, isForMujoco].join(), () => {
      const { staticFriction, dynamicFriction = 0, ...values } = readProps(prim, MATERIAL, this.reading.units);
      const { length } = this.reading.units;
      const material: PhysicsMaterial = {
        name: sourceName(prim),
        // MuJoCo has one coefficient, which its converter once wrote as the dynamic one alone.
        staticFriction: staticFriction ?? (isForMujoco ? dynamicFriction : 0),
        dynamicFriction,
        torsionalFriction: prim.number('mjc:torsionalfriction', length),
        rollingFriction: prim.number('mjc:rollingfriction', length),
        ...values,
      };
      // To PhysX, zero means that contacts are no springs.
      if (!material.contactStiffness) [material.contactStiffness, material.contactDamping] = [undefined, undefined];
      if (isForMujoco) {
        if (material.frictionCombineMode === 'max') delete material.frictionCombineMode;
        // Newton's gains only restate the collider's `solref`, unless PhysX has them too.
        if (!prim.number('physxMaterial:compliantContactStiffness'))
          [material.contactStiffness, material.contactDamping] = [undefined, undefined];
      }
      return withoutUndefined(material);
    });
  }
}

import { clamp } from 'three/src/math/MathUtils.js';
import { APPROXIMATIONS, COLLIDER } from '../../../schemas/cfg/colliders.js';
import { withoutUndefined } from '../../../support/collections.js';
import { checkColliderCfg, type ColliderCfg } from '../../../transforms/cfg/colliders.js';
import type { ComposedPrim } from '../../../usd/compose/composed.js';
import { PHYSX_HULL_VERTICES } from '../colliders.js';
import type { Editing } from './editing.js';
import { bodyOf, has, isMeshCollider, numberOf, valueOf } from './kinds.js';

type Offsets = Pick<ColliderCfg, 'contactOffset' | 'restOffset'>;

/** Those of the cfg, with the other one from the stage if the cfg has only one. */
function offsetsOf(editing: Editing, prim: ComposedPrim, cfg: ColliderCfg): Offsets {
  if ((cfg.contactOffset ?? cfg.restOffset) === undefined) return {};
  const offset = (key: keyof Offsets): number | undefined => {
    const stored = numberOf(prim, `physxCollision:${key}`);
    return cfg[key] ?? (stored === undefined ? undefined : Number((stored * editing.length).toPrecision(6)));
  };
  return { contactOffset: offset('contactOffset'), restOffset: offset('restOffset') };
}

function approximationOf(prim: ComposedPrim, cfg: ColliderCfg): ColliderCfg['meshApproximationName'] {
  if (cfg.meshApproximationName) return cfg.meshApproximationName;
  if (!isMeshCollider(prim)) return undefined;
  const token = has(prim, 'PhysicsMeshCollisionAPI') ? valueOf(prim, 'physics:approximation') : undefined;
  return APPROXIMATIONS.find((name) => name === token) ?? 'none';
}

export function checkCollider(editing: Editing, prim: ComposedPrim, cfg: ColliderCfg): void {
  const { diagnostics } = editing;
  checkColliderCfg({ ...cfg, ...offsetsOf(editing, prim, cfg) }, approximationOf(prim, cfg), diagnostics);
  const wanted = cfg.meshApproximationName;
  if (wanted === 'boundingCapsule') {
    const message = 'USD has no token for a bounding capsule, so it cannot be set on a stage';
    diagnostics.error('invalid-option', message, undefined, 'Use `simkiln convert`, which bakes it.');
  }
  const body = bodyOf(prim);
  if (
    body &&
    valueOf(body, 'physics:kinematicEnabled') !== true &&
    (wanted === 'none' || wanted === 'meshSimplification')
  ) {
    const message = `<${body.path}> moves, and PhysX takes a convex hull in place of its triangles`;
    diagnostics.warn('engine-specific', message, prim.source, 'Use convexDecomposition or sdf.');
  }
}

export function setCollider(editing: Editing, prim: ComposedPrim, given: ColliderCfg): void {
  const { maxHullVertices, ...cfg } = given;
  const approximation = approximationOf(prim, cfg);
  const margin = Math.max(offsetsOf(editing, prim, cfg).restOffset ?? 0, 0);
  const implied = withoutUndefined({
    // Newton reads PhysX's offsets only on request, so it gets their equivalents.
    contactMargin: cfg.restOffset === undefined ? undefined : margin,
    contactGap: cfg.contactOffset === undefined ? undefined : cfg.contactOffset - margin,
    maxHullVertices: approximation && maxHullVertices,
    hullVertexLimit:
      maxHullVertices && maxHullVertices > 0 ? clamp(maxHullVertices, ...PHYSX_HULL_VERTICES) : undefined,
  });
  editing.setProps(prim, COLLIDER, { ...implied, ...cfg }, { approximation });
}

import type { Asset } from '../../model/asset.js';
import type { Approximation, Collider, PhysicsMaterial, Shape } from '../../model/shape.js';
import { MESH_COLLISION, type CollisionCfg, type MeshCollisionCfg } from '../../schemas/cfg/colliders.js';
import { withoutUndefined } from '../../support/collections.js';
import type { Diagnostics } from '../../support/diagnostics.js';
import { withProps, type Selection, type Subjects } from './selection.js';

// What PhysX gives a collider without a material. In a material, an unauthored friction would be 0.
export const USUAL_MATERIAL: PhysicsMaterial = { name: 'material', staticFriction: 0.5, dynamicFriction: 0.5 };

export type ColliderCfg = CollisionCfg & MeshCollisionCfg;

/** `approximation` is that of the collider that gets the cfg. */
export function checkColliderCfg(
  { contactOffset, restOffset, ...cfg }: ColliderCfg,
  approximation: Approximation = 'convexHull',
  diagnostics: Diagnostics,
): void {
  if (contactOffset !== undefined && restOffset !== undefined && restOffset >= contactOffset) {
    const message = `restOffset (${restOffset}) is not less than contactOffset (${contactOffset}), which PhysX refuses`;
    diagnostics.error('invalid-option', message, undefined, 'Raise contactOffset, or lower restOffset.');
  }
  if (cfg.maxHullVertices !== undefined && cfg.maxHullVertices >= 0 && cfg.maxHullVertices < 4) {
    const message = `maxHullVertices is ${cfg.maxHullVertices}, and a hull has at least 4 vertices`;
    diagnostics.error('invalid-option', message, undefined, 'Give 4 or more, or -1 for no limit.');
  }
  for (const [key, { usd }] of Object.entries(MESH_COLLISION)) {
    const served = usd.flatMap((attribute) => attribute.approximation ?? []);
    if (!(key in cfg) || served.length === 0 || served.includes(approximation)) continue;
    const message = `option meshCollisionProps.${key} changes nothing for a collider whose approximation is ${approximation}`;
    diagnostics.warn('option-unused', message, undefined, `Set meshApproximationName to ${served.join(' or ')}.`);
  }
}

function withCfg(shape: Shape, collider: Collider, cfg: ColliderCfg, diagnostics: Diagnostics): Shape {
  const { meshApproximationName, maxHullVertices, contactMargin, contactGap, solimp, solref, ...props } = cfg;
  const { contactOffset, restOffset } = props;
  const changed = withoutUndefined({
    ...collider,
    approximation: meshApproximationName ?? collider.approximation,
    maxHullVertices: maxHullVertices === -1 ? undefined : (maxHullVertices ?? collider.maxHullVertices),
    // Newton reads PhysX's offsets only on request, so it gets their equivalents.
    margin: contactMargin ?? (restOffset === undefined ? collider.margin : Math.max(restOffset, 0)),
    gap: contactGap ?? (contactOffset === undefined ? collider.gap : contactOffset - Math.max(restOffset ?? 0, 0)),
    props: withProps(collider.props, props),
  });
  checkColliderCfg(cfg, changed.approximation, diagnostics);
  const mujoco = withProps(shape.mujoco, withoutUndefined({ ...(solimp && { solimp }), ...(solref && { solref }) }));
  return withoutUndefined({ ...shape, mujoco, collider: changed });
}

export function applyColliderCfgs(asset: Asset, selection: Selection): Asset {
  const colliders: Subjects<Shape> = {
    kind: 'collider',
    items: asset.shapes.filter(({ collider }) => collider),
    namesOf: ({ name, body, frame }) => [name, body, frame],
  };
  const meshes = colliders.items.filter(({ geometry }) => geometry.type === 'mesh');
  const plain = selection.merged('collisionProps', colliders);
  const cooked = selection.merged('meshCollisionProps', { ...colliders, kind: 'mesh collider', items: meshes });
  const materials = selection.merged('physicsMaterial', colliders);

  const shapes = asset.shapes.map((shape) => {
    let { collider } = shape;
    if (!collider || ![plain, cooked, materials].some((cfgs) => cfgs.has(shape))) return shape;
    const material = withProps(undefined, materials.get(shape));
    if (material) collider = { ...collider, material: { ...(collider.material ?? USUAL_MATERIAL), ...material } };
    return withCfg(shape, collider, { ...plain.get(shape), ...cooked.get(shape) }, selection.diagnostics);
  });
  return { ...asset, shapes };
}

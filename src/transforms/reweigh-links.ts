import type { Asset, Body } from '../model/asset.js';
import type { Shape } from '../model/shape.js';
import { isFixedToWorld, walkTree, weldedGroups } from '../model/tree.js';
import { groupBy, withoutUndefined } from '../support/collections.js';
import type { Diagnostics } from '../support/diagnostics.js';
import { weighShapes } from './weigh-shapes.js';

/**
 * Weighs every link from its shapes, whatever it declares. Links that fixed joints hold together are weighed from
 * their colliders or, if none of those is solid, their visual shapes, so that merging them makes no difference.
 */
export function reweighLinks(asset: Asset, density: number, diagnostics: Diagnostics): Asset {
  const shapesOn = groupBy(asset.shapes, ({ body }) => body);
  const weigh = (bodies: readonly Body[], counts: (shape: Shape) => unknown): Body[] | undefined => {
    const weighed = bodies.map((body) =>
      withoutUndefined({
        ...body,
        inertial: weighShapes((shapesOn.get(body.name) ?? []).filter(counts), density, diagnostics),
      }),
    );
    return weighed.some(({ inertial }) => inertial) ? weighed : undefined;
  };

  const changed = new Map<string, Body>();
  for (const group of weldedGroups(walkTree(asset))) {
    const bodies = group.map(({ body }) => body);
    const weighed = weigh(bodies, ({ collider }) => collider) ?? weigh(bodies, ({ visible }) => visible);
    for (const body of weighed ?? []) changed.set(body.name, body);
    const moves = !isFixedToWorld(group[0]) && !bodies[0].kinematic;
    for (const body of weighed ? [] : bodies.filter(({ inertial }) => inertial)) {
      const message = `link "${body.name}" has no solid shape to weigh, so it keeps the mass that it declares`;
      if (moves) diagnostics.warn('option-unused', message, body.source, 'Give it a shape, or a mass in overrides.');
      else diagnostics.info('option-unused', message, body.source);
    }
  }
  return { ...asset, bodies: asset.bodies.map((body) => changed.get(body.name) ?? body) };
}

import type { Asset } from '../model/asset.js';
import type { Shape } from '../model/shape.js';
import { groupBy } from '../support/collections.js';
import type { Diagnostics } from '../support/diagnostics.js';

/** Makes the visible shapes of each link that has no collider collide. Planes do not, as they would have no bounds. */
export function collisionFromVisuals(asset: Asset, diagnostics: Diagnostics): Asset {
  const chosen = new Set<Shape>();
  for (const [link, shapes] of groupBy(asset.shapes, ({ frame, body }) => frame ?? body)) {
    const seen = shapes.filter(({ visible, geometry }) => visible && geometry.type !== 'plane');
    if (link === null || seen.length === 0 || shapes.some(({ collider }) => collider)) continue;
    for (const shape of seen) chosen.add(shape);
    const message = `link "${link}" has no collider, so its visual shapes collide`;
    diagnostics.info('collider-approximated', message, seen[0].source);
  }
  if (chosen.size === 0) {
    diagnostics.info('option-unused', 'option collisionFromVisuals changes nothing: no visible link lacks a collider');
  }
  return { ...asset, shapes: asset.shapes.map((shape) => (chosen.has(shape) ? { ...shape, collider: {} } : shape)) };
}

import type { Asset } from './asset.js';
import type { Shape } from './shape.js';

/** What stands for an asset in a format without colliders: the visuals, or the colliders of a link that has none. */
export function drawnShapes({ shapes }: Pick<Asset, 'shapes'>): Shape[] {
  const linkOf = ({ frame, body }: Shape): string | null => frame ?? body;
  const seen = new Set(shapes.filter(({ visible }) => visible).map(linkOf));
  return shapes.filter((shape) => shape.visible || (shape.collider !== undefined && !seen.has(linkOf(shape))));
}

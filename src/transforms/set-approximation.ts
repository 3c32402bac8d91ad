import type { Asset } from '../model/asset.js';
import type { Approximation } from '../model/shape.js';

/** Sets what collides in place of every mesh collider. */
export function setApproximation(asset: Asset, approximation: Approximation): Asset {
  const shapes = asset.shapes.map((shape) =>
    shape.collider && shape.geometry.type === 'mesh'
      ? { ...shape, collider: { ...shape.collider, approximation } }
      : shape,
  );
  return { ...asset, shapes };
}

import { multiplyEach } from '../geometry/vector.js';
import type { Color } from '../model/appearance.js';
import type { Asset } from '../model/asset.js';
import type { Shape } from '../model/shape.js';

const FLOOR_TINT: Color = [0.55, 0.6, 0.68];

/** MuJoCo's floors and its robots are the same grey by default. */
export function withTintedFloors(asset: Asset): Asset {
  const tinted = (shape: Shape): Shape => {
    const { geometry, material = { name: 'floor', color: [0.5, 0.5, 0.5], opacity: 1 } } = shape;
    if (geometry.type !== 'plane' || material.textures) return shape;
    return { ...shape, material: { ...material, color: multiplyEach(material.color, FLOOR_TINT) } };
  };
  return { ...asset, shapes: asset.shapes.map(tinted) };
}

import { onTestFinished } from 'vitest';
import { emptyAsset } from '../../src/model/asset.js';
import { TiledCamera } from '../../src/sensors.js';

export const at = (position = [0, 0, 0], rotation = [0, 0, 0, 1]) => ({ position, rotation });
export const shape = (geometry, more = {}) => ({ name: '', body: null, pose: at(), visible: true, geometry, ...more });
export const assetOf = (shapes, more = {}) => ({ ...emptyAsset('scene'), shapes, ...more });
export const paint = (color, more = {}) => ({ name: 'paint', color, opacity: 1, roughness: 1, ...more });

/** Looks down at a square of 2 m about the origin, with +X to the right and +Y up. */
export const OVERHEAD = { position: [0, 0, 5], projection: 'orthographic', verticalField: 2 };

export function cameraOf(asset, options) {
  const camera = new TiledCamera(asset, { width: 20, height: 20, cameras: [OVERHEAD], ...options });
  onTestFinished(() => camera.dispose());
  return camera;
}

/** The parts of the overhead pixel that holds a point. */
export function pixelAt(values, x, y, side = 20) {
  const parts = values.length / side ** 2;
  const pixel = Math.floor(((1 - y) / 2) * side) * side + Math.floor(((x + 1) / 2) * side);
  return [...values.subarray(parts * pixel, parts * (pixel + 1))];
}

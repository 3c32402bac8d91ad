import { rotate, type Quat } from '../geometry/pose.js';
import type { Asset } from '../model/asset.js';
import { placeAsset } from './place.js';

export const TO_Z_UP: Record<'x' | 'y', Quat> = {
  x: [0, -Math.SQRT1_2, 0, Math.SQRT1_2],
  y: [Math.SQRT1_2, 0, 0, Math.SQRT1_2],
};

/** Turns a robot that was modelled with another axis up. Gravity turns too, if it was along that axis. */
export function standUpright(source: Asset, upAxis: 'x' | 'y'): Asset {
  const rotation = TO_Z_UP[upAxis];
  const asset = placeAsset(source, { position: [0, 0, 0], rotation });
  const { scene } = asset;
  if (!scene?.gravity[upAxis === 'x' ? 0 : 1]) return asset;
  return { ...asset, scene: { ...scene, gravity: rotate(rotation, scene.gravity) } };
}

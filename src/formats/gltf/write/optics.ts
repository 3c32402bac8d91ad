import type { GLTF } from '@gltf-transform/core';
import type { Camera, Light } from '../../../model/optics.js';
import type { Losses } from '../../losses.js';
import type { GlbBuilder } from './builder.js';

const CLIPPING = { znear: 0.01, zfar: 10_000 };
const USUAL_ASPECT = 4 / 3;
// The sources have no photometric units. With these a white surface shows the light's colour, a bulb's from 2 m.
const SUN_LUX = Math.PI;
const BULB_CANDELA = 4 * Math.PI;

/** Returns what the camera's node holds. */
export function addCamera(glb: GlbBuilder, camera: Camera, losses: Losses): GLTF.INode {
  const { projection, verticalField, resolution, target } = camera;
  losses.properties('camera', camera, { tracking: target ?? camera.mujoco?.mode });
  const aspectRatio = resolution && resolution[0] / resolution[1];
  const ymag = verticalField / 2;
  const lens =
    projection === 'perspective'
      ? { perspective: { yfov: verticalField, aspectRatio, ...CLIPPING } }
      : { orthographic: { xmag: ymag * (aspectRatio ?? USUAL_ASPECT), ymag, ...CLIPPING } };
  const extras = resolution && { resolution };
  return { camera: glb.add('cameras', { type: projection, ...lens, extras }) };
}

/** Returns what the light's node holds. */
export function addLight(glb: GlbBuilder, light: Light, losses: Losses): GLTF.INode {
  const { type, color, coneAngle = Math.PI / 4, target } = light;
  const outerConeAngle = Math.min(Math.max(coneAngle, 1e-6), Math.PI / 2);
  losses.properties('light', light, {
    tracking: target ?? light.mujoco?.mode,
    'cone angle': type === 'spot' && outerConeAngle !== coneAngle,
  });
  const strength = Math.max(1, ...color);
  const extensions = glb.addLight({
    name: light.name || undefined,
    type,
    color: color.map((channel) => Math.max(channel, 0) / strength),
    intensity: strength * (type === 'directional' ? SUN_LUX : BULB_CANDELA),
    spot: type === 'spot' ? { outerConeAngle } : undefined,
  });
  return { extensions };
}

import type { Settings } from '../../model/element.js';
import type { Camera, Light } from '../../model/optics.js';
import type { PrimBuilder } from '../../usd/build.js';
import { DEGREES_PER_RADIAN } from './dof.js';
import { keepAsData } from './mujoco/settings.js';
import { setNotes, type Stage } from './stage.js';
import { setTransform } from './transform.js';

// USD's default film width. Like the focal length, it is in tenths of the stage's unit.
const APERTURE = 20.955;
const TENTHS = 10;
const USUAL_ASPECT = 4 / 3;
// The default near plane is a whole metre away.
const CLIPPING_RANGE = [0.01, 10_000];
// The sources have no photometric units. These light a robot about as brightly as their own viewers do.
const SUN_INTENSITY = 3000;
const BULB = { intensity: 1_000_000, radius: 0.05 };

function place(stage: Stage, prim: PrimBuilder, item: Camera | Light, subject: string): void {
  setTransform(prim, stage.seatOf(item).pose);
  const target = item.target === undefined ? undefined : stage.pathOf({ type: 'body', name: item.target });
  const settings: Settings = { ...item.mujoco, ...(target && { target }) };
  keepAsData(stage, prim, item.name ? `${subject} "${item.name}"` : `a ${subject}`, settings, item.source);
}

function writeCamera(stage: Stage, camera: Camera): void {
  const { name, projection, verticalField, resolution } = camera;
  const prim = stage.addTarget('camera', stage.seatOf(camera).parent, 'Camera', name);
  const aspect = resolution ? resolution[0] / resolution[1] : USUAL_ASPECT;
  const isFlat = projection === 'orthographic';
  const height = isFlat ? verticalField * TENTHS : APERTURE / aspect;
  prim
    .set('token', 'projection', projection)
    .set('float', 'horizontalAperture', height * aspect)
    .set('float', 'verticalAperture', height)
    .set('float', 'focalLength', isFlat ? undefined : height / 2 / Math.tan(verticalField / 2))
    .set('float2', 'clippingRange', CLIPPING_RANGE);
  if (resolution) setNotes(prim, { notes: { 'simkiln:resolution': resolution } });
  place(stage, prim, camera, 'camera');
}

function writeLight(stage: Stage, light: Light): void {
  const { name, type, color, castsShadow, coneAngle, disabled } = light;
  const isSun = type === 'directional';
  const prim = stage.addItem(stage.seatOf(light).parent, isSun ? 'DistantLight' : 'SphereLight', name, 'light');
  prim
    .set('color3f', 'inputs:color', color)
    .set('float', 'inputs:intensity', isSun ? SUN_INTENSITY : BULB.intensity)
    .set('float', 'inputs:radius', isSun ? undefined : BULB.radius)
    .set('token', 'visibility', disabled ? 'invisible' : undefined);
  if (!castsShadow) prim.apply('ShadowAPI').set('bool', 'inputs:shadow:enable', false);
  if (type === 'spot' && coneAngle !== undefined) {
    prim.apply('ShapingAPI').set('float', 'inputs:shaping:cone:angle', coneAngle * DEGREES_PER_RADIAN);
  }
  place(stage, prim, light, 'light');
}

export function writeOptics(stage: Stage): void {
  for (const camera of stage.asset.cameras) writeCamera(stage, camera);
  for (const light of stage.asset.lights) writeLight(stage, light);
}

import { rotate } from '../../../geometry/pose.js';
import type { Camera, Light } from '../../../model/optics.js';
import { xmlNode, type XmlAttributes } from '../../../support/xml-writer.js';
import { poseAttributes, tidy, unless } from './attributes.js';
import type { Model } from './model.js';

// fovy and cutoff are in degrees whatever the compiler's angle says.
const DEGREE = Math.PI / 180;
const USUAL_ANGLE = 45;

/** Its MuJoCo settings, with the body that it tracks. */
function trackingOf(model: Model, tag: 'camera' | 'light', item: Camera | Light): XmlAttributes {
  const { target: unused, ...settings } = model.settings(`worldbody/${tag}`, item);
  const named = item.target ?? unused;
  const target = named === undefined ? undefined : model.nameOf({ type: 'body', name: String(named) });
  return { mode: item.target === undefined ? undefined : 'targetbody', target, ...settings };
}

function writeCamera(model: Model, camera: Camera): void {
  const { link, pose } = model.seatOf(camera);
  const { projection, verticalField, resolution, mujoco } = camera;
  const fovy = projection === 'orthographic' ? verticalField : verticalField / DEGREE;
  const node = xmlNode('camera', {
    name: model.claimIfNamed('camera', camera),
    ...poseAttributes(pose),
    projection: unless('perspective', projection),
    // MuJoCo takes the field from the sensor, and refuses both.
    fovy: mujoco?.sensorsize ? undefined : unless(USUAL_ANGLE, fovy),
    resolution,
    ...trackingOf(model, 'camera', camera),
  });
  link.content.push(node);
}

function writeLight(model: Model, light: Light): void {
  const { link, pose } = model.seatOf(light);
  const { type, color, castsShadow, disabled, coneAngle } = light;
  const node = xmlNode('light', {
    name: model.claimIfNamed('light', light),
    type: unless('spot', type),
    pos: poseAttributes(pose).pos,
    dir: unless([0, 0, -1], tidy(rotate(pose.rotation, [0, 0, -1]))),
    diffuse: unless([0.7, 0.7, 0.7], color),
    castshadow: unless(true, castsShadow),
    active: disabled ? false : undefined,
    cutoff: coneAngle && unless(USUAL_ANGLE, coneAngle / DEGREE),
    ...trackingOf(model, 'light', light),
  });
  link.content.push(node);
}

export function writeOptics(model: Model): void {
  for (const camera of model.asset.cameras) writeCamera(model, camera);
  for (const light of model.asset.lights) writeLight(model, light);
}

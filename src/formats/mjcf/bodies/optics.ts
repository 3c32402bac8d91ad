import { compose, transformPoint } from '../../../geometry/pose.js';
import { between } from '../../../geometry/rotation.js';
import type { Vec3 } from '../../../geometry/vector.js';
import type { Color } from '../../../model/appearance.js';
import type { Asset } from '../../../model/asset.js';
import type { Settings } from '../../../model/element.js';
import type { Camera, Light } from '../../../model/optics.js';
import { withoutUndefined } from '../../../support/collections.js';
import { fail, type Diagnostics } from '../../../support/diagnostics.js';
import { readPose } from '../orientation.js';
import type { Spec } from '../spec.js';
import { choice, flag, layerWith, locationOf, number, numbers, overlaid, text } from '../values.js';
import { readDirection } from './direction.js';
import { describe, readOrStandIn, reportUnknown, type BodyScope } from './scope.js';
import { mujocoSettings } from './settings.js';
import type { Placed } from './tree.js';

// fovy and cutoff are in degrees whatever the compiler's angle says.
const DEGREE = Math.PI / 180;
const MODES = ['fixed', 'track', 'trackcom', 'targetbody', 'targetbodycom'] as const;
const INTRINSICS = { focal: [0, 0], focalpixel: [0, 0], principal: [0, 0], principalpixel: [0, 0] };
const CAMERA_DEFAULTS = {
  ...INTRINSICS,
  mode: 'fixed',
  sensorsize: [0, 0],
  distortion: [0, 0, 0, 0, 0, 0, 0, 0],
  ipd: 0.068,
  output: 'rgb',
};
const LIGHT_DEFAULTS = {
  mode: 'fixed',
  ambient: [0, 0, 0],
  specular: [0.3, 0.3, 0.3],
  attenuation: [1, 0, 0],
  exponent: 10,
  intensity: 0,
  range: 10,
  bulbradius: 0.02,
  softness: 0.2,
};

type Common = Pick<Camera, 'name' | 'source' | 'body' | 'target' | 'mujoco'>;

/** The vertical angle of view that the sensor and the focal length give, if the camera has a sensor. */
function fieldFromSensor(spec: Spec, rows: number): number | undefined {
  const [width, height] = overlaid(spec, 'sensorsize', [0, 0]);
  if (width > 0 && height > 0) {
    const focal = (overlaid(spec, 'focalpixel', [0, 0])[1] * height) / rows || overlaid(spec, 'focal', [0, 0])[1];
    return 2 * Math.atan2(height / 2, focal);
  }
  const given = Object.keys(INTRINSICS).find((name) => numbers(spec, name)?.some((value) => value !== 0));
  if (given === undefined) return undefined;
  fail('missing-value', `${describe(spec)} has ${given} but no sensorsize`, spec, 'Add sensorsize and resolution.');
}

function readCamera({ spec, frame }: Placed, common: Common): Camera[] {
  const projection =
    choice(spec, 'projection', ['perspective', 'orthographic']) ??
    (flag(spec, 'orthographic') ? 'orthographic' : 'perspective');
  const fovy = number(spec, 'fovy') ?? 45;
  if (fovy >= 180) {
    fail('invalid-value', `fovy of ${describe(spec)} is ${fovy}`, layerWith(spec, 'fovy'), 'Give less than 180.');
  }
  const [columns, rows] = overlaid(spec, 'resolution', [1, 1]);
  const verticalField = projection === 'orthographic' ? fovy : (fieldFromSensor(spec, rows) ?? fovy * DEGREE);
  const resolution: Camera['resolution'] = columns > 1 || rows > 1 ? [columns, rows] : undefined;
  return [withoutUndefined({ ...common, pose: compose(frame, readPose(spec)), projection, verticalField, resolution })];
}

/** `directional` is the older way to give a type, and the stronger layer wins. */
function lightType(spec: Spec): Light['type'] | 'image' {
  const layers = spec.layers.filter(({ attributes }) => attributes.has('type') || attributes.has('directional'));
  const strongest = { layers: layers.slice(-1) };
  const type = choice(strongest, 'type', ['spot', 'directional', 'point', 'image']);
  return type ?? (flag(strongest, 'directional') ? 'directional' : 'spot');
}

function readLight(placed: Placed, common: Common, diagnostics: Diagnostics): Light[] {
  const { spec, frame } = placed;
  const type = lightType(spec);
  if (type === 'image') {
    const message = `${describe(spec)} shines from an image, and was left out`;
    diagnostics.warn('unsupported-feature', message, spec, 'Add a dome light to the output in its place.');
    return [];
  }
  const position = transformPoint(frame, (numbers(spec, 'pos', 3) ?? [0, 0, 0]) as Vec3);
  const light = {
    ...common,
    pose: { position, rotation: between([0, 0, -1], readDirection(placed, 'dir', [0, 0, -1])) },
    type,
    color: overlaid(spec, 'diffuse', [0.7, 0.7, 0.7]) as Color,
    castsShadow: flag(spec, 'castshadow') ?? true,
    disabled: flag(spec, 'active') === false || undefined,
    coneAngle: type === 'spot' ? (number(spec, 'cutoff') ?? 45) * DEGREE : undefined,
  };
  return [withoutUndefined(light)];
}

export function readOptics(scope: BodyScope): Pick<Asset, 'cameras' | 'lights'> {
  const { nodes, diagnostics } = scope;
  const bodyNames = new Set(nodes.map(({ name }) => name ?? 'world'));

  const readCommon = (spec: Spec, body: string | null, defaults: Settings): Common => {
    const named = text(spec, 'target') || undefined;
    if (named !== undefined && !bodyNames.has(named)) reportUnknown(scope, spec, 'body', named, bodyNames);
    // Other modes do not look at their target, and the world is no body of the Asset.
    const target = choice(spec, 'mode', MODES)?.startsWith('target') && named !== 'world' ? named : undefined;
    const mujoco = mujocoSettings(spec, defaults, { target: target === undefined ? named : undefined });
    return { name: spec.name, source: locationOf(spec), body, target, mujoco };
  };
  const readAll = <T>(tag: string, defaults: Settings, read: (placed: Placed, common: Common) => T[]): T[] =>
    nodes.flatMap((node) =>
      node
        .all(tag)
        .flatMap(({ spec: given, frame }) =>
          readOrStandIn(given, diagnostics, (spec) => read({ spec, frame }, readCommon(spec, node.name, defaults))),
        ),
    );

  return {
    cameras: readAll('camera', CAMERA_DEFAULTS, readCamera),
    lights: readAll('light', LIGHT_DEFAULTS, (placed, common) => readLight(placed, common, diagnostics)),
  };
}

import { scale } from '../../geometry/vector.js';
import type { Asset } from '../../model/asset.js';
import type { Actuator, Equality, Keyframe, Sensor, Tendon } from '../../model/mechanism.js';
import { mapValues } from '../../support/collections.js';
import { scaleJointTravel, type JointFactor } from './joints.js';
import { scaleSettings } from './settings.js';

/** What lengths in space, joint positions and tendon lengths are multiplied by. */
interface Scales {
  space: number;
  joint: JointFactor;
  tendon: (name: string) => number;
}

const MEASURES_LENGTH = /^(rangefinder|framepos|framelinvel|velocimeter|subtreecom|subtreelinvel|distance|fromto)$/;

const listOf = ({ mujoco }: Actuator, key: string, usual: number[]): number[] => (mujoco?.[key] ?? usual) as number[];

/** A tendon that sums slides and hinges keeps its length, through its coefficients. */
function tendonFactor({ path }: Tendon, space: number, joint: JointFactor): number {
  return path.every((step) => step.type !== 'joint' || joint(step.joint) === space) ? space : 1;
}

function scaleTendon(tendon: Tendon, scales: Scales): Tendon {
  const own = scales.tendon(tendon.name);
  const path = tendon.path.map((step) =>
    step.type === 'joint' ? { ...step, coefficient: (step.coefficient * own) / scales.joint(step.joint) } : step,
  );
  return scaleSettings({ ...tendon, path }, { range: own, margin: own, springlength: own, width: scales.space });
}

function scaleEquality(equality: Equality, scales: Scales): Equality {
  const { type, first, second, coefficients } = equality;
  const [output, input] = [scales[type](first), second === undefined ? 1 : scales[type](second)];
  return { ...equality, coefficients: coefficients.map((term, power) => (term * output) / input ** power) };
}

function actuatorFactor(actuator: Actuator, scales: Scales): number {
  const { target, secondSite } = actuator;
  if (target.type === 'joint' || target.type === 'tendon') return scales[target.type](target.name);
  const turns = listOf(actuator, 'gear', []).slice(3).some(Boolean);
  return secondSite && (secondSite.role === 'slider' || !turns) ? scales.space : 1;
}

/** What stands between a servo's control and its target. Undefined for an actuator that has no target. */
function servoKind(actuator: Actuator): 'direct' | 'geared' | undefined {
  const { gaintype = 'fixed', biastype } = actuator.mujoco ?? {};
  if (gaintype === 'pid') return 'direct';
  const [, stiffness, damping] = listOf(actuator, 'biasprm', []);
  if (gaintype !== 'fixed' || biastype !== 'affine' || !(stiffness || damping)) return undefined;
  return listOf(actuator, 'gainprm', [1])[0] === -(stiffness || damping) ? 'direct' : 'geared';
}

/** A control that is a length or a speed is scaled. One in other units, such as 0 to 255, keeps its range. */
function controlFactor(actuator: Actuator, scales: Scales): number {
  return servoKind(actuator) === 'direct' ? actuatorFactor(actuator, scales) : 1;
}

function scaleActuator(source: Actuator, scales: Scales): Actuator {
  const own = actuatorFactor(source, scales);
  const control = controlFactor(source, scales);
  const kind = servoKind(source);
  const hasUsualGain = kind === 'geared' && own !== 1 && !source.mujoco?.gainprm;
  const actuator = hasUsualGain ? { ...source, mujoco: { ...source.mujoco, gainprm: [1] } } : source;
  const along = source.secondSite?.role === 'reference' ? own / scales.space : 1;
  return scaleSettings(actuator, {
    cranklength: scales.space,
    lengthrange: own,
    gear: [along, along, along],
    ctrlrange: control,
    actrange: control,
    velrange: control,
    gainprm: [kind === 'geared' ? own : 1],
    biasprm: [kind ? own : 1],
  });
}

function scaleSensor(sensor: Sensor, scales: Scales, actuators: readonly Actuator[]): Sensor {
  const target = /^(joint|tendon|actuator)(limit)?(pos|vel)$/.test(sensor.type) && Object.values(sensor.targets)[0];
  let own = MEASURES_LENGTH.test(sensor.type) ? scales.space : 1;
  if (target) {
    const actuator = actuators.find(({ name }) => name === target.name);
    if (target.type === 'joint' || target.type === 'tendon') own = scales[target.type](target.name);
    else if (actuator) own = actuatorFactor(actuator, scales);
  }
  return scaleSettings(sensor, { cutoff: own, noise: own });
}

function scaleKeyframe(key: Keyframe, scales: Scales, controls: ReadonlyMap<string, number>): Keyframe {
  // Only a free joint has more than four numbers, and its first three are linear.
  const state = (values: number[], joint: string): number[] =>
    values.map((value, index) => value * (values.length > 4 && index < 3 ? scales.space : scales.joint(joint)));
  const control = (values: number[], name: string): number[] =>
    values.map((value) => value * (controls.get(name) ?? 1));
  return {
    ...key,
    positions: mapValues(key.positions, state),
    velocities: mapValues(key.velocities, state),
    controls: mapValues(key.controls, control),
    activations: mapValues(key.activations, control),
    poses: mapValues(key.poses, (pose) => ({ ...pose, position: scale(pose.position, scales.space) })),
  };
}

/** Scales the travel of joints, and all that is counted in it or in the lengths of tendons. */
export function scaleMechanism(asset: Asset, space: number): Asset {
  const slides = new Set(asset.joints.flatMap(({ type, name }) => (type === 'prismatic' ? name : [])));
  const joint: JointFactor = (name) => (slides.has(name) ? space : 1);
  const tendons = new Map(asset.tendons.map((tendon) => [tendon.name, tendonFactor(tendon, space, joint)]));
  const scales: Scales = { space, joint, tendon: (name) => tendons.get(name) ?? 1 };
  const controls = new Map(asset.actuators.map((actuator) => [actuator.name, controlFactor(actuator, scales)]));
  return {
    ...asset,
    joints: asset.joints.map((one) => scaleJointTravel(one, space, joint)),
    tendons: asset.tendons.map((tendon) => scaleTendon(tendon, scales)),
    equalities: asset.equalities.map((equality) => scaleEquality(equality, scales)),
    actuators: asset.actuators.map((actuator) => scaleActuator(actuator, scales)),
    sensors: asset.sensors.map((sensor) => scaleSensor(sensor, scales, asset.actuators)),
    keyframes: asset.keyframes.map((key) => scaleKeyframe(key, scales, controls)),
  };
}

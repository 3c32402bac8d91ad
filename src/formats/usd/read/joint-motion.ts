import type { Vec3 } from '../../../geometry/vector.js';
import type { D6Axis, Dof, Joint } from '../../../model/joint.js';
import { withoutUndefined } from '../../../support/collections.js';
import { reportSwap } from '../../../transforms/repair/limits.js';
import { jointFault } from '../../../support/diagnostics.js';
import { DEGREES_PER_RADIAN } from '../dof.js';
import { D6_AXES } from '../joints.js';
import { axisUnits, readDrive, readDynamics } from './dof.js';
import type { Prim } from './prim.js';
import type { Reading } from './reading.js';
import { AXES, AXIS_TOKENS } from './transforms.js';

type Bare<T> = T extends unknown ? Omit<T, 'name' | 'parent' | 'child' | 'parentFrame' | 'childFrame'> : never;

/** How a joint may move, whatever it joins. */
export type Motion = Bare<Joint>;

const isTurn = (axis: D6Axis): boolean => axis.startsWith('rot');
const directionOf = (axis: D6Axis): Vec3 => [...AXES[axis.slice(-1) as 'X']];

function readAxisMotion(reading: Reading, prim: Prim, name: string, type: 'revolute' | 'prismatic'): Motion {
  const units = axisUnits(type === 'revolute', reading.units);
  const instance = type === 'revolute' ? 'angular' : 'linear';
  // Our writer adds limits to a mimic for PhysX's sake.
  const [lower, upper] = ['lower', 'upper'].map((end) => {
    const limit = prim.number(`physics:${end}Limit`, units.position);
    return prim.mark(`added:${end}`, 'boolean') ? undefined : limit;
  });
  let bounds = { lower, upper };
  const isReversed = lower !== undefined && upper !== undefined && lower > upper;
  if (isReversed && reading.context.options.repair) {
    reportSwap(reading.subjectOf(prim), 'limits', lower / units.position, upper / units.position);
    bounds = { lower: upper, upper: lower };
  } else if (isReversed) {
    bounds = { lower: 0, upper: 0 };
    const message = `the lower limit of <${prim.path}> is above its upper one, so it is locked at 0`;
    const hint = 'Swap the limits, as --repair does, or remove them.';
    reading.diagnostics.warn('suspicious-limit', message, prim.source, hint, jointFault('reversed-limits', name));
  }
  const effortLimit = prim.number('urdf:limit:effort', units.effort);
  if (effortLimit === 0) {
    const message = `joint "${name}" has effort limit 0, taken as a placeholder and left unlimited`;
    reading.diagnostics.noteFault(jointFault('zero-effort', name), message, prim.source);
  }
  return withoutUndefined({
    type,
    axis: [...AXES[prim.choice('physics:axis', AXIS_TOKENS) ?? 'X']],
    ...bounds,
    effortLimit: effortLimit || undefined,
    ...readDrive(prim, instance, units),
    ...readDynamics(prim, instance, units),
  });
}

function readBall(reading: Reading, prim: Prim): Motion {
  const units = axisUnits(true, reading.units);
  const cones = [0, 1].map((cone) => prim.number(`physics:coneAngle${cone}Limit`, 1 / DEGREES_PER_RADIAN) ?? -1);
  const [dynamics] = D6_AXES.filter(isTurn).map((axis) => readDynamics(prim, axis, units));
  prim.attribute('physics:axis');
  if (cones[0] !== cones[1]) {
    const text = 'the two cone angles of % differ, and the larger limit holds for both';
    reading.remark('warn', 'unsupported-feature', prim, text, 'Use a D6 joint.');
  }
  if (cones[0] === cones[1] && cones[0] >= 0 && !prim.has('MjcJointAPI')) {
    reading.remark('info', 'convention-assumed', prim, 'the cone of % now bounds its whole rotation, twist included');
  }
  const [stiffness, damping = 0] = ['stiffness', 'damping'].map((gain) => prim.mark(`drive:${gain}`, 'number'));
  return withoutUndefined({
    type: 'ball',
    upper: Math.min(...cones) < 0 ? undefined : Math.max(...cones),
    effortLimit: prim.mark('effortLimit', 'number'),
    drive: stiffness === undefined ? undefined : { type: 'force', stiffness, damping },
    ...dynamics,
  });
}

/** The plainer joint that moves as a D6 does, since more formats hold it. */
function simplify(axes: Partial<Record<D6Axis, Dof>>): Motion | undefined {
  const open = D6_AXES.filter((axis) => axes[axis]);
  const turns = open.filter(isTurn);
  if (open.length === 0) return { type: 'fixed' };
  if (open.length === 1)
    return { type: isTurn(open[0]) ? 'revolute' : 'prismatic', axis: directionOf(open[0]), ...axes[open[0]] };
  if (open.some((axis) => Object.keys(axes[axis] ?? {}).length > 0)) return undefined;
  if (open.length === 6) return { type: 'free' };
  if (open.length !== 3) return undefined;
  if (turns.length === 3) return { type: 'ball' };
  const isPlanar = turns.length === 1 && new Set(open.map((axis) => axis.at(-1))).size === 3;
  return isPlanar ? { type: 'planar', axis: directionOf(turns[0]) } : undefined;
}

function readD6(reading: Reading, prim: Prim): Motion {
  const axes: Partial<Record<D6Axis, Dof>> = {};
  for (const axis of D6_AXES) {
    const units = axisUnits(isTurn(axis), reading.units);
    const hasLimit = prim.has(`PhysicsLimitAPI:${axis}`);
    const [lower, upper] = ['low', 'high'].map((end) =>
      hasLimit ? prim.number(`limit:${axis}:physics:${end}`, units.position) : undefined,
    );
    const dof = withoutUndefined({ lower, upper, ...readDrive(prim, axis, units), ...readDynamics(prim, axis, units) });
    if (lower === undefined || upper === undefined || lower <= upper) axes[axis] = dof;
  }
  return (prim.mark('type', 'string') === 'd6' ? undefined : simplify(axes)) ?? { type: 'd6', axes };
}

function readDistance({ units }: Reading, prim: Prim): Motion {
  const [lower, upper] = ['min', 'max'].map((end) => prim.number(`physics:${end}Distance`, units.length) ?? -1);
  return withoutUndefined({
    type: 'distance',
    lower: lower < 0 ? undefined : lower,
    upper: upper < 0 ? undefined : upper,
  });
}

export const MOTION_READERS = new Map<string, (reading: Reading, prim: Prim, name: string) => Motion>([
  ['PhysicsFixedJoint', () => ({ type: 'fixed' })],
  ['PhysicsRevoluteJoint', (reading, prim, name) => readAxisMotion(reading, prim, name, 'revolute')],
  ['PhysicsPrismaticJoint', (reading, prim, name) => readAxisMotion(reading, prim, name, 'prismatic')],
  ['PhysicsSphericalJoint', readBall],
  ['PhysicsDistanceJoint', readDistance],
  ['PhysicsJoint', readD6],
]);

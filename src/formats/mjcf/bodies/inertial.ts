import { diagonalTensor, rotateTensor, type MassProperties, type Tensor } from '../../../geometry/inertia.js';
import { compose, multiplyQuats, transformPoint, type Pose } from '../../../geometry/pose.js';
import { nearestPossibleMoments } from '../../../geometry/possible-moments.js';
import { principalAxes } from '../../../geometry/principal-axes.js';
import type { Vec3 } from '../../../geometry/vector.js';
import { fail, linkFault, type Fault } from '../../../support/diagnostics.js';
import { mendMoments } from '../../../transforms/repair/inertias.js';
import { readPose } from '../orientation.js';
import type { Spec } from '../spec.js';
import { number, numbers, requiredText, text } from '../values.js';
import { NEGLIGIBLE } from './direction.js';
import { weighGeoms } from './geom-mass.js';
import type { Geom } from './geoms.js';
import { describe, type BodyScope } from './scope.js';
import type { BodyNode, Placed } from './tree.js';

// Moments that come from an eigenvalue method carry its rounding, and a flat plate sits exactly on the limit.
const ROUNDING = 1e-12;
const RIVALS_OF_FULL_INERTIA = ['diaginertia', 'quat', 'axisangle', 'xyaxes', 'zaxis', 'euler'];

/** A mass in the form in which MuJoCo bounds and checks it. */
interface Principal {
  mass: number;
  pose: Pose;
  moments: Vec3;
}

export interface BodyMass extends MassProperties {
  /** Whether MuJoCo would refuse to move it alone. False where a missing shape leaves that open. */
  isTooLight: boolean;
}

const rounded = (moments: Vec3): string => moments.map((moment) => Number(moment.toPrecision(4))).join(', ');

const orRepair = (moments: Vec3): string => (nearestPossibleMoments(moments) ? ' Or convert with --repair.' : '');

/** Undefined unless a repair is wanted and possible. */
function repaired(moments: Vec3, body: Spec, source: Spec, { repair, diagnostics }: BodyScope): Vec3 | undefined {
  return repair ? mendMoments(moments, { label: describe(body), source, diagnostics }) : undefined;
}

const faultOf = ({ name }: Spec): Fault => linkFault('impossible-inertia', name);

function toPrincipal({ mass, centerOfMass, inertia }: MassProperties): Principal {
  const { moments, rotation } = principalAxes(inertia);
  return { mass, moments, pose: { position: centerOfMass, rotation } };
}

function readDeclared({ spec, frame }: Placed, body: Spec, scope: BodyScope): Principal {
  requiredText(spec, 'pos');
  const mass = number(spec, 'mass') ?? Number(requiredText(spec, 'mass'));
  const pose = readPose(spec);
  const full = numbers(spec, 'fullinertia', 6) as Tensor | undefined;
  if (!full)
    return { mass, pose: compose(frame, pose), moments: (numbers(spec, 'diaginertia', 3) ?? [0, 0, 0]) as Vec3 };

  const rival = RIVALS_OF_FULL_INERTIA.find((attribute) => text(spec, attribute) !== undefined);
  if (rival) fail('invalid-value', `<inertial> has both fullinertia and ${rival}`, spec, 'Remove one of them.');
  const { moments: given, rotation } = principalAxes(full);
  let moments = Math.min(...given) < NEGLIGIBLE ? repaired(given, body, spec, scope) : given;
  if (!moments) {
    const message = `fullinertia of ${describe(body)} has the principal moments ${rounded(given)}, which are not all positive`;
    const hint = `Check its values and their order: xx, yy, zz, xy, xz, yz.${orRepair(given)}`;
    scope.diagnostics.error('impossible-inertia', message, spec, hint, faultOf(body));
    // A stand-in, so that reading can go on.
    const most = Math.max(...given.map(Math.abs), NEGLIGIBLE);
    moments = [most, most, most];
  }
  return {
    mass,
    moments,
    pose: { position: transformPoint(frame, pose.position), rotation: multiplyQuats(frame.rotation, rotation) },
  };
}

/** Applies `boundmass`, `boundinertia` and `balanceinertia`. */
function bounded(given: Principal, body: Spec, at: Spec, scope: BodyScope): Principal {
  const { boundMass, boundInertia, balanceInertia } = body.compiler;
  if (![given.mass, ...given.moments].every(Number.isFinite)) {
    fail('invalid-value', `${describe(body)} has an infinite mass or inertia`, at, 'Give finite numbers.');
  }
  const isNegative = Math.min(...given.moments) < -NEGLIGIBLE;
  const positive = isNegative && repaired(given.moments, body, at, scope);
  if (positive) return bounded({ ...given, moments: positive }, body, at, scope);
  if (isNegative || given.mass < -NEGLIGIBLE) {
    const message = `${describe(body)} has a negative mass or moment of inertia, which was raised as MuJoCo raises it`;
    const hint = `Check its values and their signs.${isNegative ? orRepair(given.moments) : ''}`;
    scope.diagnostics.warn('impossible-inertia', message, at, hint, faultOf(body));
  }
  const mass = Math.max(given.mass, boundMass, 0);
  const moments = given.moments.map((moment) => Math.max(moment, boundInertia, 0)) as Vec3;
  const sum = moments[0] + moments[1] + moments[2];
  if (2 * Math.max(...moments) <= sum * (1 + ROUNDING)) return { ...given, mass, moments };
  const possible = !balanceInertia && repaired(moments, body, at, scope);
  if (possible) return { ...given, mass, moments: possible };
  const message = `${describe(body)} has an impossible inertia: of its principal moments ${rounded(moments)}, one exceeds the other two together`;
  if (balanceInertia) {
    scope.diagnostics.noteFault(faultOf(body), `${message}; balanceinertia averaged them`, at);
  } else {
    const hint = `Correct them, or set balanceinertia="true" on <compiler> to average them.${orRepair(moments)}`;
    scope.diagnostics.error('impossible-inertia', message, at, hint, faultOf(body));
  }
  return { ...given, mass, moments: [sum / 3, sum / 3, sum / 3] };
}

/** The mass that MuJoCo gives one body, before `settotalmass`. It may be zero. */
export function readInertial(node: BodyNode, geoms: readonly Geom[], scope: BodyScope): BodyMass {
  const { spec: body } = node;
  const inertial = node.all('inertial').at(-1);
  const declared = inertial && readDeclared(inertial, body, scope);
  const rule = body.compiler.inertiaFromGeom;
  const fromGeoms =
    rule === 'true' || (rule === 'auto' && !declared) ? weighGeoms(body, geoms, scope.diagnostics) : undefined;

  // With nothing to go by, MuJoCo puts what the bounds add at the body's pose in its parent, but read in the body.
  const nothing = (): Principal => ({ mass: 0, moments: [0, 0, 0], pose: readPose(body) });
  const given = fromGeoms?.total ? toPrincipal(fromGeoms.total) : (declared ?? nothing());
  const { mass, pose, moments } = bounded(given, body, inertial?.spec ?? body, scope);
  return {
    mass,
    centerOfMass: pose.position,
    inertia: rotateTensor(diagonalTensor(moments), pose.rotation),
    isTooLight: Math.min(mass, ...moments) < 1e-15 && fromGeoms?.isComplete !== false,
  };
}

import type { Settings } from '../../../model/element.js';
import type { Dof } from '../../../model/joint.js';
import { fail, type Diagnostics } from '../../../support/diagnostics.js';
import { isLimited, LIMITED, SOLIMP, SOLREF } from '../mechanism/settings.js';
import type { Spec } from '../spec.js';
import { choice, layerWith, number, overlaid } from '../values.js';
import { describe } from './scope.js';
import { mujocoSettings } from './settings.js';

const DEFAULTS = {
  group: 0,
  margin: 0,
  solreflimit: SOLREF,
  solimplimit: SOLIMP,
  solreffriction: SOLREF,
  solimpfriction: SOLIMP,
  springdamper: [0, 0],
  springyield: 0,
  actuatorgravcomp: false,
};
// The linear, quadratic and cubic coefficients.
const NO_TERMS = [0, 0, 0];
const FREE_DEFAULTS = { ...DEFAULTS, armature: 0, frictionloss: 0, stiffness: NO_TERMS, damping: NO_TERMS };

const finite = (value: number): number | undefined => (Number.isFinite(value) ? value : undefined);
const ifNonlinear = (terms: number[]): number[] | undefined => (terms[1] || terms[2] ? terms : undefined);

/** The range of `range` or `actuatorfrcrange`, if it is in force. */
function activeRange(spec: Spec, prefix: '' | 'actuatorfrc', diagnostics: Diagnostics): number[] | undefined {
  const range = overlaid(spec, `${prefix}range`, [0, 0]);
  return isLimited(spec, prefix, range, diagnostics) ? range : undefined;
}

function readBallLimit(spec: Spec, diagnostics: Diagnostics): Dof {
  const [first, second] = overlaid(spec, 'range', [0, 0]);
  // A ball, unlike a hinge, may be limited to no turn at all.
  if (first === 0 && second === 0 && choice(spec, 'limited', LIMITED) === 'true') return { upper: 0 };
  if (!activeRange(spec, '', diagnostics)) return {};
  if (first === 0) return { upper: finite(second * spec.compiler.angleUnit) };
  const hint = 'Write range="0 A", where A is the largest angle of rotation.';
  fail('invalid-value', `the range of ball ${describe(spec)} starts at ${first}`, layerWith(spec, 'range'), hint);
}

function hasSpringDamper(spec: Spec): boolean {
  const values = overlaid(spec, 'springdamper', [0, 0]);
  if (values.every((value) => value === 0)) return false;
  if (values.every((value) => value > 0)) return true;
  const message = `springdamper of ${describe(spec)} is "${values.join(' ')}"`;
  fail('invalid-value', message, layerWith(spec, 'springdamper'), 'Give a positive time constant and damping ratio.');
}

/** A free joint has no fields for its passive forces, so they stay MuJoCo's. */
export function readFreeSettings(spec: Spec, isAligned: boolean): Settings | undefined {
  hasSpringDamper(spec);
  return mujocoSettings(spec, FREE_DEFAULTS, { align: isAligned || undefined });
}

/** Limits and passive forces, with positions counted from the modelled pose. */
export function readDof(
  spec: Spec,
  type: 'hinge' | 'slide' | 'ball',
  diagnostics: Diagnostics,
): Dof & { reference?: number; mujoco?: Settings } {
  const isBall = type === 'ball';
  const unit = type === 'slide' ? 1 : spec.compiler.angleUnit;
  const [reference, rest] = ['ref', 'springref'].map((name) => (isBall ? 0 : (number(spec, name) ?? 0) * unit));
  const range = isBall ? undefined : activeRange(spec, '', diagnostics)?.map((end) => finite(end * unit - reference));
  const efforts = isBall ? undefined : activeRange(spec, 'actuatorfrc', diagnostics);
  const stiffness = overlaid(spec, 'stiffness', NO_TERMS);
  const damping = overlaid(spec, 'damping', NO_TERMS);
  const isSprung = hasSpringDamper(spec) || stiffness.some((term) => term !== 0);
  return {
    ...(isBall ? readBallLimit(spec, diagnostics) : { lower: range?.[0], upper: range?.[1] }),
    reference: reference || undefined,
    effortLimit: efforts && finite(Math.max(...efforts.map(Math.abs))),
    armature: number(spec, 'armature') || undefined,
    damping: damping[0] || undefined,
    friction: number(spec, 'frictionloss') || undefined,
    spring: isSprung ? { stiffness: stiffness[0], restPosition: rest - reference } : undefined,
    mujoco: mujocoSettings(spec, DEFAULTS, {
      actuatorfrcrange: efforts,
      stiffness: ifNonlinear(stiffness),
      damping: ifNonlinear(damping),
      springref: isSprung ? undefined : rest || undefined,
    }),
  };
}

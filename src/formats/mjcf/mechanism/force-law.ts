import type { Spec } from '../spec.js';
import { refuse } from './references.js';
import type { Limited } from './settings.js';

export const DYNAMICS = ['none', 'integrator', 'filter', 'filterexact', 'muscle', 'dcmotor', 'pid', 'user'] as const;
export const GAINS = ['fixed', 'affine', 'muscle', 'dcmotor', 'so3', 'pid', 'user'] as const;
export const BIASES = ['none', 'affine', 'muscle', 'dcmotor', 'so3', 'user'] as const;

/** The attributes of `<general>` that say how controls become a force. */
export interface ForceLaw {
  dyntype: (typeof DYNAMICS)[number];
  gaintype: (typeof GAINS)[number];
  biastype: (typeof BIASES)[number];
  dynprm: number[];
  gainprm: number[];
  /** A servo's third is a damping ratio if it is positive. */
  biasprm: number[];
  actdim: number;
  actearly: boolean;
  input: string;
}

/** The bounds on an actuator, which every shortcut shares. */
export interface Ranges {
  ctrlrange: number[];
  forcerange: number[];
  actrange: number[];
  ctrllimited: Limited;
  forcelimited: Limited;
  actlimited: Limited;
}

export function parameters(...leading: number[]): number[] {
  // Adding zero turns −0 into 0.
  return Array.from({ length: 10 }, (_, index) => (leading.at(index) ?? 0) + 0);
}

export function defaultLaw(): ForceLaw {
  return {
    dyntype: 'none',
    gaintype: 'fixed',
    biastype: 'none',
    dynprm: parameters(1),
    gainprm: parameters(1),
    biasprm: parameters(),
    actdim: -1,
    actearly: false,
    input: '',
  };
}

/** What each of an actuator's controls means. */
export function inputsOf({ gaintype, input }: ForceLaw): string[] {
  if (gaintype === 'so3') return input === 'quat' ? ['w', 'x', 'y', 'z'] : ['x', 'y', 'z'];
  if (gaintype !== 'pid' && gaintype !== 'dcmotor') return ['control'];
  return input === 'none' ? [] : (input || (gaintype === 'pid' ? 'pos vel' : 'voltage')).split(' ');
}

export function stateCountOf({ dyntype, gaintype, dynprm, gainprm, actdim }: ForceLaw): number {
  if (dyntype === 'pid') return Number(dynprm[1] > 0) + Number(gainprm[0] > 0);
  if (gaintype === 'so3' && dyntype === 'integrator') return 3;
  return actdim >= 0 ? actdim : Number(dyntype !== 'none' && dyntype !== 'dcmotor');
}

/** Whether the control is a target for the actuator's length. */
export function isPositionServo({ gaintype, gainprm, biasprm }: ForceLaw): boolean {
  return gaintype === 'pid' || gainprm[0] === -biasprm[1];
}

const INPUTS: Partial<Record<ForceLaw['gaintype'], [pattern: RegExp, hint: string]>> = {
  so3: [/^(expmap|quat) $/, 'Use expmap or quat.'],
  pid: [/^(pos )?(vel )?(ff )?$/, 'Use some of pos, vel and ff, in that order.'],
  dcmotor: [
    /^(none |(pos )?(vel )?(ff )?(voltage )?)$/,
    'Use none, or some of pos, vel, ff and voltage in that order.',
  ],
};

function checkMuscle(spec: Spec, [shortest, longest, , scale, lmin, lmax, vmax, fpmax, fvmax]: number[]): void {
  if (shortest < longest && lmin < 1 && lmax > 1 && Math.min(scale, vmax, fpmax, fvmax) > 0) return;
  const hint = 'Give a rising range, lmin below 1, lmax above 1, and a positive scale, vmax, fpmax and fvmax.';
  refuse(spec, 'has impossible muscle parameters', hint);
}

export function checkLaw(spec: Spec, law: ForceLaw): void {
  const { dyntype, gaintype, biastype, actdim, input } = law;
  const [pattern, hint] = INPUTS[gaintype] ?? [
    /^$/,
    'Remove it: only pid, dcmotor and orientation actuators have one.',
  ];
  if (input !== '' && !pattern.test(`${input} `)) refuse(spec, `has the input "${input}"`, hint);
  const clash =
    (gaintype === 'so3') !== (biastype === 'so3') ||
    (gaintype === 'so3' && dyntype !== 'none' && dyntype !== 'integrator') ||
    (gaintype === 'pid' ? biastype !== 'affine' || (dyntype !== 'none' && dyntype !== 'pid') : dyntype === 'pid');
  if (clash) {
    const fault = `combines dyntype ${dyntype}, gaintype ${gaintype} and biastype ${biastype}`;
    refuse(spec, fault, 'Use <pid> or <orientation>, which set all three.');
  }
  const isFreeToChoose = ['user', 'dcmotor', 'pid'].includes(dyntype) || gaintype === 'so3';
  if (actdim >= 0 && !isFreeToChoose && actdim !== Number(dyntype !== 'none')) {
    refuse(spec, `has actdim ${actdim} with dyntype ${dyntype}`, 'Remove actdim, or use dyntype="user".');
  }
  if (gaintype === 'muscle') checkMuscle(spec, law.gainprm);
  if (biastype === 'muscle') checkMuscle(spec, law.biasprm);
}

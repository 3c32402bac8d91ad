import type { Spec } from '../spec.js';
import { choice, flag, number, numbers, overlaid, text } from '../values.js';
import { dcMotor } from './dc-motor.js';
import { BIASES, defaultLaw, DYNAMICS, GAINS, parameters, type ForceLaw, type Ranges } from './force-law.js';
import { refuse } from './references.js';
import { requireNonNegative } from './settings.js';

/** What one element makes of the law that it inherits, if any. It may also change the ranges. */
type Shortcut = (layer: Spec, inherited: ForceLaw | undefined, ranges: Ranges, whole: Spec) => Partial<ForceLaw>;

const MUSCLE = { force: -1, scale: 200, lmin: 0.5, lmax: 1.6, vmax: 1.5, fpmax: 1.3, fvmax: 1.2 };

function nonNegative(layer: Spec, attribute: string): number | undefined {
  const value = number(layer, attribute);
  requireNonNegative(layer, { [attribute]: value });
  return value;
}

function servoBias(layer: Spec, kp: number, inherited: ForceLaw | undefined): number[] {
  const [kv, ratio] = [nonNegative(layer, 'kv'), nonNegative(layer, 'dampratio')];
  if (kv !== undefined && ratio !== undefined) refuse(layer, 'has both kv and dampratio', 'Keep one of them.');
  return parameters(0, -kp, kv === undefined ? (ratio ?? inherited?.biasprm[2] ?? 0) : -kv);
}

function servo(layer: Spec, inherited: ForceLaw | undefined): Partial<ForceLaw> {
  const kp = number(layer, 'kp') ?? inherited?.gainprm[0] ?? 1;
  return { biastype: 'affine', gainprm: parameters(kp), biasprm: servoBias(layer, kp, inherited) };
}

function position(layer: Spec, inherited: ForceLaw | undefined): Partial<ForceLaw> {
  const lag =
    nonNegative(layer, 'timeconst') ?? (inherited?.dyntype === 'filterexact' ? inherited.dynprm[0] : undefined);
  return { ...servo(layer, inherited), dyntype: lag ? 'filterexact' : 'none', dynprm: parameters(lag ?? 1) };
}

function inputOf(layer: Spec, inherited: ForceLaw | undefined): string {
  return text(layer, 'input')?.trim().split(/\s+/).join(' ') ?? inherited?.input ?? '';
}

export const general: Shortcut = (layer, inherited = defaultLaw()) => ({
  dyntype: choice(layer, 'dyntype', DYNAMICS) ?? inherited.dyntype,
  gaintype: choice(layer, 'gaintype', GAINS) ?? inherited.gaintype,
  biastype: choice(layer, 'biastype', BIASES) ?? inherited.biastype,
  dynprm: overlaid(layer, 'dynprm', inherited.dynprm),
  gainprm: overlaid(layer, 'gainprm', inherited.gainprm),
  biasprm: overlaid(layer, 'biasprm', inherited.biasprm),
  actdim: number(layer, 'actdim') ?? inherited.actdim,
  actearly: flag(layer, 'actearly') ?? inherited.actearly,
  input: inputOf(layer, inherited),
});

const pid: Shortcut = (layer, inherited, ranges) => {
  const stateful = inherited?.dyntype === 'pid' ? inherited : undefined;
  const ki = number(layer, 'ki') ?? inherited?.gainprm[0] ?? 0;
  const imax = number(layer, 'imax') ?? stateful?.dynprm[0] ?? 0;
  const slewmax = nonNegative(layer, 'slewmax') ?? stateful?.dynprm[1] ?? 0;
  ranges.ctrlrange = overlaid(layer, 'posrange', ranges.ctrlrange);
  return {
    dyntype: ki !== 0 || slewmax !== 0 ? 'pid' : 'none',
    biastype: 'affine',
    dynprm: parameters(ki === 0 ? 0 : imax, slewmax),
    gainprm: parameters(ki),
    biasprm: servoBias(layer, number(layer, 'kp') ?? -(inherited?.biasprm[1] ?? -1), inherited),
    input: inputOf(layer, inherited),
  };
};

const cylinder: Shortcut = (layer, inherited = defaultLaw()) => {
  const diameter = number(layer, 'diameter') ?? -1;
  return {
    dyntype: 'filter',
    biastype: 'affine',
    dynprm: parameters(number(layer, 'timeconst') ?? inherited.dynprm[0]),
    gainprm: parameters(
      diameter >= 0 ? (Math.PI / 4) * diameter ** 2 : (number(layer, 'area') ?? inherited.gainprm[0]),
    ),
    biasprm: parameters(...overlaid(layer, 'bias', inherited.biasprm.slice(0, 3))),
  };
};

const muscle: Shortcut = (layer, inherited) => {
  const updated = (values: number[], given: (number | undefined)[]): number[] =>
    values.map((value, index) => [given.at(index) ?? -1].find((typed) => typed >= 0) ?? value);
  const curve = updated(inherited?.gainprm ?? parameters(0.75, 1.05, ...Object.values(MUSCLE)), [
    ...(numbers(layer, 'range', 2) ?? [-1, -1]),
    ...Object.keys(MUSCLE).map((attribute) => number(layer, attribute)),
  ]);
  const times = [...(numbers(layer, 'timeconst', 2) ?? [-1, -1]), nonNegative(layer, 'tausmooth')];
  const dynprm = updated(inherited?.dynprm ?? parameters(0.01, 0.04), times);
  return { dyntype: 'muscle', biastype: 'muscle', dynprm, gainprm: curve, biasprm: [...curve] };
};

/** For actuators that can only push one way. */
function oneSided(layer: Spec, ranges: Ranges, gains: Record<string, number>): void {
  ranges.ctrllimited = 'true';
  requireNonNegative(layer, { ...gains, ctrlrange: Math.min(...ranges.ctrlrange) });
}

const velocity: Shortcut = (layer, inherited) => {
  const kv = number(layer, 'kv') ?? inherited?.gainprm[0] ?? 1;
  return { biastype: 'affine', gainprm: parameters(kv), biasprm: parameters(0, 0, -kv) };
};

const damper: Shortcut = (layer, inherited, ranges) => {
  const kv = number(layer, 'kv') ?? -(inherited?.gainprm[2] ?? 0);
  oneSided(layer, ranges, { kv });
  return { gainprm: parameters(0, 0, -kv) };
};

const adhesion: Shortcut = (layer, inherited, ranges) => {
  const gain = number(layer, 'gain') ?? inherited?.gainprm[0] ?? 1;
  oneSided(layer, ranges, { gain });
  return { gainprm: parameters(gain) };
};

/** By tag, the type of gain and the rest of the law. */
export const SHORTCUTS: Partial<Record<string, [ForceLaw['gaintype'], Shortcut]>> = {
  motor: ['fixed', () => ({})],
  position: ['fixed', position],
  intvelocity: ['fixed', (layer, inherited) => ({ ...position(layer, inherited), dyntype: 'integrator' })],
  velocity: ['fixed', velocity],
  cylinder: ['fixed', cylinder],
  adhesion: ['fixed', adhesion],
  damper: ['affine', damper],
  muscle: ['muscle', muscle],
  pid: ['pid', pid],
  orientation: ['so3', (layer, from) => ({ ...servo(layer, from), biastype: 'so3', input: inputOf(layer, from) })],
  dcmotor: ['dcmotor', (layer, from, ...rest) => ({ ...dcMotor(layer, from, ...rest), input: inputOf(layer, from) })],
};

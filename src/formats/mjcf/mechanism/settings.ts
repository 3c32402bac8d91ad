import type { Setting, Settings } from '../../../model/element.js';
import { fail, type Diagnostics, type Fault } from '../../../support/diagnostics.js';
import type { Spec } from '../spec.js';
import { choice, numbers, overlaid } from '../values.js';
import { describe, refuse } from './references.js';

export const SOLREF = [0.02, 1];
export const SOLIMP = [0.9, 0.95, 0.001, 0.5, 2];
/** MuJoCo's viewers show the groups below this one. */
export const HIDDEN_GROUP = 3;
export const LIMITED = ['false', 'true', 'auto'] as const;

export type Limited = (typeof LIMITED)[number];

/** The entries that differ from their default, or that have none. */
export function nonDefault(
  values: Readonly<Record<string, Setting | undefined>>,
  defaults: Readonly<Settings>,
): Settings {
  const changed: Settings = {};
  for (const [key, value] of Object.entries(values)) {
    if (value !== undefined && String(value) !== String(defaults[key])) changed[key] = value;
  }
  return changed;
}

/** To be spread into an element, so that it has `mujoco` only if there is something in it. */
export function asMujoco(settings: Settings | undefined): { mujoco?: Settings } {
  return settings && Object.keys(settings).length > 0 ? { mujoco: settings } : {};
}

/** A stiffness or a damping: one number if it is linear, and else the polynomial's three. */
export function polynomial(spec: Spec, attribute: string): number | number[] | undefined {
  const terms = overlaid(spec, attribute, [0, 0, 0]);
  return terms[1] !== 0 || terms[2] !== 0 ? terms : terms[0] || undefined;
}

export function userData(spec: Spec): number[] | undefined {
  const user = numbers(spec, 'user');
  return user?.some((value) => value !== 0) ? user : undefined;
}

function emptyRangeFault({ tag, name }: Spec, prefix: string, isReversed: boolean): Fault {
  const kind = tag === 'joint' ? tag : ['fixed', 'spatial'].includes(tag) ? 'tendon' : 'actuator';
  const isEffort = ['force', 'actuatorfrc'].includes(prefix);
  return { rule: isReversed ? 'reversed-limits' : isEffort ? 'zero-effort' : 'zero-range', kind, name };
}

/** Whether `<prefix>range` applies, given `<prefix>limited`. */
export function isLimited(
  spec: Spec,
  prefix: string,
  [lower, upper]: readonly number[],
  diagnostics: Diagnostics,
  limited: Limited = choice(spec, `${prefix}limited`, LIMITED) ?? 'auto',
): boolean {
  if (limited === 'auto' && !spec.compiler.autoLimits && (lower !== 0 || upper !== 0)) {
    const hint = `Set ${prefix}limited to true or false, or turn autolimits on in <compiler>.`;
    fail('missing-value', `${describe(spec)} has ${prefix}range but no ${prefix}limited`, spec, hint);
  }
  const isUnset = limited === 'auto' && lower === 0 && upper === 0;
  if (limited !== 'false' && lower >= upper && !isUnset) {
    const fault = emptyRangeFault(spec, prefix, lower > upper);
    const range = `the empty ${prefix}range "${lower} ${upper}"`;
    const hint = `Give a lower bound, then a higher one${lower > upper && limited === 'true' ? ', or convert with --repair' : ''}.`;
    if (limited === 'true')
      diagnostics.error('invalid-value', `${describe(spec)} is limited to ${range}`, spec, hint, fault);
    else diagnostics.noteFault(fault, `${describe(spec)} has ${range}, which MuJoCo takes for no limit`, spec, hint);
  }
  return limited !== 'false' && lower < upper;
}

export function requireNonNegative(spec: Spec, values: Readonly<Record<string, number | undefined>>): void {
  for (const [attribute, value = 0] of Object.entries(values)) {
    if (value < 0) refuse(spec, `has a negative ${attribute}`, 'Give zero or more.');
  }
}

export function checkDelay(spec: Spec, { delay = 0, nsample = 0 }: Settings): void {
  if (Number(delay) > 0 && Number(nsample) <= 0) {
    refuse(spec, 'has a delay but keeps no history', 'Set nsample to the number of past values to keep.');
  }
}

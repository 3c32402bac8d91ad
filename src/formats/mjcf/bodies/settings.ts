import type { Setting, Settings } from '../../../model/element.js';
import { fail } from '../../../support/diagnostics.js';
import { userData } from '../mechanism/settings.js';
import type { Spec } from '../spec.js';
import { changedSettings, layerWith, number } from '../values.js';
import { describe } from './scope.js';

/** An element's `mujoco` field: what differs from `defaults`, its user data, and those of `more` that are defined. */
export function mujocoSettings(
  spec: Spec,
  defaults: Readonly<Settings>,
  more: Record<string, Setting | undefined> = {},
): Settings | undefined {
  let settings = changedSettings(spec, defaults);
  for (const [name, value] of Object.entries({ user: userData(spec), ...more })) {
    if (value !== undefined) (settings ??= {})[name] = value;
  }
  return settings;
}

export function integer(spec: Spec, attribute: string, fallback: number): number {
  const value = number(spec, attribute) ?? fallback;
  if (Number.isInteger(value)) return value;
  const message = `${attribute} of ${describe(spec)} is ${value}, which is not a whole number`;
  fail('invalid-value', message, layerWith(spec, attribute), 'Give a whole number.');
}

export function checkContactDimensions(spec: Spec): void {
  const condim = integer(spec, 'condim', 3);
  if ([1, 3, 4, 6].includes(condim)) return;
  fail('invalid-value', `condim of ${describe(spec)} is ${condim}`, layerWith(spec, 'condim'), 'Use 1, 3, 4 or 6.');
}

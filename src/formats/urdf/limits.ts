import type { Settings } from '../../model/element.js';
import type { Dof } from '../../model/joint.js';
import { fail, jointFault } from '../../support/diagnostics.js';
import { numberAttribute } from '../../support/xml-values.js';
import type { XmlElement } from '../../support/xml.js';
import { isPlaceholder, reportLifted, reportSwap } from '../../transforms/repair/limits.js';
import type { Subject } from '../../transforms/repair/report.js';
import { needsVersion, notNegative, take, type UrdfScope } from './values.js';

// Descriptions write the largest float, or more, for "no limit".
export const UNLIMITED = 1e30;

function limitAttribute(limit: XmlElement, name: string): number | undefined {
  return numberAttribute(limit, name, { allowInfinite: true });
}

const subjectOf = ({ diagnostics }: UrdfScope, limit: XmlElement, joint: string): Subject => ({
  label: `joint "${joint}"`,
  source: limit,
  diagnostics,
});

const boundsOf = (lower: number, upper: number): Dof => ({
  lower: lower > -UNLIMITED ? lower : undefined,
  upper: upper < UNLIMITED ? upper : undefined,
});

function readBounds(scope: UrdfScope, limit: XmlElement, joint: string): Dof {
  const given = [limitAttribute(limit, 'lower'), limitAttribute(limit, 'upper')];
  if (scope.minorVersion >= 2 && given.includes(undefined)) {
    const message = `joint "${joint}" needs both lower and upper in URDF 1.2`;
    fail('missing-value', message, limit, 'Add them, or make the joint continuous.');
  }
  const [lower = 0, upper = 0] = given;
  if (lower > upper) {
    // 0 to −1 is Bullet's way to say "no limits", and an absent bound is not a misplaced one.
    const isSwapped = !(lower === 0 && upper === -1) && !given.includes(undefined);
    if (isSwapped && scope.repair) {
      reportSwap(subjectOf(scope, limit, joint), 'limits', lower, upper);
      return boundsOf(upper, lower);
    }
    const message = `joint "${joint}" has lower ${lower} above upper ${upper}`;
    const hint = `${isSwapped ? 'Swap them, as --repair does' : 'Set both bounds'}, or make the joint continuous.`;
    const { diagnostics } = scope;
    const fault = jointFault('reversed-limits', joint);
    if (scope.minorVersion >= 2) diagnostics.error('invalid-value', message, limit, hint, fault);
    else diagnostics.warn('suspicious-limit', `${message}; it was left without position limits`, limit, hint, fault);
    return {};
  }
  if (lower === upper) {
    const message = `joint "${joint}" cannot move: both its limits are ${lower}`;
    const hint = 'Set lower and upper, or make it continuous or fixed.';
    scope.diagnostics.warn('suspicious-limit', message, limit, hint, jointFault('zero-range', joint));
  }
  return boundsOf(lower, upper);
}

function readMaximum(
  scope: UrdfScope,
  limit: XmlElement,
  joint: string,
  name: 'effort' | 'velocity',
): number | undefined {
  const value = limitAttribute(limit, name);
  if (value === undefined) {
    if (scope.minorVersion >= 2) return undefined;
    const hint = 'Add it: urdfdom needs it before URDF 1.2.';
    scope.diagnostics.warn('nonstandard', `joint "${joint}" has no ${name} limit, and was left unlimited`, limit, hint);
  } else if (scope.repair && isPlaceholder(value)) {
    reportLifted(subjectOf(scope, limit, joint), name, value);
  } else if (value <= 0) {
    if (scope.minorVersion >= 2) notNegative(value, limit, name);
    const message = `joint "${joint}" has ${name} limit ${value}, taken as a placeholder and left unlimited`;
    const hint = `Set the real ${name} limit${isPlaceholder(value) ? ', or accept none with --repair' : ''}.`;
    scope.diagnostics.warn('suspicious-limit', message, limit, hint, jointFault(`zero-${name}`, joint));
  } else if (value < UNLIMITED) {
    return value;
  }
  return undefined;
}

export function readLimits(scope: UrdfScope, element: XmlElement, joint: string, bounded: boolean): Dof {
  const limit = take(scope, element, 'limit');
  if (!limit) {
    const message = `joint "${joint}" has no <limit>, and was left unlimited`;
    if (bounded) scope.diagnostics.warn('nonstandard', message, element, 'Add a <limit>: urdfdom needs one.');
    return {};
  }
  const { diagnostics } = scope;
  return {
    ...(bounded && diagnostics.attempt(() => readBounds(scope, limit, joint))),
    effortLimit: diagnostics.attempt(() => readMaximum(scope, limit, joint, 'effort')),
    velocityLimit: diagnostics.attempt(() => readMaximum(scope, limit, joint, 'velocity')),
  };
}

const RATE_LIMITS = ['acceleration', 'deceleration', 'jerk'];
export const CONTROLLER_SETTINGS = {
  limit: RATE_LIMITS,
  safety_controller: ['soft_lower_limit', 'soft_upper_limit', 'k_position', 'k_velocity'],
  calibration: ['rising', 'falling'],
};

/** What URDF says for controllers and planners. No physics engine enforces it. */
export function readControllerNotes(scope: UrdfScope, joint: XmlElement): Settings | undefined {
  const notes: Settings = {};
  for (const [tag, names] of Object.entries(CONTROLLER_SETTINGS)) {
    const element = take(scope, joint, tag);
    if (!element) continue;
    for (const name of names) {
      const value = limitAttribute(element, name);
      if (value === undefined) continue;
      if (tag === 'limit') needsVersion(scope, 2, `the ${name} limit`, element);
      notes[`urdf:${tag}:${name}`] = tag === 'limit' ? notNegative(value, element, name) : value;
    }
  }
  return Object.keys(notes).length > 0 ? notes : undefined;
}

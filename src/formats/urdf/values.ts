import { identityPose, normalizeQuat, type Pose, type Quat } from '../../geometry/pose.js';
import { fromRollPitchYaw } from '../../geometry/rotation.js';
import type { Vec3 } from '../../geometry/vector.js';
import { fail, type Diagnostics, type SourceLocation } from '../../support/diagnostics.js';
import { missingAttribute, numberAttribute, numbersAttribute } from '../../support/xml-values.js';
import { child, type XmlElement } from '../../support/xml.js';

// Far beyond any robot, and small enough that volumes and inertias stay finite.
const LARGEST_LENGTH = 1e9;
export const MASS_RULES = { largest: 1e30 };

/** What every part of the reader needs to know. */
export interface UrdfScope {
  /** The digit after the point in the `version` attribute. */
  minorVersion: number;
  repair?: boolean;
  diagnostics: Diagnostics;
  /** The elements that were understood. The others are reported at the end. */
  used: Set<XmlElement>;
}

export const locationOf = ({ file, line }: XmlElement): SourceLocation => ({ file, line });

/** The first child of that name, as in urdfdom, noted as understood. */
export function take(scope: UrdfScope, parent: XmlElement, name: string): XmlElement | undefined {
  const element = child(parent, name);
  if (element) scope.used.add(element);
  return element;
}

export function takeAll(scope: UrdfScope, parent: XmlElement, name: string): XmlElement[] {
  const found = parent.content.filter((node): node is XmlElement => typeof node !== 'string' && node.name === name);
  for (const element of found) scope.used.add(element);
  return found;
}

export function takeRequired(scope: UrdfScope, parent: XmlElement, name: string): XmlElement {
  return (
    take(scope, parent, name) ?? fail('missing-value', `<${parent.name}> has no <${name}>`, parent, `Add a <${name}>.`)
  );
}

export function vectorAttribute(element: XmlElement, name: string): Vec3 | undefined {
  return numbersAttribute(element, name, { count: 3, largest: LARGEST_LENGTH }) as Vec3 | undefined;
}

export function requiredNumber(element: XmlElement, name: string, rules = { largest: LARGEST_LENGTH }): number {
  return numberAttribute(element, name, rules) ?? missingAttribute(element, name);
}

export function notNegative<T extends number | undefined>(value: T, element: XmlElement, name: string): T {
  if (value === undefined || value >= 0) return value;
  fail('invalid-value', `${name} of <${element.name}> is ${value}, but cannot be negative`, element, 'Correct it.');
}

/** Warns of a feature that is newer than the file says it is. It is read all the same: nobody types one by accident. */
export function needsVersion(scope: UrdfScope, minorVersion: number, feature: string, at: XmlElement): void {
  if (scope.minorVersion >= minorVersion) return;
  const message = `${feature} belongs to URDF 1.${minorVersion}; it was read, but urdfdom ignores it in this file`;
  scope.diagnostics.warn('nonstandard', message, at, `Add version="1.${minorVersion}" to <robot>.`);
}

/** The pose in the `xyz` and `rpy` or `quat_xyzw` attributes. */
export function poseAttributes(scope: UrdfScope, element: XmlElement): Pose {
  const position = vectorAttribute(element, 'xyz') ?? [0, 0, 0];
  const rpy = vectorAttribute(element, 'rpy');
  const quat = numbersAttribute(element, 'quat_xyzw', { count: 4, largest: LARGEST_LENGTH }) as Quat | undefined;
  if (!quat) return { position, rotation: fromRollPitchYaw(rpy ?? [0, 0, 0]) };
  if (rpy && scope.minorVersion === 0) {
    const hint = 'Keep only one of them.';
    scope.diagnostics.warn('nonstandard', 'quat_xyzw is ignored beside rpy in URDF 1.0', element, hint);
    return { position, rotation: fromRollPitchYaw(rpy) };
  }
  if (rpy) fail('invalid-value', `<${element.name}> has both rpy and quat_xyzw`, element, 'Keep only one of them.');
  if (Math.hypot(...quat) === 0) fail('invalid-value', 'quat_xyzw is zero', element, 'No rotation is "0 0 0 1".');
  needsVersion(scope, 1, 'quat_xyzw', element);
  return { position, rotation: normalizeQuat(quat) };
}

/** The pose in the `<origin>` child. A bad one is recorded as an error, so that reading can go on. */
export function readOrigin(scope: UrdfScope, parent: XmlElement): Pose {
  const origin = take(scope, parent, 'origin');
  return (origin && scope.diagnostics.attempt(() => poseAttributes(scope, origin))) ?? identityPose();
}

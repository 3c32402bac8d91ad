import { identityPose } from '../../geometry/pose.js';
import { norm, normalize, type Vec3 } from '../../geometry/vector.js';
import { type Dof, type Joint, type Mimic } from '../../model/joint.js';
import { withoutUndefined } from '../../support/collections.js';
import { fail } from '../../support/diagnostics.js';
import { didYouMean } from '../../support/suggest.js';
import { numberAttribute, requiredAttribute } from '../../support/xml-values.js';
import type { XmlElement } from '../../support/xml.js';
import { readControllerNotes, readLimits } from './limits.js';
import { locationOf, notNegative, readOrigin, take, takeRequired, vectorAttribute, type UrdfScope } from './values.js';

// `spherical` is PyBullet's and `ball` is Drake's.
const TYPES = ['revolute', 'continuous', 'prismatic', 'fixed', 'floating', 'planar', 'spherical', 'ball'];

function readAxis(scope: UrdfScope, joint: XmlElement, name: string): Vec3 {
  const element = take(scope, joint, 'axis');
  const axis = (element && scope.diagnostics.attempt(() => vectorAttribute(element, 'xyz'))) ?? [1, 0, 0];
  if (norm(axis) > 0) return normalize(axis);
  scope.diagnostics.error('invalid-value', `joint "${name}" has a zero axis`, element, 'Give one, such as "0 0 1".');
  return [1, 0, 0];
}

function readDynamics(scope: UrdfScope, joint: XmlElement): Dof | undefined {
  const element = take(scope, joint, 'dynamics');
  if (!element) return undefined;
  const read = (name: string): number | undefined =>
    scope.diagnostics.attempt(() => notNegative(numberAttribute(element, name), element, name)) || undefined;
  return { damping: read('damping'), friction: read('friction') };
}

function readMimic(scope: UrdfScope, joint: XmlElement): Mimic | undefined {
  const element = take(scope, joint, 'mimic');
  if (!element) return undefined;
  return scope.diagnostics.attempt(() => ({
    leader: requiredAttribute(element, 'joint'),
    multiplier: numberAttribute(element, 'multiplier') ?? 1,
    offset: numberAttribute(element, 'offset') ?? 0,
  }));
}

function readType(scope: UrdfScope, element: XmlElement, name: string): string {
  const type = requiredAttribute(element, 'type').trim();
  if (!TYPES.includes(type)) {
    const hint = `${didYouMean(type, TYPES)}URDF has ${TYPES.slice(0, 6).join(', ')}.`;
    fail('invalid-value', `joint "${name}" has the unknown type "${type}"`, element, hint);
  }
  if (TYPES.indexOf(type) >= 6) {
    const message = `joint "${name}" has the type "${type}", which is not URDF; it was read as a ball joint`;
    scope.diagnostics.warn('nonstandard', message, element, 'urdfdom refuses it. Three revolute joints are portable.');
  }
  return type;
}

/** Fails only if the joint's place in the tree is unknown. Other errors are recorded, so that reading can go on. */
export function readJoint(scope: UrdfScope, element: XmlElement): Joint {
  const name = requiredAttribute(element, 'name');
  const type = scope.diagnostics.attempt(() => readType(scope, element, name));
  const base = withoutUndefined({
    name,
    source: locationOf(element),
    parentFrame: readOrigin(scope, element),
    childFrame: identityPose(),
    parent: requiredAttribute(takeRequired(scope, element, 'parent'), 'link'),
    child: requiredAttribute(takeRequired(scope, element, 'child'), 'link'),
  });
  switch (type) {
    case 'revolute':
    case 'continuous':
    case 'prismatic':
      return withoutUndefined({
        ...base,
        type: type === 'prismatic' ? 'prismatic' : 'revolute',
        axis: readAxis(scope, element, name),
        ...readLimits(scope, element, name, type !== 'continuous'),
        ...readDynamics(scope, element),
        mimic: readMimic(scope, element),
        notes: scope.diagnostics.attempt(() => readControllerNotes(scope, element)),
      });
    case 'planar':
      return { ...base, type, axis: readAxis(scope, element, name) };
    case 'spherical':
    case 'ball':
      return withoutUndefined({ ...base, type: 'ball', ...readDynamics(scope, element) });
    default:
      // Exporters write these on every joint, and they mean nothing here.
      for (const tag of type === 'floating' ? ['axis'] : ['axis', 'limit', 'dynamics']) take(scope, element, tag);
      return { ...base, type: type === 'floating' ? 'free' : 'fixed' };
  }
}

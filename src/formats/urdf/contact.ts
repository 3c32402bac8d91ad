// URDF has no contact properties of its own, so these are the tags of PyBullet, Gazebo and Drake.
import type { FilteredPair, PhysicsMaterial } from '../../model/shape.js';
import { withoutUndefined } from '../../support/collections.js';
import { fail } from '../../support/diagnostics.js';
import { parseNumbers, requiredAttribute } from '../../support/xml-values.js';
import { textOf, type XmlElement } from '../../support/xml.js';
import { notNegative, take, takeAll, type UrdfScope } from './values.js';

// What engines give a collider that has no material.
const DEFAULT_FRICTION = 0.5;
const MAX_FILTERED_PAIRS = 250_000;

/** The number in a child's `value` attribute or text. */
function coefficient(scope: UrdfScope, parent: XmlElement, name: string): number | undefined {
  const element = take(scope, parent, name);
  if (!element) return undefined;
  return scope.diagnostics.attempt(() => {
    const [value] = parseNumbers(element.attributes.get('value') ?? textOf(element), `<${name}>`, element, {
      count: 1,
    });
    return notNegative(value, element, 'value');
  });
}

function bulletSurface(scope: UrdfScope, link: XmlElement, name: string): PhysicsMaterial | undefined {
  const contact = take(scope, link, 'contact');
  if (!contact) return undefined;
  const friction = coefficient(scope, contact, 'lateral_friction');
  const others = withoutUndefined({
    restitution: coefficient(scope, contact, 'restitution'),
    torsionalFriction: coefficient(scope, contact, 'spinning_friction'),
    rollingFriction: coefficient(scope, contact, 'rolling_friction'),
    contactStiffness: coefficient(scope, contact, 'stiffness'),
    contactDamping: coefficient(scope, contact, 'damping'),
  });
  if (friction === undefined && Object.keys(others).length === 0) return undefined;
  const sliding = friction ?? DEFAULT_FRICTION;
  return { name, staticFriction: sliding, dynamicFriction: sliding, ...others };
}

function gazeboSurface(scope: UrdfScope, gazebo: XmlElement, name: string): PhysicsMaterial | undefined {
  const friction = coefficient(scope, gazebo, 'mu1');
  if (friction === undefined) return undefined;
  scope.used.add(gazebo);
  const across = coefficient(scope, gazebo, 'mu2') ?? friction;
  if (across !== friction) {
    const message = `link "${name}" has friction ${friction} one way and ${across} the other; ${friction} was used`;
    scope.diagnostics.warn('not-representable', message, gazebo, 'Set mu1 to the value that you want both ways.');
  }
  return { name, staticFriction: friction, dynamicFriction: friction };
}

/** The surface of a link's colliders. `gazebos` are the `<gazebo>` elements that refer to the link. */
export function readSurface(
  scope: UrdfScope,
  link: XmlElement,
  name: string,
  gazebos: readonly XmlElement[],
): PhysicsMaterial | undefined {
  let surface = bulletSurface(scope, link, name);
  // As in Gazebo, the last word holds.
  for (const gazebo of gazebos.toReversed()) surface ??= gazeboSurface(scope, gazebo, name);
  return surface;
}

export function readDrakeFriction(scope: UrdfScope, collision: XmlElement, name: string): PhysicsMaterial | undefined {
  const properties = take(scope, collision, 'drake:proximity_properties');
  if (!properties) return undefined;
  const sticking = coefficient(scope, properties, 'drake:mu_static');
  const dynamicFriction = coefficient(scope, properties, 'drake:mu_dynamic') ?? sticking;
  if (dynamicFriction === undefined) return undefined;
  return { name, staticFriction: sticking ?? dynamicFriction, dynamicFriction };
}

export function readDrakeFilters(scope: UrdfScope, robot: XmlElement, links: ReadonlySet<string>): FilteredPair[] {
  const namesIn = (group: XmlElement, tag: string, key: string, known: { has(name: string): boolean }): string[] =>
    takeAll(scope, group, tag).flatMap((element) => {
      const name = requiredAttribute(element, key);
      if (known.has(name)) return [name];
      const message = `<${tag}> names "${name}", which does not exist, and was left out`;
      scope.diagnostics.warn('unknown-reference', message, element, 'Correct the name.');
      return [];
    });

  const groups = takeAll(scope, robot, 'drake:collision_filter_group');
  const members = new Map(
    groups.map((group) => [requiredAttribute(group, 'name'), namesIn(group, 'drake:member', 'link', links)]),
  );
  const pairs = new Map<string, FilteredPair>();
  let count = 0;
  for (const group of groups.filter(({ attributes }) => attributes.get('ignore') !== 'true')) {
    const own = members.get(requiredAttribute(group, 'name')) ?? [];
    const ignored = namesIn(group, 'drake:ignored_collision_filter_group', 'name', members);
    for (const name of ignored) count += own.length * (members.get(name)?.length ?? 0);
    if (count > MAX_FILTERED_PAIRS) {
      const message = `the collision filter groups make more than ${MAX_FILTERED_PAIRS} pairs`;
      fail('limit-exceeded', message, group, 'Make the groups smaller. Without --self-collision, a robot needs none.');
    }
    const others = own.length === 0 ? [] : ignored.flatMap((name) => members.get(name) ?? []);
    for (const a of own) {
      for (const b of others) {
        const key = [a, b].sort().join('\0');
        if (a !== b && !pairs.has(key)) pairs.set(key, [{ link: a }, { link: b }]);
      }
    }
  }
  return [...pairs.values()];
}

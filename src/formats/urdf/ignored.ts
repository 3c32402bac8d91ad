import { groupBy } from '../../support/collections.js';
import { children, type XmlElement } from '../../support/xml.js';
import type { UrdfScope } from './values.js';

// Elements of URDF itself. One that went unread is repeated or misplaced, which its author did not intend.
const STANDARD = new Set(
  'link joint visual collision inertial geometry origin mass inertia axis limit dynamics mimic parent child box sphere cylinder capsule mesh'.split(
    ' ',
  ),
);

/** Names every element that the reader did not use, once per kind. */
export function reportIgnored(scope: UrdfScope, robot: XmlElement): void {
  const ignored: { parent: XmlElement; element: XmlElement }[] = [];
  const visited = [robot];
  for (const parent of visited) {
    for (const element of children(parent)) {
      if (scope.used.has(element)) visited.push(element);
      else ignored.push({ parent, element });
    }
  }
  for (const [kind, found] of groupBy(ignored, ({ parent, element }) => `<${element.name}> in <${parent.name}>`)) {
    const { parent, element } = found[0];
    const message = `${kind} was not converted${found.length > 1 ? ` (${found.length} times)` : ''}`;
    if (STANDARD.has(element.name) && parent.name !== 'gazebo') {
      scope.diagnostics.warn('ignored-element', message, element, 'It is repeated, misplaced or has no meaning here.');
    } else {
      scope.diagnostics.info('ignored-element', message, element);
    }
  }
}

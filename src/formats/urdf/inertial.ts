import { transformMass, type MassProperties, type Tensor } from '../../geometry/inertia.js';
import { linkFault } from '../../support/diagnostics.js';
import { numberAttribute } from '../../support/xml-values.js';
import type { XmlElement } from '../../support/xml.js';
import { MASS_RULES, notNegative, readOrigin, requiredNumber, take, takeRequired, type UrdfScope } from './values.js';

function readTensor(scope: UrdfScope, inertial: XmlElement): Tensor {
  // urdfdom insists on all six numbers, but other tools accept less, and such files are about.
  const element = take(scope, inertial, 'inertia');
  if (!element) return [0, 0, 0, 0, 0, 0];
  const products = ['ixy', 'ixz', 'iyz'];
  const absent = products.filter((name) => !element.attributes.has(name));
  if (absent.length > 0) {
    const message = `<inertia> has no ${absent.join(', ')}; zero was used`;
    scope.diagnostics.warn('nonstandard', message, element, 'Give all six values: urdfdom needs them.');
  }
  return [
    ...['ixx', 'iyy', 'izz'].map((name) => requiredNumber(element, name, MASS_RULES)),
    ...products.map((name) => numberAttribute(element, name, MASS_RULES) ?? 0),
  ] as Tensor;
}

/** In the link's frame. Undefined for a massless link. */
export function readInertial(scope: UrdfScope, link: XmlElement): MassProperties | undefined {
  const element = take(scope, link, 'inertial');
  if (!element) return undefined;
  const origin = readOrigin(scope, element);
  const inertia = scope.diagnostics.attempt(() => readTensor(scope, element));
  const mass = scope.diagnostics.attempt(() => {
    const massElement = takeRequired(scope, element, 'mass');
    return notNegative(requiredNumber(massElement, 'value', MASS_RULES), massElement, 'value');
  });
  if (mass === undefined || !inertia) return undefined;
  if (mass > 0) return transformMass({ mass, centerOfMass: [0, 0, 0], inertia }, origin);
  if (inertia.some((entry) => entry !== 0)) {
    const name = link.attributes.get('name') ?? '';
    const message = `link "${name}" has inertia but no mass; its inertia was dropped`;
    scope.diagnostics.warn(
      'impossible-inertia',
      message,
      element,
      'Give it a mass, or remove <inertial>.',
      linkFault('impossible-inertia', name),
    );
  }
  return undefined;
}

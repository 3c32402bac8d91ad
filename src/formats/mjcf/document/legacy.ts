import type { Diagnostics } from '../../../support/diagnostics.js';
import { children, type XmlElement } from '../../../support/xml.js';
import { choice, flag } from '../values.js';
import { syntheticLayer } from './model.js';

/** Attributes that MuJoCo has removed, by "tag attribute", and those that took their place. */
const RENAMED = new Map(
  Object.entries({
    'option mpr_iterations': ['ccd_iterations'],
    'option mpr_tolerance': ['ccd_tolerance'],
    'flag passive': ['spring', 'damper'],
    'joint actuatorforcerange': ['actuatorfrcrange'],
    'joint actuatorforcelimited': ['actuatorfrclimited'],
    'camera orthographic': ['projection'],
    'option apirate': [],
    'flag sensornoise': [],
    'compiler convexhull': [],
  }),
);
const RENAMED_IN = new Set([...RENAMED.keys()].map((key) => key.split(' ')[0]));

function everyElement(parent: XmlElement, found: XmlElement[] = []): XmlElement[] {
  for (const element of children(parent)) {
    found.push(element);
    everyElement(element, found);
  }
  return found;
}

function renameAttributes(element: XmlElement, diagnostics: Diagnostics): void {
  const { name, attributes } = element;
  for (const [attribute, typed] of [...attributes]) {
    const successors = RENAMED.get(`${name} ${attribute}`);
    if (!successors) continue;
    const value = attribute !== 'orthographic' ? typed : typed === 'true' ? 'orthographic' : 'perspective';
    attributes.delete(attribute);
    for (const successor of successors) if (!attributes.has(successor)) attributes.set(successor, value);
    const effect = successors.length > 0 ? `is read as ${successors.join(' and ')}` : 'has no effect';
    diagnostics.info('nonstandard', `${attribute} of <${name}> is from an older MuJoCo, and ${effect}`, element);
  }
}

/** `exactmeshinertia` became the `inertia` of each mesh. */
function updateMeshInertia(root: XmlElement, diagnostics: Diagnostics): void {
  const layers = children(root, 'compiler').filter(({ attributes }) => attributes.has('exactmeshinertia'));
  if (diagnostics.attempt(() => flag({ layers }, 'exactmeshinertia'))) {
    const content = [syntheticLayer('mesh', { inertia: 'exact' }, layers[0])];
    root.content.unshift({ ...syntheticLayer('default', {}, layers[0]), content });
    const message = 'exactmeshinertia of <compiler> is from an older MuJoCo, and is read as inertia="exact" on meshes';
    diagnostics.info('nonstandard', message, layers[0]);
  }
  for (const { attributes } of layers) attributes.delete('exactmeshinertia');
}

/** `collision` chose between the listed pairs and those that the geoms' masks allow. */
function updateCollision(root: XmlElement, elements: XmlElement[], diagnostics: Diagnostics): void {
  const layers = children(root, 'option').filter(({ attributes }) => attributes.has('collision'));
  const mode = diagnostics.attempt(() => choice({ layers }, 'collision', ['all', 'predefined', 'dynamic']));
  for (const { attributes } of layers) attributes.delete('collision');
  if (mode === undefined || mode === 'all') return;
  if (mode === 'dynamic') {
    for (const section of children(root, 'contact')) {
      section.content = children(section).filter(({ name }) => name !== 'pair');
    }
  } else {
    for (const { name, attributes } of elements) {
      if (name === 'geom' && !attributes.has('geom')) attributes.set('contype', '0').set('conaffinity', '0');
    }
  }
  const effect = mode === 'dynamic' ? 'contact pairs are left out' : 'every contype and conaffinity is 0';
  diagnostics.info('nonstandard', `collision="${mode}" of <option> is from an older MuJoCo: ${effect}`, layers.at(-1));
}

/** Rewrites what older versions of MuJoCo had, in place, in today's terms. */
export function updateOldSyntax(root: XmlElement, diagnostics: Diagnostics): void {
  const elements = everyElement(root);
  for (const element of elements) if (RENAMED_IN.has(element.name)) renameAttributes(element, diagnostics);
  updateMeshInertia(root, diagnostics);
  updateCollision(root, elements, diagnostics);
}

// Flexes while a model is put together. `../flex/` makes soft bodies of them once it is whole.
import { requiredAttribute } from '../../../support/xml-values.js';
import { children, type XmlElement } from '../../../support/xml.js';
import type { Layer, Spec } from '../spec.js';
import { descendants, idOf, makeSpec, register, syntheticLayer, type Model } from './model.js';

/** Stands for a node's number in `Spec.nodeNames`. No XML text holds it. */
export const NODE_NUMBER = '\0';

/** The number in the name of a body that a `<flexcomp>` makes: one, or three for a node of an interpolation grid. */
export function nodeNumberIn(name: string, { nodeNames }: Spec): string | undefined {
  if (nodeNames === undefined) return undefined;
  const [before, after] = nodeNames.split(NODE_NUMBER);
  const middle = name.slice(before.length, name.length - after.length);
  return before + middle + after === name && /^(0|[1-9]\d*|\d+_\d+_\d+)$/.test(middle) ? middle : undefined;
}

export const flexcompsIn = (tree: readonly Spec[]): Spec[] => descendants(tree).filter(({ tag }) => tag === 'flexcomp');

function leaveOut(element: XmlElement, reason: string, model: Model): void {
  const name = element.attributes.get('name') ?? '';
  const message = `<${element.name}> "${name}" is left out: ${reason}`;
  model.job.diagnostics.warn('unsupported-feature', message, element);
  model.leftOut.add(idOf('flex', name));
}

const LINE = 'it is a line (dim="1"), and a soft body is made of triangles or tetrahedra';
const isLine = ({ attributes }: XmlElement): boolean =>
  Number(attributes.get('dim')) === 1 && !['square', 'disc', 'gmsh'].includes(attributes.get('type') ?? '');

export function specWithParts(element: XmlElement, { compiler }: Model): Spec {
  const parts = children(element).filter(({ name }) => name !== 'plugin');
  return { ...makeSpec(element, compiler), children: parts.map((part) => makeSpec(part, compiler)) };
}

/** `jointDefaults` are those in force where it stands, which its nodes' joints take. */
export function makeFlexcomp(element: XmlElement, model: Model, jointDefaults: readonly Layer[] = []): Spec[] {
  const name = requiredAttribute(element, 'name');
  if (isLine(element)) {
    leaveOut(element, LINE, model);
    model.leftOutPrefixes.push(`${name}_`);
    model.lacksJoints ||= element.attributes.get('rigid') !== 'true';
    return [];
  }
  const spec = { ...specWithParts(element, model), nodeNames: `${name}_${NODE_NUMBER}` };
  spec.children.push(makeSpec(syntheticLayer('nodejoint', {}, element), model.compiler, jointDefaults));
  register(model, spec);
  return [spec];
}

/** Each name in `body` becomes a child, so that copies rename it as they do a tendon's sites. */
export function addFlex(element: XmlElement, model: Model): void {
  if (isLine(element) || element.attributes.get('node')?.trim()) {
    leaveOut(element, isLine(element) ? LINE : 'an interpolated flex is read only from a <flexcomp>', model);
    return;
  }
  const bodies = requiredAttribute(element, 'body').match(/\S+/g) ?? [];
  model.job.budget.spend('flexNodes', bodies.length, element);
  const attributes = new Map([...element.attributes].filter(([attribute]) => attribute !== 'body'));
  const spec = specWithParts({ ...element, attributes }, model);
  for (const body of bodies) spec.children.push(makeSpec(syntheticLayer('vertex', { body }, element), model.compiler));
  register(model, spec, 'flexes');
}

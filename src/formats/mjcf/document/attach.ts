import { fail } from '../../../support/diagnostics.js';
import { requiredAttribute } from '../../../support/xml-values.js';
import type { XmlElement } from '../../../support/xml.js';
import type { Spec } from '../spec.js';
import { Copy, reserveCopies, selectPart } from './copy.js';
import { followCopy, reserveKeys } from './keys.js';
import { describe, heightOf, idOf, makeSpec, REFERRERS, syntheticLayer, textSize, type Model } from './model.js';
import { reconcileOptions } from './option-conflicts.js';

function findModel(element: XmlElement, target: Model, models: readonly Model[]): Model {
  const name = element.attributes.get('model');
  if (name === undefined) return target;
  const found = models.find((model) => model.name === name);
  if (found) return found;
  const names = models.map((model) => model.name);
  const hint = `${target.job.suggest(name, names)}Add <model name="${name}" file="…"/> to <asset>.`;
  fail('unknown-reference', `<attach> names the model "${name}", which is not among the assets`, element, hint);
}

/** A frame's inertial belongs to the body around it, and stays there. */
function withoutInertial(spec: Spec): Spec {
  if (spec.tag !== 'frame') return spec;
  return { ...spec, children: spec.children.filter(({ tag }) => tag !== 'inertial').map(withoutInertial) };
}

function* namesOf(kind: string, { named }: Model): Generator<string> {
  for (const { tag, name } of named.values()) if (tag === kind) yield name;
}

function findRoot(element: XmlElement, source: Model, target: Model): Spec {
  const kinds = ['body', 'frame'].filter((kind) => element.attributes.has(kind));
  if (kinds.length > 1) fail('invalid-value', '<attach> has both body and frame', element, 'Keep one of them.');
  if (kinds.length === 0) {
    if (source === target) fail('missing-value', '<attach> has no model, body or frame', element, 'Add one of them.');
    return { ...makeSpec(syntheticLayer('frame', {}, element), source.compiler), children: source.world.children };
  }
  const [kind] = kinds;
  const name = requiredAttribute(element, kind);
  const found = source.named.get(idOf(kind, name));
  if (found) return withoutInertial(found);
  const names = namesOf(kind, source);
  const where = source === target ? 'before it in this model' : `in the model "${source.name}"`;
  const hint = `${target.job.suggest(name, names)}Name a ${kind} that is defined ${where}.`;
  fail('unknown-reference', `<attach> names the ${kind} "${name}", but there is none ${where}`, element, hint);
}

function adoptRest(source: Model, target: Model, prefix: string, made: ReadonlyMap<Spec, Spec>): void {
  for (const spec of REFERRERS.flatMap((list) => source[list])) {
    if (made.has(spec)) continue;
    const message = `${describe(spec)} refers to something that is not attached, and is left out`;
    target.job.diagnostics.info('ignored-element', message, spec);
  }
  for (const key of source.keys) {
    const name = prefix + key.spec.name;
    const layers = [...key.spec.layers, syntheticLayer('key', { name }, key.spec)];
    target.keys.push({ ...followCopy(key, made), spec: { ...key.spec, name, layers } });
  }
  for (const id of source.leftOut) target.leftOut.add(id.replace(' ', () => ` ${prefix}`));
  for (const start of source.leftOutPrefixes) target.leftOutPrefixes.push(prefix + start);
  target.lacksJoints ||= source.lacksJoints;
}

/** A prefixed copy of a body, a frame or a whole model. What refers into it is added to the lists of `target`. */
export function attach(element: XmlElement, target: Model, models: readonly Model[], depth: number): Spec[] {
  const prefix = requiredAttribute(element, 'prefix');
  const { budget } = target.job;
  budget.check('copiedName', prefix.length, element);
  const source = findModel(element, target, models);
  const part = selectPart([findRoot(element, source, target)], source, target, element);
  budget.check('depth', depth + heightOf(part.tree), element);
  reserveCopies(part, 1, target, element);
  const { tree, made } = new Copy(part, (name) => prefix + name, target);
  if (source !== target) {
    budget.spend('elements', source.keys.length + source.leftOut.size + source.leftOutPrefixes.length, element);
    budget.spend('copiedText', textSize(source.keys.flatMap(({ spec }) => spec.layers)), element);
    reserveKeys(source, element);
    adoptRest(source, target, prefix, made);
    reconcileOptions(source, target, element);
  }
  return tree;
}

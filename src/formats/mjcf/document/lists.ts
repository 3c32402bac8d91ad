import { children, type XmlElement } from '../../../support/xml.js';
import type { Spec } from '../spec.js';
import { text } from '../values.js';
import type { Defaults } from './defaults.js';
import { addFlex, specWithParts } from './flexes.js';
import { reportUnsupported } from './left-out.js';
import { bodiesOf, heldBy, makeSpec, register, type ListName, type Model } from './model.js';

/** The section of each list, and the element of a default class that applies, where that is not the same tag. */
const SECTIONS: [list: ListName, section: string, defaultsKind?: string][] = [
  ['assets', 'asset'],
  ['contacts', 'contact'],
  ['equalities', 'equality', 'equality'],
  ['tendons', 'tendon', 'tendon'],
  ['actuators', 'actuator', 'actuator'],
  ['sensors', 'sensor', 'sensor'],
];

/** What all the sections of one name hold. */
export function contentOf(root: XmlElement, section: string): XmlElement[] {
  return children(root, section).flatMap((each) => children(each));
}

/** A material's texture layers, inherited ones first. A `texture` attribute replaces the colour layers before it. */
function textureLayers({ layers }: Spec): XmlElement[] {
  const replaced = layers.findLastIndex(({ attributes }) => attributes.has('texture'));
  return layers.flatMap((layer, index) =>
    children(layer).filter(({ attributes }) => index >= replaced || attributes.get('role') !== 'rgb'),
  );
}

const stem = (path: string): string => (path.split(/[\\/]/).at(-1) ?? '').replace(/\.[^.]*$/, '');

export function readLists(root: XmlElement, model: Model, defaults: Defaults): void {
  for (const [list, section, defaultsKind] of SECTIONS) {
    for (const element of contentOf(root, section)) {
      if (element.name === 'skin') reportUnsupported(element, model.job);
      if (element.name === 'skin' || element.name === 'model') continue;
      const inherited = defaults.of(element, 'class', defaults.main).get(defaultsKind ?? element.name);
      const spec = makeSpec(element, model.compiler, inherited);
      const nested = list === 'tendons' ? children(element) : spec.tag === 'material' ? textureLayers(spec) : [];
      spec.children = nested.map((each) => makeSpec(each, model.compiler));
      if (list === 'assets') spec.name ||= stem(text(spec, 'file') ?? '');
      register(model, spec, list);
    }
  }
  for (const element of contentOf(root, 'deformable')) {
    if (element.name === 'flex') model.job.diagnostics.attempt(() => addFlex(element, model));
    else register(model, specWithParts(element, model), 'skins');
  }
}

/** Pairs, then excludes, each in the order of the ids of their bodies. */
export function sortContacts(model: Model): void {
  if (model.contacts.length < 2) return;
  const bodyIds = { body: new Map<string | undefined, number>(), geom: new Map<string | undefined, number>() };
  bodiesOf(model).forEach((body, id) => {
    bodyIds.body.set(body.name, id);
    for (const { tag, name } of heldBy(body)) if (tag === 'geom') bodyIds.geom.set(name, id);
  });
  const ranked = model.contacts.map((spec) => {
    const kind = spec.tag === 'pair' ? 'geom' : 'body';
    const ids = [1, 2].map((side) => bodyIds[kind].get(text(spec, `${kind}${side}`)) ?? 0);
    return { spec, group: Number(kind === 'body'), low: Math.min(...ids), high: Math.max(...ids) };
  });
  model.contacts = ranked.sort((a, b) => a.group - b.group || a.low - b.low || a.high - b.high).map(({ spec }) => spec);
}

import { remember } from '../../../support/collections.js';
import type { XmlElement } from '../../../support/xml.js';
import type { Spec } from '../spec.js';
import { nodeNumberIn } from './flexes.js';
import {
  descendants,
  idOf,
  kindOf,
  REFERRERS,
  register,
  syntheticLayer,
  textSize,
  type ListName,
  type Model,
} from './model.js';
import { allReferencesOf, ASSET_KINDS, referencesOf, type Reference } from './references.js';

export interface Listed {
  list: ListName;
  spec: Spec;
}

/** Something to copy: part of a body tree, and the listed elements that go with it. */
export interface Part {
  tree: Spec[];
  listed: Listed[];
  /** The names that change in a copy, by `idOf`. */
  ids: Set<string>;
  /** Those that refer into the part, but also to something outside that MuJoCo does not let a copy keep. */
  torn: Listed[];
  fromOtherModel: boolean;
  /** For each element, those of its references that change in a copy. */
  references: Map<Spec, Reference[]>;
}

/** Every model has it, so to name it is not to reach outside a part. */
const WORLD = idOf('body', 'world');

/** Only these may join a copy to something outside it. */
const MAY_REACH_OUT = new Set<ListName>(['contacts', 'tendons', 'sensors']);

/** Finds what in `source` goes with `tree` when that is copied into `target`. Assets go only to another model. */
export function selectPart(tree: Spec[], source: Model, target: Model, at: XmlElement): Part {
  const fromOtherModel = source !== target;
  const inTree = descendants(tree);
  const ids = new Set(inTree.filter(({ name }) => name).map((spec) => idOf(kindOf(spec), spec.name)));
  const part: Part = { tree, listed: [], ids, torn: [], fromOtherModel, references: new Map() };
  const take = (list: ListName, spec: Spec): void => {
    part.listed.push({ list, spec });
    if (spec.name) ids.add(idOf(kindOf(spec, list), spec.name));
  };
  const flexcomps = inTree.filter(({ nodeNames }) => nodeNames !== undefined);
  const isNode = ({ kind, name }: Reference): boolean =>
    kind === 'body' && !source.named.has(idOf(kind, name)) && flexcomps.some((spec) => nodeNumberIn(name, spec));
  if (fromOtherModel) for (const spec of source.assets) take('assets', spec);
  for (const list of REFERRERS) {
    for (const spec of source[list]) {
      target.job.budget.spend('searched', 1 + spec.children.length + flexcomps.length, at);
      const references = allReferencesOf(spec);
      for (const { kind, name } of references.filter(isNode)) ids.add(idOf(kind, name));
      const wanted = references
        .filter(({ kind }) => !ASSET_KINDS.has(kind))
        .map(({ kind, name }) => idOf(kind, name))
        .filter((id) => id !== WORLD || ids.has(id));
      const outside = wanted.filter((id) => !ids.has(id));
      if (outside.length === wanted.length) {
        if (wanted.length === 0 && fromOtherModel) take(list, spec);
      } else if (outside.every((id) => target.named.has(id))) {
        if (outside.length === 0 || MAY_REACH_OUT.has(list)) take(list, spec);
        else part.torn.push({ list, spec });
      }
    }
  }
  return part;
}

/** Accounts for `count` copies before they are made. */
export function reserveCopies({ tree, listed }: Part, count: number, { job }: Model, at: XmlElement): void {
  const specs = descendants([...tree, ...listed.map(({ spec }) => spec)]);
  job.budget.spend('elements', count * specs.length, at);
  job.budget.spend('copiedText', count * specs.reduce((sum, { layers }) => sum + textSize(layers), 0), at);
}

function changesInCopy({ attribute, kind, name }: Reference, { ids, fromOtherModel }: Part): boolean {
  if (ids.has(idOf(kind, name))) return true;
  // What another model lacks must not be found by chance under the same name in this one.
  return fromOtherModel && (ASSET_KINDS.has(kind) || (attribute === 'target' && name !== 'world'));
}

/** One copy of a part, with other names. Layers are shared with the original; a last one holds the names. */
export class Copy {
  /** From each original to its copy. */
  readonly made = new Map<Spec, Spec>();
  readonly tree: Spec[];

  constructor(
    private readonly part: Part,
    private readonly rename: (name: string) => string,
    private readonly target: Model,
  ) {
    this.tree = part.tree.map((spec) => this.copy(spec));
    for (const { list, spec } of part.listed) this.copy(spec, list);
  }

  private copy(original: Spec, list?: ListName): Spec {
    const spec: Spec = { ...original, name: original.name && this.rename(original.name), children: [] };
    if (original.nodeNames !== undefined) spec.nodeNames = this.rename(original.nodeNames);
    this.target.job.budget.check('copiedName', spec.name.length, original);
    const references = remember(this.part.references, original, () =>
      referencesOf(original).filter((reference) => changesInCopy(reference, this.part)),
    );
    if (spec.name || references.length > 0) {
      // An actuator's shortcut must not be replayed once more, and `general` changes only what it names.
      const layer = syntheticLayer(list === 'actuators' ? 'general' : spec.tag, {}, spec);
      if (spec.name) layer.attributes.set('name', spec.name);
      for (const { attribute, name } of references) layer.attributes.set(attribute, this.rename(name));
      spec.layers = [...spec.layers, layer];
    }
    register(this.target, spec, list);
    this.made.set(original, spec);
    for (const child of original.children) spec.children.push(this.copy(child));
    return spec;
  }
}

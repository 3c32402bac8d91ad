import { describeLocation, type Diagnostics, type SourceLocation } from '../../../support/diagnostics.js';
import type { didYouMean } from '../../../support/suggest.js';
import type { XmlElement } from '../../../support/xml.js';
import type { Budget } from '../limits.js';
import type { Compiler, Spec } from '../spec.js';

/** The lists of elements that refer into the body tree. Each may refer to the lists before it. */
export const REFERRERS = ['flexes', 'skins', 'contacts', 'tendons', 'equalities', 'actuators', 'sensors'] as const;
export type ListName = (typeof REFERRERS)[number] | 'assets';

/** What the vectors of a keyframe run over. */
export interface KeyOrder {
  /** With each `<flexcomp>` where the joints of its nodes are. */
  joints: Spec[];
  actuators: Spec[];
  mocapBodies: Spec[];
}

export interface Key extends KeyOrder {
  spec: Spec;
}

/** One model file while it is being put together. */
export interface Model extends Record<ListName, Spec[]> {
  name: string;
  compiler: Compiler;
  /** What to do when an attached model has other options. */
  conflict: 'warning' | 'merge' | 'error';
  option: Spec;
  flags: Spec;
  world: Spec;
  keys: Key[];
  /** What has a name so far, by `idOf`. */
  named: Map<string, Spec>;
  /** The named elements that cannot be converted, by `idOf`. */
  leftOut: Set<string>;
  /** How the names start in each generated set of bodies that is left out. */
  leftOutPrefixes: string[];
  /** Whether such bodies had joints, so that positions in keyframes cannot be told apart. */
  lacksJoints: boolean;
  job: Job;
}

/** What a model and all the models in its assets share. */
export interface Job {
  diagnostics: Diagnostics;
  budget: Budget;
  suggest: typeof didYouMean;
  /** The hashes of the XML files read so far. */
  seen: Set<string>;
  /** The sections that were already reported as left out. */
  reported: Set<string>;
}

const LIST_KINDS: Partial<Record<ListName, string>> = {
  flexes: 'flex',
  tendons: 'tendon',
  equalities: 'equality',
  actuators: 'actuator',
  sensors: 'sensor',
};

/** Names are unique within a kind. Without a list, the element is in the body tree. */
export function kindOf({ tag }: Spec, list?: ListName): string {
  return (list && LIST_KINDS[list]) ?? (tag === 'freejoint' ? 'joint' : tag === 'flexcomp' ? 'flex' : tag);
}

export const idOf = (kind: string, name: string): string => `${kind} ${name}`;

export function describe({ tag, name }: Spec): string {
  return name ? `<${tag}> "${name}"` : `<${tag}>`;
}

/** A repeated name is taken away once it is reported, so that reading can go on to find other errors. */
export function register(model: Model, spec: Spec, list?: ListName): void {
  if (list) model[list].push(spec);
  if (!spec.name) return;
  const kind = kindOf(spec, list);
  const other = model.named.get(idOf(kind, spec.name));
  if (!other) {
    model.named.set(idOf(kind, spec.name), spec);
    return;
  }
  const copied = spec.layers.filter(({ attributes }) => attributes.has('name')).length > 1;
  const remedy = copied ? 'Give the <attach> another prefix, or the <replicate> a sep.' : 'Rename one.';
  const hint = `The other is at ${describeLocation(other)}. ${remedy}`;
  model.job.diagnostics.error('duplicate-name', `there is more than one ${kind} "${spec.name}"`, spec, hint);
  spec.name = '';
}

/** How much there is to read in the attributes of some layers. */
export function textSize(layers: readonly XmlElement[]): number {
  let size = 0;
  for (const { attributes } of layers) for (const [name, value] of attributes) size += name.length + value.length;
  return size;
}

/** A layer that no file holds. */
export function syntheticLayer(
  name: string,
  values: Record<string, string | readonly number[]>,
  { file, line = 1 }: SourceLocation,
): XmlElement {
  const attributes = new Map<string, string>();
  for (const [attribute, value] of Object.entries(values)) {
    attributes.set(attribute, typeof value === 'string' ? value : value.join(' '));
  }
  return { name, attributes, content: [], file, line };
}

/** `element` on top of the layers of its defaults, without children. */
export function makeSpec(element: XmlElement, compiler: Compiler, defaults: readonly XmlElement[] = []): Spec {
  const { name: tag, attributes, file, line } = element;
  return {
    tag,
    name: attributes.get('name') ?? '',
    compiler,
    layers: [...defaults, element],
    children: [],
    file,
    line,
  };
}

/** The elements and all that they hold, in the order of the file. */
export function descendants(specs: readonly Spec[], found: Spec[] = []): Spec[] {
  for (const spec of specs) {
    found.push(spec);
    descendants(spec.children, found);
  }
  return found;
}

/** How many levels the elements and what they hold take up. */
export function heightOf(specs: readonly Spec[]): number {
  let height = 0;
  for (let level = specs; level.length > 0; level = level.flatMap(({ children }) => children)) height++;
  return height;
}

/** What belongs to a body itself, looking through its frames. */
export function heldBy({ children }: Pick<Spec, 'children'>, found: Spec[] = []): Spec[] {
  for (const spec of children) {
    if (spec.tag === 'frame') heldBy(spec, found);
    else found.push(spec);
  }
  return found;
}

/** In the order of MuJoCo's ids, the world first. */
export function bodiesOf({ world }: Model): Spec[] {
  return descendants([world]).filter(({ tag }) => tag === 'body');
}

export function jointsOf(bodies: readonly Spec[]): Spec[] {
  return bodies.flatMap((body) => heldBy(body).filter((spec) => kindOf(spec) === 'joint'));
}

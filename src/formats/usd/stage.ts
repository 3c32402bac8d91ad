import { identityPose, relativeTo, type Pose } from '../../geometry/pose.js';
import type { Asset } from '../../model/asset.js';
import type { Attached, Element, Setting, Settings } from '../../model/element.js';
import type { Target, TargetType } from '../../model/mechanism.js';
import { byName, lookUp, remember, UniqueNames } from '../../support/collections.js';
import type { Diagnostics } from '../../support/diagnostics.js';
import { PrimBuilder } from '../../usd/build.js';
import type { DictionaryEntry } from '../../usd/layer.js';
import { toIdentifier } from '../../usd/names.js';

/** Valid, unique identifiers for the elements. A name that is valid already never gives way to a cleaned one. */
export function identifiersFor(
  elements: readonly Element[],
  kind: string,
  diagnostics: Diagnostics,
): Map<string, string> {
  const isValid = (name: string): boolean => toIdentifier(name, kind) === name;
  const taken = new UniqueNames(elements.map(({ name }) => name).filter(isValid));
  return new Map(
    elements.map(({ name, source }) => {
      if (isValid(name)) return [name, name];
      const identifier = taken.claim(toIdentifier(name, kind));
      diagnostics.info('name-changed', `${kind} "${name}" is called ${identifier} in USD`, source);
      return [name, identifier];
    }),
  );
}

/** Further colons stay in the key, so that no name can nest dictionaries without bound. */
const MAX_NOTE_GROUPS = 8;

function setNote({ prim }: PrimBuilder, key: string, value: Setting): void {
  let dictionary = (prim.metadata.customData ??= new Map<string, DictionaryEntry>());
  let start = 0;
  for (let depth = 0, end; depth < MAX_NOTE_GROUPS && (end = key.indexOf(':', start)) >= 0; depth++, start = end + 1) {
    const entry = remember(
      dictionary,
      key.slice(start, end),
      () => ({ typeName: 'dictionary', value: new Map() }) as const,
    );
    if (entry.typeName === 'dictionary') dictionary = entry.value;
  }
  const scalar = typeof value === 'number' ? 'double' : typeof value === 'string' ? 'string' : 'bool';
  dictionary.set(key.slice(start), { typeName: Array.isArray(value) ? 'double[]' : scalar, value });
}

/** Keeps what no schema holds where it does no harm. */
export function setNotes(prim: PrimBuilder, { notes }: Pick<Element, 'notes'>): void {
  for (const key in notes) setNote(prim, key, notes[key]);
}

/** Notes under `simkiln` what a reader needs in order to get the source back. */
export function setMarks(prim: PrimBuilder, marks: Partial<Settings>): void {
  for (const key in marks) if (marks[key] !== undefined) setNote(prim, `simkiln:${key}`, marks[key]);
}

/** The main layer while it is being authored: what each part of the writer needs in order to find the others' prims. */
export class Stage {
  readonly top = PrimBuilder.root();
  /** The default prim. */
  readonly root: PrimBuilder;
  /** Bodies and frames, by source name. */
  readonly links = new Map<string, PrimBuilder>();
  readonly joints = new Map<string, PrimBuilder>();
  readonly articulationRoots = new Set<PrimBuilder>();
  /** Such a model gets MuJoCo's schemas even where it has MuJoCo's defaults, which are not those of the engines. */
  readonly isFromMujoco: boolean;
  readonly linkIdentifiers: Map<string, string>;
  private readonly usedByLinks: Set<string>;
  private readonly framePoses: Map<string, { pose: Pose }>;
  private readonly targets = new Map<string, PrimBuilder>();
  private readonly scopes = new Map<string, PrimBuilder>();

  constructor(
    readonly asset: Asset,
    readonly diagnostics: Diagnostics,
  ) {
    this.root = this.top.addReserved('Xform', this.top.reserve(asset.name, 'robot'), asset.name);
    this.linkIdentifiers = identifiersFor([...asset.bodies, ...asset.frames], 'link', diagnostics);
    this.isFromMujoco = asset.scene?.mujoco !== undefined;
    this.usedByLinks = new Set(this.linkIdentifiers.values());
    this.framePoses = byName(asset.frames);
  }

  /** A `Scope` of that name under `parent`, made when it is first needed. */
  scope(name: string, parent = this.root): PrimBuilder {
    return remember(this.scopes, `${parent.path}/${name}`, () => this.addItem(parent, 'Scope', '', name));
  }

  /**
   * Adds a prim that is no link, called `name`, or `fallback` if that is empty. It never takes a link's name, so that
   * a search by name finds only the link.
   */
  addItem(parent: PrimBuilder, typeName: string, name: string, fallback: string): PrimBuilder {
    let identifier = toIdentifier(name || fallback, typeName.toLowerCase());
    if (this.usedByLinks.has(identifier)) identifier += `_${typeName === 'Xform' ? 'mesh' : typeName.toLowerCase()}`;
    return parent.addReserved(typeName, parent.reserve(identifier, identifier), name);
  }

  /** Adds a prim that others may name. Of several with one name, they get the last. */
  addTarget(
    type: TargetType,
    parent: PrimBuilder,
    typeName: string,
    name: string,
    fallback: string = type,
  ): PrimBuilder {
    const prim = this.addItem(parent, typeName, name, fallback);
    this.targets.set(`${type} ${name}`, prim);
    return prim;
  }

  /** Undefined for what has no prim, such as a free joint. */
  primOf({ type, name }: Target): PrimBuilder | undefined {
    if (type === 'body') return this.links.get(name) ?? this.root;
    return type === 'joint' ? this.joints.get(name) : this.targets.get(`${type} ${name}`);
  }

  pathOf(target: Target): string | undefined {
    return this.primOf(target)?.path;
  }

  /** The prim that an item hangs under, and its pose there. */
  seatOf(item: Attached): { parent: PrimBuilder; pose: Pose } {
    const link = item.frame ?? item.body;
    const frame = item.frame === undefined ? identityPose() : (this.framePoses.get(item.frame)?.pose ?? identityPose());
    return { parent: link === null ? this.root : lookUp(this.links, link), pose: relativeTo(frame, item.pose) };
  }
}

import { relativeTo, compose, type Pose } from '../../../geometry/pose.js';
import type { Asset } from '../../../model/asset.js';
import type { Attached, Element, Props, Settings } from '../../../model/element.js';
import type { Target, TargetType } from '../../../model/mechanism.js';
import { lookUp, remember, UniqueNames } from '../../../support/collections.js';
import type { Diagnostics } from '../../../support/diagnostics.js';
import { ROOT, type Entry } from '../document/vocabulary.js';
import { buildLinks, type Link } from './links.js';
import { writableName } from './names.js';

/** The kinds of element that each have a set of names in MJCF. */
type Namespace =
  | TargetType
  | 'light'
  | 'flex'
  | 'skin'
  | 'equality'
  | 'sensor'
  | 'pair'
  | 'key'
  | 'mesh'
  | 'hfield'
  | 'material'
  | 'texture';

export const describe = (kind: string, { name }: Element): string =>
  name ? `${kind} "${name}"` : `an unnamed ${kind}`;

/** The model that is being written: its bodies, and the names by which its parts refer to one another. */
export class Model {
  /** The world, then its bodies in MuJoCo's order. */
  readonly links: Link[];
  /** By the name of a body, or of a frame that is written as one. */
  readonly linkOf: ReadonlyMap<string | null, Link>;
  /** The bodies of the nodes of soft bodies, by the name of the soft body, an underscore and the node's number. */
  readonly nodeBodies = new Map<string, string>();
  /** One for each soft body. */
  readonly flexNames: string[] = [];
  private readonly taken = new Map<Namespace, UniqueNames>();
  private readonly written = new Map<Namespace, Map<string, string>>();

  constructor(
    readonly asset: Asset,
    readonly diagnostics: Diagnostics,
  ) {
    ({ links: this.links, linkOf: this.linkOf } = buildLinks(asset, diagnostics));
  }

  /** A name that no other element of the kind has. The first to ask for a name is the one that references find. */
  claim(kind: Namespace, wanted: string): string {
    const name = remember(this.taken, kind, () => new UniqueNames()).claim(writableName(wanted, this.diagnostics));
    const names = remember(this.written, kind, () => new Map<string, string>());
    if (!names.has(wanted)) names.set(wanted, name);
    return name;
  }

  /** The same for an element that may go without a name. */
  claimIfNamed(kind: Namespace, { name }: Element): string | undefined {
    return name === '' ? undefined : this.claim(kind, name);
  }

  /** Undefined if there is no such element in the output. */
  nameOf({ type, name }: Target | { type: Namespace; name: string }): string | undefined {
    if (type !== 'body') return this.written.get(type)?.get(name);
    return this.linkOf.get(name)?.name ?? (name === 'world' ? name : undefined);
  }

  /** The body that holds something, and its pose in it. */
  seatOf({ body, frame, pose }: Pick<Attached, 'body' | 'frame' | 'pose'>): { link: Link; pose: Pose } {
    const host = lookUp(this.linkOf, body);
    const own = frame === undefined ? undefined : this.linkOf.get(frame);
    if (!own || own === host) return { link: host, pose };
    return { link: own, pose: relativeTo(own.worldPose, compose(host.worldPose, pose)) };
  }

  /** Reports what MJCF cannot hold. */
  leaveOut(what: string, { source }: Pick<Element, 'source'>, hint?: string): void {
    this.diagnostics.warn('not-representable', `MJCF cannot hold ${what}, so it was left out`, source, hint);
  }

  leaveOutProps(props: Props | undefined, kind: string, owner: Element): void {
    const keys = Object.keys(props ?? {});
    if (keys.length > 0) this.leaveOut(`the ${keys.join(', ')} of ${describe(kind, owner)}`, owner);
  }

  /** Those of an element's `mujoco` settings that are attributes of the MJCF element at `path`, such as `tendon/fixed`. */
  settings(path: string, owner: Element, settings: Partial<Settings> = owner.mujoco ?? {}): Partial<Settings> {
    const tags = path.split('/');
    const entry = tags.reduce<Entry | undefined>((parent, tag) => parent?.children.get(tag), ROOT);
    const known = Object.entries(settings).filter(([key, value]) => {
      if (value === undefined || entry?.attributes.has(key)) return true;
      this.leaveOut(`the ${key} of ${describe(tags[tags.length - 1], owner)}`, owner);
      return false;
    });
    return Object.fromEntries(known);
  }
}

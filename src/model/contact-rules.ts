import type { Asset } from './asset.js';
import type { Joint } from './joint.js';
import type { ColliderSet, Shape } from './shape.js';
import { mechanisms, walkTree } from './tree.js';
import { groupBy, remember } from '../support/collections.js';

/** A symmetric relation. */
export class PairSet<T> {
  private readonly partners = new Map<T, Set<T>>();

  /** Returns whether the pair is new. */
  add(first: T, second: T): boolean {
    if (this.has(first, second)) return false;
    remember(this.partners, first, () => new Set()).add(second);
    return true;
  }

  has(first: T, second: T): boolean {
    return Boolean(this.partners.get(first)?.has(second) || this.partners.get(second)?.has(first));
  }

  *[Symbol.iterator](): Generator<[T, T]> {
    for (const [first, seconds] of this.partners) for (const second of seconds) yield [first, second];
  }
}

/** Which colliders the Asset keeps apart, whatever their masks. */
export class ContactRules {
  /** The colliders of each robot that does not collide with itself. */
  readonly aloofRobots: Shape[][];
  /** Pairs of sets that never touch. */
  readonly apart: [Shape[], Shape[]][];
  private readonly robotOf = new Map<Shape, Shape[]>();
  private readonly setsOf = new Map<Shape, Set<Shape[]>>();
  private readonly barred = new PairSet<Shape[]>();

  /** `joints` are those of the source, each of which still joins its own two bodies. */
  constructor(asset: Asset, joints: readonly Joint[], colliders: readonly Shape[]) {
    const onBody = groupBy(colliders, ({ body }) => body);
    const onLink = groupBy(colliders, ({ frame, body }) => frame ?? body);
    const named = groupBy(colliders, ({ name }) => name);
    const members = (set: ColliderSet): Shape[] | undefined =>
      'link' in set ? onLink.get(set.link) : named.get(set.shape);
    const joined = joints
      .filter(({ type, parent, collide, disabled }) => type !== 'free' && parent !== null && !collide && !disabled)
      .map(({ parent, child }) => [onBody.get(parent), onBody.get(child)]);
    this.apart = [...joined, ...asset.filteredPairs.map((pair) => pair.map(members))].flatMap(([first, second]) =>
      first && second && this.barred.add(first, second) ? [[first, second]] : [],
    );
    for (const set of new Set(this.apart.flat())) {
      for (const shape of set) remember(this.setsOf, shape, () => new Set()).add(set);
    }

    this.aloofRobots = mechanisms(walkTree(asset))
      .filter(([{ body }]) => !(body.articulationProps?.enabledSelfCollisions ?? asset.selfCollision))
      .map((nodes) => nodes.flatMap(({ body }) => onBody.get(body.name) ?? []));
    for (const robot of this.aloofRobots) for (const shape of robot) this.robotOf.set(shape, robot);
  }

  keepApart(first: Shape, second: Shape): boolean {
    if (this.robotOf.has(first) && this.robotOf.get(first) === this.robotOf.get(second)) return true;
    const seconds = [...(this.setsOf.get(second) ?? [])];
    return [...(this.setsOf.get(first) ?? [])].some((set) => seconds.some((other) => this.barred.has(set, other)));
  }
}

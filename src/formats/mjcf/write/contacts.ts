import type { Joint } from '../../../model/joint.js';
import type { Shape } from '../../../model/shape.js';
import { byName, groupBy, lookUp } from '../../../support/collections.js';
import { xmlNode, type XmlAttributes, type XmlNode } from '../../../support/xml-writer.js';
import { Budget } from '../limits.js';
import { isTurnedOff } from '../mechanism/scene.js';
import { ContactRules, PairSet } from '../../../model/contact-rules.js';
import type { WrittenCollider } from './geoms.js';
import type { Link } from './links.js';
import { describe, type Model } from './model.js';
import { mixedSettings } from './pair-settings.js';

type Colliders = ReadonlyMap<Shape, WrittenCollider>;
type ColliderPair = [WrittenCollider, WrittenCollider];

/** The bits of a mask, but for the sign and the one that every geom has by default. */
const SPARE_BITS = 30;

function masksAgree(...pair: ColliderPair): boolean {
  const [a, b] = pair.map(({ nodes }) => nodes[0].attributes);
  const meets = (one: XmlAttributes, other: XmlAttributes): number =>
    Number(one.contype ?? 1) & Number(other.conaffinity ?? 1);
  return (meets(a, b) | meets(b, a)) !== 0;
}

/** Gives each robot a bit that only the others meet, unless the Asset uses masks. Returns the robots that got none. */
function maskRobots(rules: ContactRules, colliders: Colliders): Shape[][] {
  const robots = rules.aloofRobots.filter(
    (shapes) => new Set(shapes.map((shape) => lookUp(colliders, shape).link.weld)).size > 1,
  );
  if ([...colliders.keys()].some(({ collider }) => collider?.mask)) return robots;
  const masked = robots.slice(0, SPARE_BITS);
  masked.forEach((shapes, index) => {
    const contype = 2 << index;
    const conaffinity = 2 ** (masked.length + 1) - 1 - contype;
    for (const { attributes } of shapes.flatMap((shape) => lookUp(colliders, shape).nodes)) {
      Object.assign(attributes, { contype, conaffinity: conaffinity === 1 ? undefined : conaffinity });
    }
  });
  return robots.slice(SPARE_BITS);
}

/** Whether MuJoCo's `filterparent` keeps `child` from touching `parent`. */
function isFilteredParent(parent: Link, child: Link): boolean {
  return parent.weld.parent !== undefined && child.weld.parent?.weld === parent.weld;
}

class ContactWriter {
  private readonly onLink: Map<Link, WrittenCollider[]>;
  private readonly paired = new PairSet<WrittenCollider>();
  private readonly budget = new Budget();

  constructor(
    private readonly model: Model,
    private readonly rules: ContactRules,
    private readonly colliders: Colliders,
  ) {
    this.onLink = groupBy(colliders.values(), ({ link }) => link);
  }

  /** The Asset's own pairs. */
  pairs(): XmlNode[] {
    const { model } = this;
    const named = byName([...this.colliders.keys()].reverse());
    return model.asset.contactPairs.flatMap((pair) => {
      const [first, second] = pair.shapes
        .flatMap((name) => named.get(name) ?? [])
        .map((shape) => this.colliders.get(shape));
      if (first && second) {
        this.paired.add(first, second);
        return this.pairNodes([first, second], pair.name, () => model.settings('contact/pair', pair));
      }
      model.leaveOut(`${describe('contact pair', pair)} without both "${pair.shapes.join('" and "')}"`, pair);
      return [];
    });
  }

  /** The links that `filterparent` keeps apart. */
  parentsAndChildren(): [Link, Link][] {
    const welded = groupBy(this.onLink.keys(), ({ weld }) => weld);
    return [...this.onLink.keys()].flatMap((child) => {
      const parents = (child.weld.parent && welded.get(child.weld.parent.weld)) ?? [];
      return parents.filter((parent) => isFilteredParent(parent, child)).map((parent): [Link, Link] => [parent, child]);
    });
  }

  /** The links between which the Asset forbids some contact. `robots` are those whose masks do not see to it. */
  suspects(robots: readonly Shape[][]): PairSet<Link> {
    const pairs = new PairSet<Link>();
    for (const sets of [...this.rules.apart, ...robots.map((robot) => [robot, robot])]) {
      const [firsts, seconds] = sets.map(
        (shapes) => new Set(shapes.map((shape) => lookUp(this.colliders, shape).link)),
      );
      this.budget.spend('comparedPairs', firsts.size * seconds.size, sets[0].at(0)?.source);
      for (const first of firsts) for (const second of seconds) pairs.add(first, second);
    }
    return pairs;
  }

  /** The contacts between two links that masks and welds leave open, by what the Asset says of them. */
  contactsBetween(first: Link, second: Link): { allowed: ColliderPair[]; hasForbidden: boolean } {
    const found = { allowed: new Array<ColliderPair>(), hasForbidden: false };
    if (first.weld === second.weld || !(first.isDynamic || second.isDynamic)) return found;
    const [ones, others] = [first, second].map((link) => lookUp(this.onLink, link));
    this.budget.spend('comparedPairs', ones.length * others.length, ones[0].shape.source);
    for (const one of ones) {
      for (const other of others) {
        if (!masksAgree(one, other) || this.paired.has(one, other)) continue;
        if (this.rules.keepApart(one.shape, other.shape)) found.hasForbidden = true;
        else found.allowed.push([one, other]);
      }
    }
    return found;
  }

  /** An `<exclude>` covers whole bodies, so those of their colliders that may touch get a `<pair>`. */
  separate(first: Link, second: Link): XmlNode[] {
    const { allowed, hasForbidden } = this.contactsBetween(first, second);
    if (!hasForbidden) return [];
    const exclude = xmlNode('exclude', { body1: first.name, body2: second.name });
    return [exclude, ...allowed.flatMap((pair) => this.pairNodes(pair, '', mixedSettings))];
  }

  private pairNodes([first, second]: ColliderPair, name: string, settings: typeof mixedSettings): XmlNode[] {
    const nameOf = ({ attributes }: XmlNode, { link }: WrittenCollider): XmlAttributes[string] =>
      (attributes.name ??= this.model.claim('shape', `${link.name}_collider`));
    this.budget.spend('filters', first.nodes.length * second.nodes.length, first.shape.source);
    return first.nodes.flatMap((one) =>
      second.nodes.map((other) =>
        xmlNode('pair', {
          name: this.model.claimIfNamed('pair', { name }),
          geom1: nameOf(one, first),
          geom2: nameOf(other, second),
          ...settings(one.attributes, other.attributes),
        }),
      ),
    );
  }
}

/** Makes the colliders that may touch in MuJoCo those that may in the Asset. `joints` are those of the source. */
export function writeContacts(
  model: Model,
  joints: readonly Joint[],
  colliders: Colliders,
): { nodes: XmlNode[]; filtersParents: boolean } {
  const rules = new ContactRules(model.asset, joints, [...colliders.keys()]);
  const unmasked = maskRobots(rules, colliders);
  const writer = new ContactWriter(model, rules, colliders);
  const pairs = writer.pairs();
  const filtersParents =
    !isTurnedOff(model.asset.scene, 'filterparent') &&
    writer.parentsAndChildren().every((links) => writer.contactsBetween(...links).allowed.length === 0);
  const filters = [...writer.suspects(unmasked)]
    .filter(
      ([first, second]) => !filtersParents || !(isFilteredParent(first, second) || isFilteredParent(second, first)),
    )
    .flatMap((links) => writer.separate(...links));
  return { nodes: [...pairs, ...filters], filtersParents };
}

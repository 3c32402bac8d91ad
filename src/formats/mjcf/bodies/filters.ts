import type { Asset } from '../../../model/asset.js';
import type { Joint } from '../../../model/joint.js';
import type { FilteredPair, Shape } from '../../../model/shape.js';
import { groupBy } from '../../../support/collections.js';
import { Budget } from '../limits.js';
import { choice, requiredText } from '../values.js';
import { fusedHosts } from './fuse.js';
import { rigidPairs, type Link } from './rigid-pairs.js';
import { reportUnknown, type BodyScope } from './scope.js';
import type { BodyNode } from './tree.js';

type LinkPair = [Link, Link];

const pairKey = (a: string | null, b: string | null): string => JSON.stringify([a, b].sort());

function* across(firsts: readonly Link[] = [], seconds: readonly Link[] = []): Generator<LinkPair> {
  for (const first of firsts) for (const second of seconds) yield [first, second];
}

function collidingLinks(nodes: readonly BodyNode[], all: readonly Shape[]): Link[] {
  const colliders = all.filter(({ collider }) => collider);
  const onLink = groupBy(colliders, ({ frame, body }) => frame ?? body);
  return nodes.flatMap((node) => {
    const shapes = onLink.get(node.name);
    if (!shapes) return [];
    const union = (field: 'type' | 'affinity'): number =>
      shapes.reduce((bits, { collider }) => bits | (collider?.mask?.[field] ?? 1), 0);
    return { node, body: shapes[0].body, shapes, type: union('type'), affinity: union('affinity') };
  });
}

/** Whether MuJoCo keeps the bodies welded to `weld` from touching those welded to its parent. */
function avoidsParent({ parent }: BodyNode, filterParent: boolean): boolean {
  return filterParent && parent?.isStatic === false;
}

/** The links that MuJoCo keeps apart for how they are joined. */
function* relatedPairs(links: readonly Link[], filterParent: boolean): Generator<LinkPair> {
  const groups = groupBy(links, ({ node }) => node.weld);
  for (const members of groups.values()) yield* rigidPairs(members);
  const unforced = [...groups].filter(([weld]) => !weld.isDynamic).map(([, members]) => members);
  for (const [index, members] of unforced.entries()) yield* across(members, unforced.slice(index + 1).flat());
  for (const [weld, members] of groups) {
    if (weld.parent && avoidsParent(weld, filterParent)) yield* across(groups.get(weld.parent.weld), members);
  }
}

function* excludedPairs(scope: BodyScope, links: readonly Link[]): Generator<LinkPair> {
  const { document, nodes, diagnostics } = scope;
  const known = new Set(nodes.map(({ name }) => name ?? 'world'));
  const hosts = fusedHosts(scope);
  const linksOf = groupBy(links, ({ node }) => (hosts.get(node) ?? node).name ?? 'world');
  for (const spec of document.contacts.filter(({ tag }) => tag === 'exclude')) {
    const [firsts, seconds] = ['body1', 'body2'].map((attribute) => {
      const name = diagnostics.attempt(() => requiredText(spec, attribute));
      if (name !== undefined && !known.has(name)) reportUnknown(scope, spec, 'body', name, known);
      return name === undefined ? undefined : linksOf.get(name);
    });
    yield* across(firsts, seconds);
  }
}

/** Sets `collide` on joints and adds filters, so that the colliders that may touch are those that may in MuJoCo. */
export function filterContacts(scope: BodyScope, asset: Asset): Asset {
  const { document, nodes, diagnostics } = scope;
  const filterParent =
    diagnostics.attempt(() => choice(document.flags, 'filterparent', ['enable', 'disable'])) !== 'disable';
  const owners = new Map(nodes.flatMap((node) => node.joints.map(({ spec }) => [spec.name, node])));
  const collides = ({ name, closesLoop }: Joint): boolean => {
    const owner = owners.get(name);
    return closesLoop ?? (owner !== undefined && !avoidsParent(owner, filterParent));
  };
  const joints = asset.joints.map((joint) => (collides(joint) ? { ...joint, collide: true } : joint));
  const joined = new Set(
    joints
      .filter(({ collide, parent }) => !collide && parent !== null)
      .map(({ parent, child }) => pairKey(parent, child)),
  );

  const links = collidingLinks(nodes, asset.shapes);
  const filters = new Map<string, FilteredPair>();
  const budget = new Budget();
  for (const pairs of [excludedPairs(scope, links), relatedPairs(links, filterParent)]) {
    for (const [first, second] of pairs) {
      const masksAgree = (first.type & second.affinity) !== 0 || (second.type & first.affinity) !== 0;
      budget.spend('comparedPairs', 1, first.node.spec);
      if (!masksAgree || first.body === second.body || joined.has(pairKey(first.body, second.body))) continue;
      budget.spend('filters', 1, first.node.spec);
      filters.set(pairKey(first.node.name, second.node.name), [{ link: first.node.name }, { link: second.node.name }]);
    }
  }
  return { ...asset, joints, filteredPairs: [...filters.values()] };
}

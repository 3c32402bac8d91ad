import type { Asset } from '../../../model/asset.js';
import type { Joint } from '../../../model/joint.js';
import type { FilteredPair, Shape } from '../../../model/shape.js';
import { groupBy } from '../../../support/collections.js';
import { choice, requiredText } from '../values.js';
import { fusedHosts } from './fuse.js';
import { rigidPairs, type Link } from './rigid-pairs.js';
import { reportUnknown, type BodyScope } from './scope.js';
import type { BodyNode } from './tree.js';

type LinkPair = [Link, Link];

const pairKey = (a: string | null, b: string | null): string => JSON.stringify([a, b].sort());
const across = (firsts: readonly Link[] = [], seconds: readonly Link[] = []): LinkPair[] =>
  firsts.flatMap((first) => seconds.map((second): LinkPair => [first, second]));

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
function relatedPairs(links: readonly Link[], filterParent: boolean): LinkPair[] {
  const groups = groupBy(links, ({ node }) => node.weld);
  const unforced = [...groups].filter(([weld]) => !weld.isDynamic).map(([, members]) => members);
  return [
    ...[...groups.values()].flatMap(rigidPairs),
    ...unforced.flatMap((members, index) => across(members, unforced.slice(index + 1).flat())),
    ...[...groups].flatMap(([weld, members]) =>
      weld.parent && avoidsParent(weld, filterParent) ? across(groups.get(weld.parent.weld), members) : [],
    ),
  ];
}

function excludedPairs(scope: BodyScope, links: readonly Link[]): LinkPair[] {
  const { document, nodes, diagnostics } = scope;
  const known = new Set(nodes.map(({ name }) => name ?? 'world'));
  const hosts = fusedHosts(scope);
  const linksOf = groupBy(links, ({ node }) => (hosts.get(node) ?? node).name ?? 'world');
  return document.contacts
    .filter(({ tag }) => tag === 'exclude')
    .flatMap((spec) => {
      const [firsts, seconds] = ['body1', 'body2'].map((attribute) => {
        const name = diagnostics.attempt(() => requiredText(spec, attribute));
        if (name !== undefined && !known.has(name)) reportUnknown(diagnostics, spec, 'body', name, known);
        return name === undefined ? undefined : linksOf.get(name);
      });
      return across(firsts, seconds);
    });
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
  for (const [first, second] of [...excludedPairs(scope, links), ...relatedPairs(links, filterParent)]) {
    const masksAgree = (first.type & second.affinity) !== 0 || (second.type & first.affinity) !== 0;
    if (!masksAgree || first.body === second.body || joined.has(pairKey(first.body, second.body))) continue;
    filters.set(pairKey(first.node.name, second.node.name), [{ link: first.node.name }, { link: second.node.name }]);
  }
  return { ...asset, joints, filteredPairs: [...filters.values()] };
}

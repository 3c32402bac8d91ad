import type { Asset } from '../../model/asset.js';
import { masksAgree, type ColliderSet, type Shape } from '../../model/shape.js';
import type { TreeNode } from '../../model/tree.js';
import { groupBy } from '../../support/collections.js';
import { tensor, type Tensors } from './safetensors.js';
import { collides } from './shapes.js';

// Newton's groups: 0 touches nothing, and a negative one touches all but itself.
const [NO_GROUP, COMMON_GROUP] = [0, 1];

function collidesWithItself(asset: Asset, members: readonly TreeNode[]): boolean {
  const props = members.find(({ body }) => body.articulationProps)?.body.articulationProps;
  return Boolean(props?.selfCollisionEnabled ?? props?.enabledSelfCollisions ?? asset.selfCollision);
}

/** Which shapes may touch. A robot that never touches itself is one group, so that its pairs need not be listed. */
export function filterTensors(asset: Asset, shapes: readonly Shape[], articulations: readonly TreeNode[][]): Tensors {
  const colliders = [...shapes.keys()].filter((index) => collides(shapes[index]));
  const onBody = groupBy(colliders, (index) => shapes[index].body);
  const onLink = groupBy(colliders, (index) => shapes[index].frame ?? shapes[index].body);
  const named = groupBy(colliders, (index) => shapes[index].name);
  const membersOf = (set: ColliderSet): number[] => ('link' in set ? onLink.get(set.link) : named.get(set.shape)) ?? [];
  const keyOf = (a: number, b: number): number => Math.min(a, b) * shapes.length + Math.max(a, b);

  const partners = asset.contactPairs.map(({ shapes: names }) =>
    names.flatMap((shape) => membersOf({ shape }).slice(0, 1)),
  );
  const allowed = new Set(partners.map(([a, b]) => keyOf(a, b)));
  const groups = shapes.map((shape): number => (collides(shape) ? COMMON_GROUP : NO_GROUP));
  const forbidden = new Set<number>();
  const forbid = (firsts: readonly number[] = [], seconds: readonly number[] = []): void => {
    for (const a of firsts) {
      for (const b of seconds) {
        const isApart = shapes[a].body === shapes[b].body || (groups[a] < 0 && groups[a] === groups[b]);
        if (!isApart && !allowed.has(keyOf(a, b))) forbidden.add(keyOf(a, b));
      }
    }
  };

  for (const [index, members] of articulations.entries()) {
    if (collidesWithItself(asset, members)) continue;
    const own = new Set(members.flatMap(({ body }) => onBody.get(body.name) ?? []));
    if (partners.some(([a, b]) => own.has(a) && own.has(b))) forbid([...own], [...own]);
    else for (const shape of own) groups[shape] = -1 - index;
  }
  for (const [first, second] of asset.filteredPairs) forbid(membersOf(first), membersOf(second));
  for (const { type, parent, child, collide, closesLoop } of asset.joints) {
    if (!collide && type !== 'free' && (parent !== null || closesLoop)) forbid(onBody.get(parent), onBody.get(child));
  }
  const classes = [...groupBy(colliders, (index) => JSON.stringify(shapes[index].collider?.mask)).values()];
  for (const [index, first] of classes.entries()) {
    for (const second of classes.slice(index))
      if (!masksAgree(shapes[first[0]], shapes[second[0]])) forbid(first, second);
  }

  const pairs = [...forbidden]
    .sort((a, b) => a - b)
    .flatMap((key) => [Math.floor(key / shapes.length), key % shapes.length]);
  return { shape_collision_group: tensor('I32', groups), shape_collision_filter_pairs: tensor('I32', pairs, 2) };
}

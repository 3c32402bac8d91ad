import { masksAgree, type Shape } from '../../../model/shape.js';
import type { TreeNode } from '../../../model/tree.js';
import { groupBy, remember } from '../../../support/collections.js';
import { readGroups } from './groups.js';
import { depthFirst } from '../../../usd/prim-tree.js';
import type { Prim } from './prim.js';
import type { Reading } from './reading.js';

type Link = string | null;

const linkOf = ({ frame, body }: Shape): Link => frame ?? body;
const pairKey = (a: Link, b: Link): string => JSON.stringify([a, b].sort());

/** The colliders that a filter means by a prim: those of a robot, of a body, or at and under the prim. */
function membersOf(reading: Reading, roots: ReadonlyMap<TreeNode[], Prim | undefined>): (prim: Prim) => Shape[] {
  const onBody = groupBy(reading.asset.shapes, ({ body }) => body);
  const robots = groupBy(roots, ([, root]) => root);
  const below = (prim: Prim): Shape[] =>
    depthFirst([prim], ({ children }) => children).flatMap((member) => reading.shapes.get(member) ?? []);
  const known = new Map<Prim, Shape[]>();
  return (prim) =>
    remember(known, prim, () => {
      const body = reading.bodies.get(prim);
      const bodies = body ? [body] : robots.get(prim)?.flatMap(([members]) => members.map((member) => member.body));
      const shapes = bodies?.flatMap(({ name }) => onBody.get(name) ?? []) ?? below(prim);
      return [...new Set(shapes)].filter(({ collider }) => collider);
    });
}

/** Reads collision groups and filtered pairs. Two links get one filter if none of their colliders may touch. */
export function readFilters(reading: Reading, roots: ReadonlyMap<TreeNode[], Prim | undefined>): void {
  const { asset, shapeNames } = reading;
  const paired = new Set(asset.contactPairs.map(({ shapes }) => pairKey(...shapes)));
  const mayTouch = (a: Shape, b: Shape): boolean =>
    a.body !== b.body && masksAgree(a, b) && !(paired.size > 0 && paired.has(pairKey(a.name, b.name)));
  const colliders = asset.shapes.filter(({ collider }) => collider);
  const onLink = groupBy(colliders, linkOf);
  const ids = new Map(colliders.map((shape, index) => [shape, index]));
  const forbidden = new Map<string, Map<number, [Shape, Shape]>>();
  const forbid = (firsts: readonly Shape[], seconds: readonly Shape[]): void => {
    for (const first of firsts) {
      for (const second of seconds.filter((each) => mayTouch(first, each))) {
        const [a = 0, b = 0] = [ids.get(first), ids.get(second)];
        const pairs = remember(
          forbidden,
          pairKey(linkOf(first), linkOf(second)),
          () => new Map<number, [Shape, Shape]>(),
        );
        pairs.set(Math.min(a, b) * colliders.length + Math.max(a, b), [first, second]);
      }
    }
  };

  readGroups(reading, forbid);
  const members = membersOf(reading, roots);
  for (const prim of reading.prims.filter((each) => each.has('PhysicsFilteredPairsAPI'))) {
    for (const path of prim.targets('physics:filteredPairs')) {
      const other = reading.primAt(path);
      if (other) forbid(members(prim), members(other));
      else
        reading.remark(
          'warn',
          'unknown-reference',
          prim,
          `% filters <${path}>, which is not on the stage`,
          'Correct the path.',
        );
    }
  }
  for (const pairs of forbidden.values()) {
    const [[first, second]] = pairs.values();
    const [ones = [], others = []] = [onLink.get(linkOf(first)), onLink.get(linkOf(second))];
    const possible = ones.reduce((count, one) => count + others.filter((other) => mayTouch(one, other)).length, 0);
    if (pairs.size >= possible) asset.filteredPairs.push([{ link: linkOf(first) }, { link: linkOf(second) }]);
    else
      for (const [a, b] of pairs.values())
        asset.filteredPairs.push([{ shape: shapeNames.of(a) }, { shape: shapeNames.of(b) }]);
  }
}

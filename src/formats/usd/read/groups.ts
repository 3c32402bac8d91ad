// Collision groups, as UsdPhysicsCollisionGroup::ComputeCollisionGroupTable defines them.
import { masksAgree, type Collider, type Shape } from '../../../model/shape.js';
import { groupBy, remember } from '../../../support/collections.js';
import { isMember, readCollection } from './bindings.js';
import { colliderPrimOf } from './colliders.js';
import { GPRIMS } from './gprims.js';
import type { Prim } from './prim.js';
import type { Reading } from './reading.js';

const MASK_BITS = 31;

/** Colliders that are in the same groups. */
interface Class {
  groups: Prim[];
  shapes: Shape[];
}

/** Whether the first group keeps its members from those of the second, or of no group. */
function filterTable(reading: Reading, groups: readonly Prim[]): (a: Prim, b: Prim | undefined) => boolean {
  const keyOf = (group: Prim): string => group.text('physics:mergeGroup') || group.path;
  const merged = groupBy(groups, keyOf);
  const rules = new Map(
    groups.map((group) => {
      const listed = group.targets('physics:filteredGroups').flatMap((path) => reading.primAt(path) ?? []);
      return [
        group,
        { listed: new Set(listed.map(keyOf)), isInverted: group.flag('physics:invertFilteredGroups') === true },
      ];
    }),
  );
  const isInverted = reading.scenes.some((prim) => prim.flag('physxScene:invertCollisionGroupFilter'));
  return (a, b) =>
    (merged.get(keyOf(a)) ?? []).some((group) => {
      const rule = rules.get(group);
      const isListed = b !== undefined && rule?.listed.has(keyOf(b)) === true;
      return isInverted ? b !== undefined && !isListed : isListed !== rule?.isInverted;
    });
}

function classesOf(reading: Reading, groups: readonly Prim[]): Class[] {
  const collections = groups.map((group) => readCollection(reading, `${group.path}.collection:colliders`));
  // Colliders that are in no group come first, so that they keep the default bit.
  const classes = new Map<string, Class>([['', { groups: [], shapes: [] }]]);
  for (const [prim, shapes] of reading.shapes) {
    if (!GPRIMS.has(prim.type) || !colliderPrimOf(prim)) continue;
    const colliders = shapes.filter(({ collider }) => collider);
    const own = groups.filter((_, index) => isMember(collections[index], prim.composed));
    remember(classes, own.map(({ path }) => path).join(), () => ({ groups: own, shapes: [] })).shapes.push(
      ...colliders,
    );
  }
  return [...classes.values()];
}

function setMask({ shapes }: Class, mask: NonNullable<Collider['mask']>): void {
  if (mask.type !== 1 || mask.affinity !== 1) for (const { collider } of shapes) if (collider) collider.mask = mask;
}

/** Turns groups into masks. `forbid` gets what masks cannot say. */
export function readGroups(reading: Reading, forbid: (firsts: Shape[], seconds: Shape[]) => void): void {
  const groups = reading.prims.filter(({ type }) => type === 'PhysicsCollisionGroup');
  if (groups.length === 0) return;
  const filters = filterTable(reading, groups);
  const avoids = (a: Class, b: Class): boolean =>
    a.groups.some((group) =>
      b.groups.length > 0 ? b.groups.some((other) => filters(group, other)) : filters(group, undefined),
    );
  const areApart = (a: Class, b: Class): boolean => avoids(a, b) || avoids(b, a);
  const classes = classesOf(reading, groups);

  for (const members of classes) {
    // Our writer names a group by the mask that it stands for.
    const found = members.groups.map(({ name }) => /^type_(\d+)_affinity_(\d+)$/.exec(name)).find(Boolean);
    if (found) setMask(members, { type: Number(found[1]) | 0, affinity: Number(found[2]) | 0 });
  }
  if (classes.length <= MASK_BITS && !reading.asset.shapes.some(({ collider }) => collider?.mask)) {
    if (!classes.some((one) => classes.some((other) => areApart(one, other)))) return;
    classes.forEach((members, bit) => {
      const affinity = classes.reduce(
        (bits, other, index) => (areApart(members, other) ? bits : bits | (1 << index)),
        0,
      );
      setMask(members, { type: 1 << bit, affinity });
    });
    return;
  }
  classes.forEach((members, index) => {
    for (const others of classes.slice(index).filter((each) => areApart(members, each))) {
      const kinds = [...groupBy(others.shapes, ({ collider }) => JSON.stringify(collider?.mask)).values()];
      for (const kind of kinds)
        forbid(
          members.shapes.filter((shape) => masksAgree(shape, kind[0])),
          kind,
        );
    }
  });
}

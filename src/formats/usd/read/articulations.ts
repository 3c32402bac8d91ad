import { mechanisms, walkTree, type TreeNode } from '../../../model/tree.js';
import { ARTICULATION } from '../../../schemas/cfg/bodies.js';
import type { Prim } from './prim.js';
import { readProps } from './props.js';
import { ifAny, type Reading } from './reading.js';

/** The mark of a robot may be on one of its bodies or joints, or above one. */
export function articulationRoots(reading: Reading): Map<TreeNode[], Prim | undefined> {
  const primOf = new Map<unknown, Prim>(
    [...reading.bodies, ...reading.joints].map(([prim, element]) => [element, prim]),
  );
  const rootOf = (members: readonly TreeNode[]): Prim | undefined => {
    for (const prim of members.flatMap(({ body, joint }) => [primOf.get(joint), primOf.get(body)])) {
      for (const above of prim?.lineage() ?? []) if (above.has('PhysicsArticulationRootAPI')) return above;
    }
    return undefined;
  };
  return new Map(mechanisms(walkTree(reading.asset)).map((members) => [members, rootOf(members)]));
}

/** The links of a robot collide with each other unless its articulation root says otherwise. */
export function readArticulations(reading: Reading, roots: ReadonlyMap<TreeNode[], Prim | undefined>): void {
  const robots = [...roots].flatMap(([members, prim]) => {
    const cfg = prim && reading.diagnostics.attempt(() => readProps(prim, ARTICULATION, reading.units));
    prim?.flag('newton:jointsAddMobility');
    const { enabledSelfCollisions: physx, selfCollisionEnabled: newton, ...props } = cfg ?? {};
    return members.length > 1 || cfg
      ? { members, prim, props, physx: physx ?? newton ?? true, newton: newton ?? physx ?? true }
      : [];
  });
  const marked = robots.filter(({ prim }) => prim);
  const usual = marked.length === 0 || marked.some(({ physx }) => physx);
  reading.asset.selfCollision = usual;
  for (const { members, prim, props, physx, newton } of robots) {
    const isUsual = physx === usual && newton === usual;
    const own = ifAny({ ...props, ...(!isUsual && { enabledSelfCollisions: physx, selfCollisionEnabled: newton }) });
    const { body } = members.find((member) => !member.body.intermediate) ?? members[0];
    const isHeld = members.some((member) => member.body.kinematic);
    if (own && (prim || !isHeld)) body.articulationProps = own;
    if (prim || isHeld) continue;
    const message = `the joints around "${body.name}" are in no articulation, and were read as one`;
    reading.diagnostics.info('convention-assumed', message, body.source);
  }
}

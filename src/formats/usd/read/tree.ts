// USD's joints are constraints between any two bodies. This finds the tree among them.
import { compose, identityPose, invert, relativeTo } from '../../../geometry/pose.js';
import { scale } from '../../../geometry/vector.js';
import type { Body } from '../../../model/asset.js';
import type { Dof, Joint } from '../../../model/joint.js';
import { byName, groupBy, lookUp, remember, UniqueNames, withoutUndefined } from '../../../support/collections.js';
import { takenJointNames } from '../../../transforms/fix-base.js';
import type { Prim } from './prim.js';
import { ifAny, type Reading } from './reading.js';

const negated = (value: number | undefined): number | undefined => (value === undefined ? undefined : 0 - value);

function reversedDof({ lower, upper, drive, ...others }: Dof): Dof {
  const turned =
    drive &&
    withoutUndefined({
      ...drive,
      targetPosition: negated(drive.targetPosition),
      targetVelocity: negated(drive.targetVelocity),
    });
  return withoutUndefined({ ...others, lower: negated(upper), upper: negated(lower), drive: turned });
}

/** The same joint seen from its other side. An axis is reversed, so that positions keep their meaning. */
export function reversed(joint: Joint): Joint {
  const swapped = {
    ...joint,
    parent: joint.child,
    child: joint.parent ?? '',
    parentFrame: joint.childFrame,
    childFrame: joint.parentFrame,
  };
  if ('axis' in swapped)
    return { ...swapped, axis: scale(swapped.axis, -1).map((part) => part + 0) as typeof swapped.axis };
  if (swapped.type !== 'd6') return swapped;
  return {
    ...swapped,
    axes: Object.fromEntries(Object.entries(swapped.axes).map(([axis, dof]) => [axis, reversedDof(dof)])),
  };
}

/** As in MuJoCo, and where the stage asks for it, several joints between two bodies are a chain and not a loop. */
function chainStackedJoints({ asset, joints }: Reading): void {
  const addsMobility = (prim: Prim): boolean =>
    prim.has('MjcJointAPI') || [...prim.lineage()].some((above) => above.flag('newton:jointsAddMobility'));
  const candidates = [...joints].filter(
    ([prim, joint]) => addsMobility(prim) && !joint.closesLoop && joint.type !== 'fixed',
  );
  const names = new UniqueNames([...asset.bodies, ...asset.frames].map(({ name }) => name));
  const bodyNamed = byName(asset.bodies);
  const before = new Map<Body, Body[]>();
  for (const stack of groupBy(candidates, ([, { parent, child }]) => JSON.stringify([parent, child])).values()) {
    const child = lookUp(bodyNamed, stack[0][1].child);
    stack.slice(1).forEach(([, next], index) => {
      const [, joint] = stack[index];
      const carrier = {
        name: names.claim(`${child.name}_${joint.name}`),
        source: joint.source,
        pose: child.pose,
        intermediate: true,
      };
      remember(before, child, () => []).push(carrier);
      joint.child = next.parent = carrier.name;
      next.parentFrame = next.childFrame;
    });
  }
  asset.bodies = asset.bodies.flatMap((body) => [...(before.get(body) ?? []), body]);
}

/** Joints that are the first to lead to their body1 go into the tree first, so that a tree as authored stays as it is. */
function cutLoops(reading: Reading): void {
  const leaders = new Map<string | null, string | null>();
  const leaderOf = (body: string | null): string | null => {
    let top = body;
    while (leaders.has(top)) top = leaders.get(top) ?? null;
    if (top !== body) leaders.set(body, top);
    return top;
  };
  const inside = [...reading.joints].filter(([, joint]) => !joint.closesLoop);
  const firsts = new Set([...groupBy(inside, ([, { child }]) => child).values()].map(([entry]) => entry));
  for (const [prim, joint] of [...firsts, ...inside.filter((entry) => !firsts.has(entry))]) {
    const [above, below] = [leaderOf(joint.parent), leaderOf(joint.child)];
    if (above !== below) {
      leaders.set(below, above);
    } else if (joint.type === 'free') {
      reading.joints.delete(prim);
    } else {
      joint.closesLoop = true;
      const hint = 'To choose another, set its physics:excludeFromArticulation.';
      reading.remark('info', 'convention-assumed', prim, 'joint % closes a loop, so it is outside the tree', hint);
    }
  }
}

/** Makes each tree lead away from the world, or else from its articulation root, or else from a body that is no body1. */
function orient(reading: Reading): void {
  const around = new Map<string | null, Prim[]>();
  const children = new Set<string>();
  for (const [prim, { parent, child, closesLoop }] of reading.joints) {
    if (closesLoop) continue;
    children.add(child);
    for (const body of [parent, child]) remember(around, body, () => []).push(prim);
  }
  const bodies = [...reading.bodies];
  const starts = [
    ...bodies.filter(([, body]) => body.kinematic && !children.has(body.name)),
    ...bodies.filter(([prim]) => prim.has('PhysicsArticulationRootAPI')),
    ...bodies.filter(([, body]) => !children.has(body.name)),
    ...bodies,
  ];
  const done = new Set<Prim>();
  for (const start of [null, ...starts.map(([, { name }]) => name)]) {
    const reached = [start];
    for (const body of reached) {
      for (const prim of (around.get(body) ?? []).filter((each) => !done.has(each))) {
        done.add(prim);
        let joint = lookUp(reading.joints, prim);
        if (joint.parent !== body) {
          reading.joints.set(prim, (joint = reversed(joint)));
          const turns = joint.type === 'd6' ? Object.keys(joint.axes).filter((axis) => axis.startsWith('rot')) : [];
          if (turns.length > 0)
            reading.remark(
              'warn',
              'unsupported-feature',
              prim,
              'D6 joint % was reversed, so its limits hold exactly only for one axis at a time',
              'Make body0 the parent.',
            );
        }
        reached.push(joint.child);
      }
    }
  }
}

/** USD has no prim for a free joint, so our writer notes it on the body. */
function addFreeJoints(reading: Reading): void {
  const { asset } = reading;
  const held = new Set(asset.joints.flatMap(({ child, closesLoop }) => (closesLoop ? [] : child)));
  const [names, bodyNamed] = [takenJointNames(asset), byName(asset.bodies)];
  for (const [prim, body] of reading.bodies) {
    const name = prim.mark('freeJoint:name', 'string');
    if (name === undefined || held.has(body.name)) continue;
    const parent = bodyNamed.get(prim.mark('freeJoint:parent', 'string') ?? '');
    const settings = Object.entries(prim.data('mjc')).flatMap(([key, value]) =>
      key.startsWith('joint:') ? [[key.slice('joint:'.length), value] as const] : [],
    );
    const frames = { parentFrame: parent ? relativeTo(parent.pose, body.pose) : body.pose, childFrame: identityPose() };
    const joint = {
      type: 'free',
      name: names.claim(name),
      source: prim.source,
      parent: parent?.name ?? null,
      child: body.name,
      ...frames,
    } as const;
    asset.joints.push(withoutUndefined({ ...joint, mujoco: ifAny(Object.fromEntries(settings)) }));
  }
}

/** A free joint holds nothing, so its frames are put where the stage has its bodies. */
function seatFreeJoints({ asset }: Reading): void {
  const bodyNamed = byName(asset.bodies);
  for (const joint of asset.joints.filter(({ type }) => type === 'free')) {
    const frame = compose(lookUp(bodyNamed, joint.child).pose, joint.childFrame);
    joint.parentFrame = joint.parent === null ? frame : compose(invert(lookUp(bodyNamed, joint.parent).pose), frame);
  }
}

export function buildTree(reading: Reading): void {
  chainStackedJoints(reading);
  cutLoops(reading);
  orient(reading);
  reading.asset.joints = [...reading.joints.values()];
  seatFreeJoints(reading);
  addFreeJoints(reading);
}

import { compose, identityPose, relativeTo } from '../geometry/pose.js';
import { mapAttached, type Asset, type Body } from '../model/asset.js';
import type { Attached } from '../model/element.js';
import type { Joint } from '../model/joint.js';
import type { Target } from '../model/mechanism.js';
import { isFixedToWorld, walkTree, type TreeNode } from '../model/tree.js';
import { withoutUndefined } from '../support/collections.js';
import { fail, type Diagnostics } from '../support/diagnostics.js';
import { didYouMean } from '../support/suggest.js';
import { fixBases, takenJointNames } from './fix-base.js';
import { moveBaseState } from './reroot/base-state.js';
import { reverseBallActuator, reverseBallStates, reverseJoint } from './reroot/reverse-joint.js';

/** Makes a body of the named frame, if there is one on a body. */
function withFrameAsBody(asset: Asset, name: string): Asset {
  const frame = asset.frames.find((other) => other.name === name);
  const host = asset.bodies.find((body) => body.name === frame?.body);
  if (!frame || !host) return asset;
  const { source, pose } = frame;
  const reseat = <T extends Attached>(item: T): T =>
    item.frame === name
      ? withoutUndefined({ ...item, body: name, frame: undefined, pose: relativeTo(pose, item.pose) })
      : item;
  const ends = { parent: host.name, child: name, parentFrame: pose, childFrame: identityPose() };
  return {
    ...mapAttached(asset, reseat),
    frames: asset.frames.filter((other) => other !== frame),
    bodies: [...asset.bodies, { name, source, pose: compose(host.pose, pose) }],
    joints: [...asset.joints, { type: 'fixed', name: takenJointNames(asset).claim(`${name}_fixed`), ...ends }],
  };
}

/** From the base of its robot down to the named link. */
function lineageOf(asset: Asset, name: string): TreeNode[] {
  const links = walkTree(asset).filter(({ body }) => !body.intermediate);
  const found = links.find(({ body }) => body.name === name);
  if (!found) {
    const names = links.map(({ body }) => body.name);
    const hint = `${didYouMean(name, names)}\`simkiln inspect\` lists the names.`;
    fail('unmatched-pattern', `"${name}" in option rootLinkName is no link of a robot`, undefined, hint);
  }
  const lineage = [found];
  for (let node = found; node.parent && node.joint?.type !== 'free'; node = node.parent) lineage.unshift(node.parent);
  return lineage;
}

/** Reports what is defined by which way is up the tree. */
function reportChangedMeanings(asset: Asset, lineage: readonly TreeNode[], diagnostics: Diagnostics): void {
  const bodies = new Set<string | null>(lineage.map(({ body }) => body.name));
  const sites = new Set(asset.sites.filter(({ body }) => bodies.has(body)).map(({ name }) => name));
  const joints = lineage.flatMap(({ joint }) => joint ?? []);
  const isOn = ({ type, name }: Target, kind: Joint['type']): boolean =>
    type === 'joint' && joints.some((joint) => joint.name === name && joint.type === kind);

  const sensors = asset.sensors.filter(({ type, targets }) =>
    Object.entries(targets).some(
      ([role, target]) =>
        (type.startsWith('ball') && isOn(target, 'ball')) ||
        ([type, role].some((word) => word.startsWith('subtree')) && bodies.has(target.name)) ||
        (['force', 'torque'].includes(type) && sites.has(target.name)),
    ),
  );
  const actuators = asset.actuators.filter(
    ({ target, mujoco }) => isOn(target, 'free') || (mujoco?.gaintype === 'so3' && isOn(target, 'ball')),
  );
  const compound = joints.filter((joint) => joint.type === 'd6' && Object.keys(joint.axes).length > 1);
  const [camera, light] = [asset.cameras, asset.lights].map((items) =>
    items.filter(({ body, target, mujoco }) => String(mujoco?.mode).endsWith('com') && bodies.has(target ?? body)),
  );
  const changed = { sensor: sensors, actuator: actuators, joint: compound, camera, light };
  for (const [kind, elements] of Object.entries(changed)) {
    for (const { name, source } of elements) {
      const message = `${kind} "${name}" depends on which link is the parent, and that has changed`;
      diagnostics.warn('not-representable', message, source, 'Check what it does with the new root.');
    }
  }
}

/**
 * Makes a link the base of its robot, where it stands. It is fixed, free or kinematic as the old base was.
 * The joints between the two are reversed, and the same positions give the same relative poses.
 */
export function reroot(source: Asset, linkName: string, diagnostics: Diagnostics): Asset {
  const whole = withFrameAsBody(source, linkName);
  const lineage = lineageOf(whole, linkName);
  const [base, root] = [lineage[0], lineage[lineage.length - 1].body];
  if (base.body === root) return whole;
  const { joint: hold } = base;
  if (hold && hold.type !== 'free' && !isFixedToWorld(base)) {
    const message = `"${linkName}" cannot be the root: its robot hangs from the world by the moving joint "${hold.name}"`;
    fail('invalid-option', message, hold.source, 'Leave rootLinkName out, or weld that joint with ignoreNames.');
  }
  reportChangedMeanings(whole, lineage, diagnostics);

  const path = lineage.slice(1).flatMap(({ joint }) => joint ?? []);
  const changed = new Map(path.map((joint, index) => [joint, reverseJoint(joint, lineage[index].body.name)]));
  if (hold) {
    const parentFrame = relativeTo(base.parent?.body.pose ?? identityPose(), root.pose);
    changed.set(hold, { ...hold, child: root.name, parentFrame, childFrame: identityPose() });
  }
  const joints = whole.joints.map((joint) => changed.get(joint) ?? joint);
  const { kinematic, articulationProps, ...former } = base.body;
  const handOver = (body: Body): Body =>
    body === root ? withoutUndefined({ ...body, kinematic, articulationProps }) : body === base.body ? former : body;
  const balls = new Map(
    path.filter(({ type }) => type === 'ball').map(({ name, parentFrame }) => [name, parentFrame.rotation]),
  );
  const staysStill = path.every(({ type }) => type === 'fixed');

  return {
    ...whole,
    joints,
    bodies: walkTree({ bodies: whole.bodies.map(handOver), joints }).map(({ body }) => body),
    filteredPairs: (staysStill ? whole : fixBases(whole, [base], false)).filteredPairs,
    actuators: whole.actuators.map((actuator) => reverseBallActuator(actuator, balls)),
    keyframes: whole.keyframes.map((key) => reverseBallStates(moveBaseState(key, base, path), balls)),
  };
}

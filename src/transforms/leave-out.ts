import type { Asset } from '../model/asset.js';
import type { Attached, Element } from '../model/element.js';
import type { Joint } from '../model/joint.js';
import { walkTree, type TreeNode } from '../model/tree.js';
import { matchNames } from '../schemas/patterns.js';
import { groupBy, withoutUndefined } from '../support/collections.js';
import { fail, type Diagnostics } from '../support/diagnostics.js';
import { dropDangling } from './drop-dangling.js';
import { withoutIdleCarriers } from './idle-carriers.js';

export interface Unwanted {
  /** Bodies and frames. */
  link(link: Element): boolean;
  joint(joint: Joint): boolean;
  /** Shapes, sites, cameras, lights and the like. */
  attached(item: Attached): boolean;
}

/** The unwanted bodies, with all that hangs from them and the bodies that only carry their joints. */
function prunedBodies(asset: Asset, unwanted: Unwanted, diagnostics: Diagnostics): Set<string> {
  const heads = new Map<TreeNode | undefined, TreeNode>();
  for (const node of walkTree(asset)) {
    const head = heads.get(node.parent) ?? (!node.body.intermediate && unwanted.link(node.body) ? node : undefined);
    if (head) heads.set(node, head);
  }
  const pruned = new Set<string>();
  for (const [head, members] of groupBy(heads, ([, top]) => top)) {
    const bodies = members.flatMap(([node]) => node?.body ?? []);
    for (const { name } of bodies) pruned.add(name);
    for (let above = head.parent; above?.body.intermediate; above = above.parent) pruned.add(above.body.name);
    const mass = Number(bodies.reduce((sum, { inertial }) => sum + (inertial?.mass ?? 0), 0).toPrecision(6));
    const below = bodies.filter(({ intermediate }) => !intermediate).length - 1;
    const links = below > 0 ? `, and ${below === 1 ? '1 link' : `${below} links`} below it` : '';
    const message = `link "${head.body.name}" was left out with all that is on it${links}: ${mass} kg`;
    diagnostics.info('left-out', message, head.body.source);
  }
  return pruned;
}

function settleJoint(joint: Joint, isWanted: boolean, gone: ReadonlySet<unknown>, diagnostics: Diagnostics): Joint[] {
  const { name, source, parent, child, parentFrame, childFrame, collide, closesLoop } = joint;
  const lostEnd = [parent, child].find((end) => gone.has(end));
  if (lostEnd && closesLoop && isWanted) {
    const message = `loop joint "${name}" was left out with the body "${lostEnd}"`;
    diagnostics.warn('left-out', message, source, 'If it is needed, keep both its bodies.');
  }
  if (lostEnd) return [];
  if (isWanted) return [joint];
  if (joint.type === 'fixed' && !closesLoop) {
    diagnostics.info('option-unused', `joint "${name}" is fixed already, so to ignore it changes nothing`, source);
    return [joint];
  }
  diagnostics.info('left-out', `joint "${name}" ${closesLoop ? 'was left out' : 'was welded as modelled'}`, source);
  if (closesLoop) return [];
  return [withoutUndefined({ type: 'fixed', name, source, parent, child, parentFrame, childFrame, collide })];
}

/** A link takes all that hangs from it, a joint is welded, and anything else just goes, with what refers to it. */
export function leaveOut(asset: Asset, unwanted: Unwanted, diagnostics: Diagnostics): Asset {
  const gone = new Set<string | null | undefined>(prunedBodies(asset, unwanted, diagnostics));
  for (const frame of asset.frames) {
    const isUnwanted = !gone.has(frame.body) && unwanted.link(frame);
    if (isUnwanted)
      diagnostics.info('left-out', `frame "${frame.name}" was left out with all that is on it`, frame.source);
    if (isUnwanted || gone.has(frame.body)) gone.add(frame.name);
  }
  const kept = <T extends Attached>(kind: string, items: readonly T[], note = ''): T[] => {
    const carried = items.filter(({ body, frame }) => !gone.has(body) && !gone.has(frame));
    const wanted = carried.filter((item) => !unwanted.attached(item));
    const count = carried.length - wanted.length;
    if (count > 0) diagnostics.info('left-out', `${kind} left out: ${count}${note}`);
    return wanted;
  };

  const rest: Asset = {
    ...asset,
    bodies: asset.bodies.filter(({ name }) => !gone.has(name)),
    frames: asset.frames.filter(({ name }) => !gone.has(name)),
    joints: asset.joints.flatMap((joint) => settleJoint(joint, !unwanted.joint(joint), gone, diagnostics)),
    shapes: kept('shapes', asset.shapes, '. Their links keep their mass'),
    sites: kept('sites', asset.sites),
    cameras: kept('cameras', asset.cameras),
    lights: kept('lights', asset.lights),
    softBodies: kept('soft bodies', asset.softBodies),
    particles: kept('particle sets', asset.particles),
  };
  if (rest.bodies.length + rest.shapes.length + rest.softBodies.length === 0) {
    const hint = 'A link takes all that hangs from it: do not match the base.';
    fail('invalid-option', 'nothing is left of the asset without what is ignored', undefined, hint);
  }
  return dropDangling(asset, withoutIdleCarriers(rest), diagnostics);
}

/** Leaves out the links, joints, shapes, sites, cameras and lights that the names or regular expressions match. */
export function ignoreNames(asset: Asset, patterns: readonly string[], diagnostics: Diagnostics): Asset {
  const { bodies, frames, joints, shapes, sites, cameras, lights, softBodies, particles } = asset;
  const links = bodies.filter(({ intermediate }) => !intermediate);
  const lists = [links, frames, joints, shapes, sites, cameras, lights, softBodies, particles];
  const names = lists.flatMap((list) => list.flatMap(({ name }) => name || []));
  const scope = { option: 'ignoreNames', kind: 'link, joint, shape, site, camera or light', names };
  const matched = new Set(patterns.flatMap((pattern) => diagnostics.attempt(() => matchNames(pattern, scope)) ?? []));
  const isMatched = ({ name }: Element): boolean => matched.has(name);
  return leaveOut(asset, { link: isMatched, joint: isMatched, attached: isMatched }, diagnostics);
}

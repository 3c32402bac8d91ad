import { identityPose, relativeTo, type Pose } from '../geometry/pose.js';
import type { Vec3 } from '../geometry/vector.js';
import type { Asset, Body } from '../model/asset.js';
import type { AxisJoint, Joint } from '../model/joint.js';
import { isFixedToWorld } from '../model/tree.js';
import { UniqueNames, withoutUndefined } from '../support/collections.js';
import { fail, type Diagnostics } from '../support/diagnostics.js';
import { dropDangling } from './drop-dangling.js';
import { findBases, fixBases, takenJointNames } from './fix-base.js';

const DIRECTIONS: Record<string, Vec3> = { x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1] };

/** As `px` to `rz`. Slides come first, as in Newton, so that they keep to the world's axes. */
function parseAxes(text: string): string[] {
  const hint = 'List each of px, py, pz, rx, ry and rz at most once, with commas: px,py,rz drives on a floor.';
  const axes: string[] = [];
  for (const typed of text.split(',').map((part) => part.trim())) {
    const axis = typed.toLowerCase().replace(/^l/, 'p').replace(/^a/, 'r');
    const fault = /^[pr][xyz]$/.test(axis) ? axes.includes(axis) && 'repeats the axis' : 'has the unknown axis';
    if (fault) fail('invalid-option', `option baseJoint ${fault} "${typed}"`, undefined, hint);
    axes.push(axis);
  }
  return [...axes.filter((axis) => axis.startsWith('p')), ...axes.filter((axis) => axis.startsWith('r'))];
}

function chainTo(
  base: Body,
  axes: readonly string[],
  names: { links: UniqueNames; joints: UniqueNames },
): { carriers: Body[]; joints: Joint[] } {
  const frame: Pose = { position: base.pose.position, rotation: [0, 0, 0, 1] };
  const carriers = axes
    .slice(0, -1)
    .map((axis) => ({ name: names.links.claim(`${base.name}_${axis}_link`), pose: frame, intermediate: true }));
  const joints = [...carriers, base].map((child, index): AxisJoint => ({
    type: axes[index].startsWith('p') ? 'prismatic' : 'revolute',
    name: names.joints.claim(`${base.name}_${axes[index]}`),
    parent: index === 0 ? null : carriers[index - 1].name,
    child: child.name,
    parentFrame: index === 0 ? frame : identityPose(),
    childFrame: relativeTo(child.pose, frame),
    axis: DIRECTIONS[axes[index][1]],
  }));
  return { carriers, joints };
}

/**
 * Lets the base of each robot move along and about some of the world's axes, through a chain of one-axis joints.
 *
 * @example
 * const mobile = addBaseJoint(asset, 'px,py,rz', diagnostics);
 */
export function addBaseJoint(source: Asset, text: string, diagnostics: Diagnostics): Asset {
  const axes = parseAxes(text);
  const bases = findBases(source);
  if (bases.length === 0) {
    diagnostics.warn(
      'option-unused',
      'option baseJoint changes nothing: the asset has no base',
      undefined,
      'Leave it out.',
    );
  }
  for (const base of bases) {
    if (!base.joint || base.joint.type === 'free' || isFixedToWorld(base)) continue;
    const message = `option baseJoint cannot apply: "${base.body.name}" already moves on the joint "${base.joint.name}"`;
    fail('invalid-option', message, base.joint.source, 'Leave it out, or weld that joint with ignoreNames.');
  }

  const freed = fixBases(source, bases, false);
  const names = {
    links: new UniqueNames([...source.bodies, ...source.frames].map(({ name }) => name)),
    joints: takenJointNames(source),
  };
  const chains = bases.map(({ body }) => chainTo(body, axes, names));
  for (const [index, { joints }] of chains.entries()) {
    const list = joints.map(({ name }) => `"${name}"`).join(', ');
    const message = `the base joint of "${bases[index].body.name}" is ${list}, which take gains and armature like any joint`;
    diagnostics.info('not-representable', message, bases[index].body.source);
  }
  const replaced = new Set(bases.map(({ joint }) => joint));
  const mobile = withoutUndefined({
    ...freed,
    isProp: undefined,
    bodies: [...chains.flatMap(({ carriers }) => carriers), ...freed.bodies],
    joints: [...chains.flatMap(({ joints }) => joints), ...freed.joints.filter((joint) => !replaced.has(joint))],
  });
  return dropDangling(source, mobile, diagnostics);
}

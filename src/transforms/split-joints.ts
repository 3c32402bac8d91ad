import { compose, identityPose, rotate } from '../geometry/pose.js';
import { between } from '../geometry/rotation.js';
import type { Vec3 } from '../geometry/vector.js';
import type { Asset, Body } from '../model/asset.js';
import type { Joint } from '../model/joint.js';
import { byName, lookUp, UniqueNames } from '../support/collections.js';
import type { Diagnostics } from '../support/diagnostics.js';
import { anchorJoint, takenJointNames } from './fix-base.js';

/** The asset under construction, and the names that it has used. */
interface Chains {
  asset: Asset;
  bodyNamed: ReadonlyMap<string, Body>;
  linkNames: UniqueNames;
  jointNames: UniqueNames;
}

/** A body without mass at the frame of `joint`. */
function addCarrier({ asset, bodyNamed, linkNames }: Chains, joint: Joint, name: string): Body {
  const pose = compose(lookUp(bodyNamed, joint.child).pose, joint.childFrame);
  const body = { name: linkNames.claim(name), source: joint.source, pose, intermediate: true };
  // Just before the child, so that robots keep their order.
  asset.bodies.splice(asset.bodies.indexOf(lookUp(bodyNamed, joint.child)), 0, body);
  return body;
}

function splitPlanar(chains: Chains, joint: Joint & { type: 'planar' }): Joint[] {
  const { name, source, axis, parent, child } = joint;
  if (parent !== null && !joint.collide) chains.asset.filteredPairs.push([{ link: parent }, { link: child }]);
  const turn = between([0, 0, 1], axis);
  let above = { parent, parentFrame: joint.parentFrame };
  const slides = Object.entries<Vec3>({ x: [1, 0, 0], y: [0, 1, 0] }).map(([letter, direction]): Joint => {
    const carrier = addCarrier(chains, joint, `${name}_${letter}_link`);
    const slide = { ...above, name: chains.jointNames.claim(`${name}_${letter}`), source, child: carrier.name };
    above = { parent: carrier.name, parentFrame: identityPose() };
    return { ...slide, type: 'prismatic', axis: rotate(turn, direction), childFrame: identityPose() };
  });
  return [...slides, { ...joint, ...above, type: 'revolute' }];
}

function anchorToWorld(chains: Chains, joint: Joint): Joint[] {
  if (joint.parent !== null || joint.closesLoop || joint.type === 'fixed' || joint.type === 'free') return [joint];
  const anchor = addCarrier(chains, joint, `${joint.name}_anchor`);
  return [anchorJoint(anchor, chains.jointNames), { ...joint, parent: anchor.name, parentFrame: identityPose() }];
}

/**
 * Makes every tree of joints one that an articulation can hold, through intermediate bodies: a planar joint becomes two
 * slides and a hinge, and a joint that moves against the world hangs from a body that is fixed to it.
 */
export function splitJoints(source: Asset, diagnostics: Diagnostics): Asset {
  const asset = { ...source, bodies: [...source.bodies], filteredPairs: [...source.filteredPairs] };
  const chains = {
    asset,
    bodyNamed: byName(source.bodies),
    linkNames: new UniqueNames([...source.bodies, ...source.frames].map(({ name }) => name)),
    jointNames: takenJointNames(source),
  };
  asset.joints = source.joints
    .flatMap((joint) => anchorToWorld(chains, joint))
    .flatMap((joint) => {
      if (joint.type !== 'planar' || joint.closesLoop) return joint;
      const message = `articulations have no planar joint, so "${joint.name}" became two slides and a hinge`;
      diagnostics.info('not-representable', message, joint.source);
      return splitPlanar(chains, joint);
    });
  return asset;
}

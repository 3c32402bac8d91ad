import { emptyAsset, type Asset, type Body } from '../../../model/asset.js';
import { UniqueNames, withoutUndefined } from '../../../support/collections.js';
import { locationOf } from '../values.js';
import { aimAtTargets } from './aim.js';
import { reportFuseStatic } from './fuse.js';
import { GeomReader } from './geoms.js';
import { readInertial } from './inertial.js';
import { JointReader } from './joints.js';
import { finishMasses, type Weighed } from './masses.js';
import { readOptics } from './optics.js';
import type { BodyScope } from './scope.js';
import { mujocoSettings } from './settings.js';
import { readSites } from './sites.js';
import { readSoftBodies } from './soft-bodies.js';
import type { BodyNode } from './tree.js';

const BODY_DEFAULTS = { gravcomp: 0, sleep: 'auto', simple: 'auto', fuse: 'auto' };

function readBody({ diagnostics }: BodyScope, { spec, worldPose, isMocap }: BodyNode): Body {
  return withoutUndefined({
    name: spec.name,
    source: locationOf(spec),
    pose: worldPose,
    kinematic: isMocap || undefined,
    mujoco: diagnostics.attempt(() => mujocoSettings(spec, BODY_DEFAULTS)),
  });
}

/** MJCF gives frames names of their own, but in an Asset they share those of the bodies. */
function readFrames({ nodes, diagnostics }: BodyScope, asset: Asset, linkNames: UniqueNames): void {
  for (const node of nodes) {
    for (const { spec, frame } of node.all('frame').filter(({ spec }) => spec.name !== '')) {
      if (linkNames.has(spec.name)) {
        const message = `frame "${spec.name}" was applied but not kept, as a body or another frame has its name`;
        diagnostics.info('ignored-element', message, spec, 'Rename it to keep it.');
      } else {
        asset.frames.push({ name: linkNames.claim(spec.name), source: locationOf(spec), body: node.name, pose: frame });
      }
    }
  }
}

/** The kinematic tree and all that rides on it, with the masses that MuJoCo computes. */
export function readBodies(scope: BodyScope): Asset {
  const asset: Asset = { ...emptyAsset(scope.document.name), selfCollision: true };
  const linkNames = new UniqueNames(['world', ...scope.nodes.slice(1).map(({ spec }) => spec.name)]);
  readFrames(scope, asset, linkNames);

  const geomReader = new GeomReader(scope);
  const jointReader = new JointReader(scope, linkNames);
  const weighed: Weighed[] = [];
  for (const node of scope.nodes) {
    const geoms = geomReader.read(node);
    for (const { shape } of geoms) if (shape) asset.shapes.push(shape);
    if (!node.parent) continue;
    const body = readBody(scope, node);
    const { intermediates, joints } = jointReader.read(node, node.parent);
    asset.bodies.push(...intermediates, body);
    asset.joints.push(...joints);
    weighed.push({ node, body, mass: scope.diagnostics.attempt(() => readInertial(node, geoms, scope)) });
  }
  finishMasses(scope, weighed);
  reportFuseStatic(scope);
  return aimAtTargets({ ...asset, sites: readSites(scope), softBodies: readSoftBodies(scope), ...readOptics(scope) });
}

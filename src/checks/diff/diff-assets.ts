import { compose, identityPose, invert, type Pose } from '../../geometry/pose.js';
import type { Asset } from '../../model/asset.js';
import { drawnShapes } from '../../model/drawn-shapes.js';
import { mechanisms, walkTree } from '../../model/tree.js';
import type { DiffOptions } from '../../schemas/diff-options.js';
import { Diagnostics } from '../../support/diagnostics.js';
import { placeAsset } from '../../transforms/place.js';
import { settleMass } from '../../transforms/settle-mass.js';
import { splitCompoundJoints } from '../../transforms/split-compound-joints.js';
import { splitJoints } from '../../transforms/split-joints.js';
import { compareCouplings } from './couplings.js';
import { compareFrames } from './frames.js';
import { JointComparer } from './joints.js';
import { compareMasses } from './masses.js';
import { matchParts } from './match.js';
import { compareParticles } from './particles.js';
import { anatomyOf } from './parts.js';
import { both, Report, type Difference, type Pair } from './report.js';
import { compareAtSamples } from './samples.js';
import { compareShapes } from './shapes.js';
import { compareSoftBodies } from './soft-bodies.js';

/** The base of an asset that is one floating robot and nothing else. */
function floatingBase(asset: Asset): Pose | undefined {
  const all = mechanisms(walkTree(asset));
  const root = all.length === 1 && !asset.shapes.some(({ body }) => body === null) ? all[0][0] : undefined;
  return root && (!root.joint || root.joint.type === 'free') ? root.body.pose : undefined;
}

/** URDF cannot say where a floating robot starts, so one at the origin is moved onto the other. */
function aligned(assets: Pair<Asset>): Pair<Asset> {
  const [here, there] = both(assets, floatingBase);
  const isAtOrigin = (pose: Pose): boolean => JSON.stringify(pose) === JSON.stringify(identityPose());
  if (!here || !there || isAtOrigin(here) === isAtOrigin(there) || assets.some(({ isProp }) => isProp)) return assets;
  return [assets[0], placeAsset(assets[1], compose(here, invert(there)))];
}

/** A link without mass means one that is weighed from its shapes, and so equals what a writer makes of it. */
function asSimulated(asset: Asset): Asset {
  const unheard = new Diagnostics();
  return settleMass(splitJoints(splitCompoundJoints(asset, unheard), unheard), unheard);
}

/** A mesh file shows the colliders of a link that has no visuals. */
export function asDrawn(asset: Asset): Asset {
  return { ...asset, softBodies: [], shapes: drawnShapes(asset).map((shape) => ({ ...shape, visible: true })) };
}

/** How two assets differ in meaning. Frame conventions, merged fixed links and intermediate bodies make no difference. */
export function diffAssets(a: Asset, b: Asset, options: DiffOptions = {}): Difference[] {
  const report = new Report(options);
  const asOne = !report.covers('structure');
  const anatomies = both(aligned([a, b]), (asset) => anatomyOf(asSimulated(asset), asOne));
  const matches = matchParts(anatomies, report);
  const isSameTree = !report.has('structure');
  const totalMass = a.bodies.reduce((sum, { inertial }) => sum + (inertial?.mass ?? 0), 0);

  const joints = new JointComparer(anatomies, report);
  for (const parts of matches) {
    const [here, there] = both(parts, ({ joint }) => joint);
    if (here && there) joints.compare([here, there]);
    // With a base fixed in one and free in the other, that is the difference, and not what the world then holds.
    if (!isSameTree && parts[0] === anatomies[0].parts[0]) continue;
    compareMasses(parts, totalMass, report);
    compareShapes(parts, report);
  }
  compareSoftBodies(anatomies, matches, report);
  compareParticles(
    both(anatomies, ({ asset }) => asset),
    report,
  );
  if (asOne) return report.differences;
  compareFrames(anatomies, matches, report);
  compareCouplings(anatomies, matches, joints, report);
  if (report.covers('poses') && !report.has('structure', 'poses')) {
    compareAtSamples(anatomies, matches, { count: options.samples ?? 20, seed: options.seed ?? 0 }, report);
  }
  return report.differences;
}

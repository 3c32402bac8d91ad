// Joints and parts that each agree within the tolerances can still add up to a robot that does not.
import { compose, invert, transformPoint } from '../../geometry/pose.js';
import type { Vec3 } from '../../geometry/vector.js';
import type { Asset } from '../../model/asset.js';
import { couplings, jointSpace, type JointSpace } from '../../model/joint-space-inertia.js';
import { isAxisJoint } from '../../model/joint.js';
import { forwardKinematics } from '../../model/kinematics.js';
import { lookUp } from '../../support/collections.js';
import type { Anatomy, Part } from './parts.js';
import { both, type Pair, type Report } from './report.js';

/** Park and Miller's generator. */
function seededRandom(seed: number): () => number {
  const modulus = 2 ** 31 - 1;
  let state = ((seed + 1) * 16_807) % modulus || 1;
  return () => (state = (state * 48_271) % modulus) / modulus;
}

function samplePositions({ joints }: Asset, random: () => number): Map<string, number> {
  return new Map(
    joints.filter(isAxisJoint).map(({ name, type, ...limits }) => {
      const span = type === 'revolute' ? Math.PI : 1;
      const [lower, upper] = [Math.max(limits.lower ?? -span, -span), Math.min(limits.upper ?? span, span)];
      return [name, lower + random() * (upper - lower)];
    }),
  );
}

function posed(asset: Asset, positions: ReadonlyMap<string, number>): Asset {
  const poses = forwardKinematics(asset, positions);
  return { ...asset, bodies: asset.bodies.map((body) => ({ ...body, pose: lookUp(poses, body.name) })) };
}

/** The index of each revolute and prismatic joint, by its name. */
function axisIndices({ motions }: JointSpace): Map<string, number> {
  return new Map(motions.flatMap(({ joint }, index) => (joint && isAxisJoint(joint) ? [[joint.name, index]] : [])));
}

/** Between revolute and prismatic joints of equal trees. Armature is compared on its own. */
function compareMassMatrices(assets: Pair<Asset>, where: string, report: Report): boolean {
  const spaces = both(assets, jointSpace);
  for (const { motions } of spaces) for (const motion of motions) motion.armature = 0;
  const [here, there] = both(spaces, couplings);
  const [rows, otherRows] = both(spaces, axisIndices);
  const { motions } = spaces[0];
  const { relative } = report.tolerance;
  const parents = Int32Array.from(motions, ({ parent }) => parent);
  const names = motions.map(({ joint }) => (joint && isAxisJoint(joint) ? joint.name : undefined));
  const partners = Int32Array.from(names, (name) => (name === undefined ? -1 : (otherRows.get(name) ?? -1)));
  const roots = Float64Array.from(motions, (_, index) => Math.sqrt(Math.abs(here(index, index))));
  const least = 0.1 * [...rows.values()].reduce((most, index) => Math.max(most, roots[index] ** 2), 0);

  for (const [name, row] of rows) {
    for (let column = row; column >= 0; column = parents[column]) {
      const columnName = names[column];
      if (columnName === undefined) continue;
      const value = here(row, column);
      const other = partners[row] < 0 || partners[column] < 0 ? NaN : there(partners[row], partners[column]);
      // An entry cannot exceed the mean of its two diagonal ones, and slivers of mass show beside the smallest.
      const floor = relative * Math.max(roots[row] * roots[column], least);
      if (Math.abs(value - other) <= floor) continue;
      const entry = `entry ("${name}", "${columnName}") ${where}`;
      const values = [value, Number.isNaN(other) ? undefined : other] as const;
      if (!report.amount(['mass', 'the mass matrix', entry], values, floor)) return false;
    }
  }
  return true;
}

function comparePoses(
  anatomies: Pair<Anatomy>,
  assets: Pair<Asset>,
  parts: [Part, Part][],
  where: string,
  report: Report,
): boolean {
  const moved = both(assets, ({ bodies }) => new Map(bodies.map(({ name, pose }) => [name, pose])));
  return parts.every((pair) => {
    const probe = pair[0].bodies[0].pose.position;
    const [a, b] = pair.map(({ bodies: [{ name }] }, side): Vec3 =>
      transformPoint(compose(lookUp(moved[side], name), invert(anatomies[side].poseOf(name))), probe),
    );
    return report.point(['poses', pair[0].label, `position ${where}`], [a, b]);
  });
}

/** Compares poses and the mass matrix at seeded joint positions, up to the first that differs. */
export function compareAtSamples(
  anatomies: Pair<Anatomy>,
  matches: ReadonlyMap<Part, Part>,
  { count, seed }: { count: number; seed: number },
  report: Report,
): void {
  const random = seededRandom(seed);
  const moving = [...matches].filter(([{ joint }]) => joint);
  const checksMass = report.covers('mass') && !report.has('mass');
  for (let sample = 1; sample <= count && moving.length > 0; sample++) {
    const positions = samplePositions(anatomies[0].asset, random);
    const assets = both(anatomies, ({ asset }) => posed(asset, positions));
    const where = `at sample ${sample}`;
    if (!comparePoses(anatomies, assets, moving, where, report)) return;
    if (checksMass && !compareMassMatrices(assets, where, report)) return;
  }
}

// Joints and parts that each agree within the tolerances can still add up to a robot that does not.
import { compose, invert, transformPoint } from '../../geometry/pose.js';
import type { Vec3 } from '../../geometry/vector.js';
import type { Asset } from '../../model/asset.js';
import { chainOf, jointSpace, massMatrix } from '../../model/joint-space-inertia.js';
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

/** Between revolute and prismatic joints, by their names. Armature is compared on its own. */
function massEntries(asset: Asset): Map<string, Map<string, number>> {
  const space = jointSpace(asset);
  const nameAt = (index: number): string | undefined => {
    const { joint } = space.motions[index];
    return joint && isAxisJoint(joint) ? joint.name : undefined;
  };
  const rows = new Map<string, Map<string, number>>();
  massMatrix(space).forEach((row, index) => {
    const name = nameAt(index);
    if (name === undefined) return;
    row[0] -= space.motions[index].armature;
    const entries = chainOf(space, index).map((column, step) => [nameAt(column) ?? '', row[step]] as const);
    rows.set(name, new Map(entries.filter(([other]) => other !== '')));
  });
  return rows;
}

function compareMassMatrices(assets: Pair<Asset>, where: string, report: Report): boolean {
  const [first, second] = both(assets, massEntries);
  const diagonal = (name: string): number => Math.abs(lookUp(lookUp(first, name), name));
  const largest = [...first.keys()].reduce((most, name) => Math.max(most, diagonal(name)), 0);
  // An entry cannot exceed the mean of its two diagonal ones, and slivers of mass show beside the smallest.
  const floorOf = (row: string, column: string): number =>
    report.tolerance.relative * Math.max(Math.sqrt(diagonal(row) * diagonal(column)), 0.1 * largest);
  return [...first].every(([row, entries]) =>
    [...entries].every(([column, value]) =>
      report.amount(
        ['mass', 'the mass matrix', `entry ("${row}", "${column}") ${where}`],
        [value, second.get(row)?.get(column)],
        floorOf(row, column),
      ),
    ),
  );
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

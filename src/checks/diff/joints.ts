import { compose, invert, rotate, type Pose } from '../../geometry/pose.js';
import { dot, scale, subtract, type Vec3 } from '../../geometry/vector.js';
import { fromFirstLeader, isAxisJoint, type AxisJoint, type D6Axis, type Dof, type Joint } from '../../model/joint.js';
import { byName } from '../../support/collections.js';
import type { Anatomy } from './parts.js';
import { both, type Pair, type Report } from './report.js';

const D6_AXES: D6Axis[] = ['transX', 'transY', 'transZ', 'rotX', 'rotY', 'rotZ'];
// Smaller than any gain or limit that is meant, and larger than what rounding leaves of a zero.
const NOISE = 1e-9;

function compareDofs(element: string, dofs: Pair<Dof>, report: Report): void {
  const near = report.tolerance.position;
  report.amount(
    ['limits', element, 'lower limit'],
    both(dofs, ({ lower }) => lower),
    near,
  );
  report.amount(
    ['limits', element, 'upper limit'],
    both(dofs, ({ upper }) => upper),
    near,
  );
  report.amount(
    ['limits', element, 'effort limit'],
    both(dofs, ({ effortLimit }) => effortLimit),
  );
  report.amount(
    ['velocityLimits', element, 'velocity limit'],
    both(dofs, ({ velocityLimit }) => velocityLimit),
  );
  for (const key of ['damping', 'friction'] as const) {
    report.amount(
      ['damping', element, key],
      both(dofs, (dof) => dof[key] ?? 0),
      NOISE,
    );
  }
  report.amount(
    ['armature', element, 'armature'],
    both(dofs, ({ armature }) => armature ?? 0),
    NOISE,
  );
  const springs = both(dofs, ({ spring }) => spring?.stiffness ?? 0);
  if (report.amount(['springs', element, 'spring stiffness'], springs, NOISE) && springs[0] > 0) {
    report.amount(
      ['springs', element, 'spring rest position'],
      both(dofs, ({ spring }) => spring?.restPosition ?? 0),
      near,
    );
  }
  for (const [gain, target] of [
    ['stiffness', 'targetPosition'],
    ['damping', 'targetVelocity'],
  ] as const) {
    const gains = both(dofs, ({ drive }) => drive?.[gain] ?? 0);
    if (!report.amount(['drives', element, `drive ${gain}`], gains, NOISE) || gains[0] === 0) continue;
    const quantity = gain === 'stiffness' ? 'target position' : 'target velocity';
    report.amount(
      ['drives', element, quantity],
      both(dofs, ({ drive }) => drive?.[target] ?? 0),
      near,
    );
  }
  if (dofs.every(({ drive }) => drive?.stiffness || drive?.damping)) {
    report.same(
      ['drives', element, 'drive type'],
      both(dofs, ({ drive }) => drive?.type),
    );
  }
}

/** A follower's limits mean nothing where its leader cannot take it, and some engines need them all the same. */
function asFollower(joint: AxisJoint, joints: ReadonlyMap<string, AxisJoint>): AxisJoint {
  if (!joint.mimic) return joint;
  const mimic = fromFirstLeader(joint.mimic, joints);
  const { lower = -Infinity, upper = Infinity } = joints.get(mimic.leader) ?? {};
  const reach = [lower, upper].map((position) => mimic.multiplier * position + mimic.offset);
  const margin = 1e-3;
  return {
    ...joint,
    mimic,
    lower: (joint.lower ?? -Infinity) < Math.min(...reach) - margin ? undefined : joint.lower,
    upper: (joint.upper ?? Infinity) > Math.max(...reach) + margin ? undefined : joint.upper,
  };
}

/** Compares joints by where they are and what they do in the asset's frame, however their own frames are turned. */
export class JointComparer {
  private readonly axisJoints: Pair<Map<string, AxisJoint>>;

  constructor(
    private readonly anatomies: Pair<Anatomy>,
    private readonly report: Report,
  ) {
    this.axisJoints = both(anatomies, ({ asset }) => byName(asset.joints.filter(isAxisJoint)));
  }

  compare(joints: Pair<Joint>): void {
    const { report } = this;
    const [a, b] = joints;
    const element = `joint "${a.name}"`;
    const aspect = a.closesLoop ? 'loops' : 'poses';
    if (!report.same([a.closesLoop ? aspect : 'structure', element, 'type'], [a.type, b.type])) return;
    const frames = [this.frameOf(0, a, 'child'), this.frameOf(1, b, 'child')] as const;
    if (isAxisJoint(a) && isAxisJoint(b)) return this.compareAxes(element, [a, b], frames);
    if (a.type === 'fixed') return this.compareWelds(element, joints);

    if (a.closesLoop) {
      // The two ends of a loop joint need not meet as modelled, and either may be called the parent.
      const ends = ([a, b] as const).map((joint, side) =>
        (['parent', 'child'] as const).map((end) => this.frameOf(side, joint, end).position),
      );
      const gap = (x: Vec3, y: Vec3): number => dot(subtract(x, y), subtract(x, y));
      if (gap(ends[0][0], ends[1][1]) < gap(ends[0][0], ends[1][0])) ends[1].reverse();
      if (report.point([aspect, element, 'anchor'], [ends[0][0], ends[1][0]])) {
        report.point([aspect, element, 'second anchor'], [ends[0][1], ends[1][1]]);
      }
    } else {
      report.point(
        [aspect, element, 'anchor'],
        both(frames, ({ position }) => position),
      );
    }
    if (a.type === 'd6' && b.type === 'd6') this.compareD6(element, [a.axes, b.axes], frames);
    else compareDofs(element, [a, b] as Pair<Dof>, report);
  }

  private frameOf(side: number, joint: Joint, end: 'parent' | 'child'): Pose {
    return compose(this.anatomies[side].poseOf(joint[end]), joint[`${end}Frame`]);
  }

  private compareAxes(element: string, given: Pair<AxisJoint>, frames: Pair<Pose>): void {
    const { report } = this;
    const joints = [asFollower(given[0], this.axisJoints[0]), asFollower(given[1], this.axisJoints[1])] as const;
    const axes = [rotate(frames[0].rotation, joints[0].axis), rotate(frames[1].rotation, joints[1].axis)] as const;
    report.direction(['poses', element, 'axis'], axes);
    if (joints[0].type === 'revolute') {
      // Any point of its axis serves a hinge, so the second one's is the nearest to the first's.
      const [here, there] = both(frames, ({ position }) => position);
      const nearest = subtract(there, scale(axes[1], dot(subtract(there, here), axes[1])));
      report.point(['poses', element, 'anchor'], [here, nearest]);
    }
    compareDofs(element, joints, report);
    const mimics = both(joints, ({ mimic }) => mimic);
    if (
      !report.same(
        ['mimics', element, 'leader'],
        both(mimics, (mimic) => mimic?.leader),
      )
    )
      return;
    for (const term of ['multiplier', 'offset'] as const) {
      report.amount(
        ['mimics', element, `mimic ${term}`],
        both(mimics, (mimic) => mimic?.[term]),
        report.tolerance.position,
      );
    }
  }

  /** A weld is the motion that would close it, which is none if it holds as modelled. */
  private compareWelds(element: string, joints: Pair<Joint>): void {
    const [first, second] = joints.map((joint, side) =>
      compose(this.frameOf(side, joint, 'parent'), invert(this.frameOf(side, joint, 'child'))),
    );
    const other = joints[0].child === joints[1].parent ? invert(second) : second;
    this.report.point(['loops', element, 'offset'], [first.position, other.position]);
    this.report.rotation(['loops', element, 'turn'], [first.rotation, other.rotation]);
  }

  private compareD6(element: string, axes: Pair<Partial<Record<D6Axis, Dof>>>, frames: Pair<Pose>): void {
    this.report.rotation(
      ['poses', element, 'frame'],
      both(frames, ({ rotation }) => rotation),
    );
    for (const axis of D6_AXES) {
      const [a, b] = both(axes, (dofs) => dofs[axis]);
      if (a && b) compareDofs(`${axis} of ${element}`, [a, b], this.report);
      else
        this.report.same(
          ['structure', element, axis],
          both([a, b], (dof) => (dof ? 'free' : 'locked')),
        );
    }
  }
}

// A semi-implicit Euler step h is stable if, and only if, M + h(Ci − Ce)/2 − h²K/4 is positive definite. M is the mass
// matrix, K the stiffness, and Ci and Ce the damping that is integrated implicitly and explicitly.
import { articulation, mobilities, type Articulated } from '../../model/articulated-inertia.js';
import type { Asset } from '../../model/asset.js';
import { jointSpace, type JointSpace } from '../../model/joint-space-inertia.js';
import { isAxisJoint, type Dof, type Joint } from '../../model/joint.js';
import { groupBy } from '../../support/collections.js';
import { Diagnostics } from '../../support/diagnostics.js';
import { settleMass } from '../../transforms/settle-mass.js';
import { about, brief, type Finding } from './finding.js';
import type { Subject } from './subject.js';

// How far the stable region of the classic Runge-Kutta method reaches: at its nearest, along the real axis, and at its farthest.
const [RK4_LEAST, RK4_REAL, RK4_MOST] = [2.61, 2.785, 2.96];
// Each takes a search of its own, and a long chain may have hundreds.
const MOST_COUPLED_CULPRITS = 16;
const D6_AXES = ['transX', 'transY', 'transZ', 'rotX', 'rotY', 'rotZ'] as const;
const CONSEQUENCES = {
  mujoco: { where: '', milder: undefined },
  unknown: { where: ' in MuJoCo and other engines with explicit springs', milder: 'warning' },
  physx: { where: ' outside PhysX, whose drives are implicit', milder: 'info' },
} as const;

/** Of one degree of freedom. */
interface Gains {
  index: number;
  joint: Joint;
  stiffness: number;
  driveDamping: number;
  passiveDamping: number;
}

/** The inertia that some gains take from the diagonal at a step. It is negative where they add some. */
type Demand = (gains: Gains, step: number) => number;

/** The asset's own, or the one that it gets as MJCF. */
function integratorOf({ scene, actuators, joints }: Asset): string {
  const hasForeignDrives = actuators.length === 0 && joints.some((joint) => 'drive' in joint && joint.drive?.damping);
  return String(scene?.mujoco?.integrator ?? (hasForeignDrives || !scene?.mujoco ? 'implicitfast' : 'Euler'));
}

/** The conditions for a stable step. RK4's two enclose its stable region, so what fails one is unstable. */
function demandsOf(asset: Asset): Demand[] {
  const integrator = integratorOf(asset);
  if (integrator === 'discrete') return [];
  if (integrator === 'RK4') {
    return [
      ({ stiffness }, step) => stiffness * (step / RK4_MOST) ** 2,
      ({ stiffness, driveDamping, passiveDamping }, step) =>
        ((driveDamping + passiveDamping) * step) / RK4_REAL - stiffness * (step / RK4_REAL) ** 2,
    ];
  }
  const driveSign = integrator === 'Euler' ? 1 : -1;
  const passiveSign = integrator === 'Euler' && asset.scene?.mujoco?.['flag:eulerdamp'] === false ? 1 : -1;
  return [
    ({ stiffness, driveDamping, passiveDamping }, step) =>
      (stiffness * step ** 2) / 4 + (step * (driveSign * driveDamping + passiveSign * passiveDamping)) / 2,
  ];
}

function dofsOf(joint: Joint, count: number): Dof[] {
  if (joint.type === 'd6') return D6_AXES.flatMap((axis) => joint.axes[axis] ?? []);
  return isAxisJoint(joint) || joint.type === 'ball' ? new Array<Dof>(count).fill(joint) : [];
}

/** An asset's inertia and gains, at its modelled pose. */
class Mechanism {
  readonly gains: Gains[] = [];
  private readonly space: JointSpace;
  private readonly factorize: (added: ArrayLike<number>) => Articulated;
  /** What mimics add to the diagonal of the mass matrix. */
  private readonly borrowed: Float64Array;

  constructor(
    asset: Asset,
    private readonly demand: Demand,
  ) {
    this.space = jointSpace(asset);
    this.factorize = articulation(this.space);
    this.borrowed = new Float64Array(this.space.motions.length);
    const mobility = mobilities(this.space, this.factorize(this.borrowed));
    const inertiaAt = (index: number): number => 1 / mobility[index];
    const isOn = (flag: string): number => Number(asset.scene?.mujoco?.[`flag:${flag}`] !== false);
    const { motions } = this.space;
    const indexOf = new Map(motions.map(({ joint }, index) => [joint?.name, index]));

    for (const [joint, indices] of groupBy(motions.keys(), (index) => motions[index].joint)) {
      if (!joint) continue;
      dofsOf(joint, indices.length).forEach(({ drive, spring, damping = 0 }, at) => {
        const index = indices[at];
        const factor = drive?.type === 'acceleration' ? inertiaAt(index) : 1;
        const stiffness = factor * (drive?.stiffness ?? 0) + isOn('spring') * (spring?.stiffness ?? 0);
        const [driveDamping, passiveDamping] = [factor * (drive?.damping ?? 0), isOn('damper') * damping];
        this.gains.push({ index, joint, stiffness, driveDamping, passiveDamping });
      });
      // A mimic and its leader each move the other's inertia too.
      const mimic = isAxisJoint(joint) ? joint.mimic : undefined;
      const leader = mimic && indexOf.get(mimic.leader);
      if (!mimic?.multiplier || leader === undefined) continue;
      this.borrowed[leader] += inertiaAt(indices[0]) * mimic.multiplier ** 2;
      this.borrowed[indices[0]] += inertiaAt(leader) / mimic.multiplier ** 2;
    }
  }

  /** With all that steadies the joints, but only the demands of `active`. */
  private factorsAt(step: number, active: ReadonlySet<Gains>): Articulated {
    const added = this.borrowed.slice();
    for (const gains of this.gains) {
      const demand = this.demand(gains, step);
      if (demand < 0 || active.has(gains)) added[gains.index] -= demand;
    }
    return this.factorize(added);
  }

  isStable(step: number, active: readonly Gains[] = this.gains): boolean {
    return this.factorsAt(step, new Set(active)).pivots.every((pivot) => pivot > 0);
  }

  /** Those that are unstable alone, then the most demanding of the others until what remains is stable. */
  culprits(step: number): Gains[] {
    const mobility = mobilities(this.space, this.factorsAt(step, new Set()));
    const shares = this.gains
      .map((gains) => ({ gains, share: this.demand(gains, step) * mobility[gains.index] }))
      .filter(({ share }) => share > 0)
      .sort((a, b) => a.share - b.share);
    const suspects = shares.filter(({ share }) => share < 1).map(({ gains }) => gains);
    const cleared = new Set(suspects);
    while (suspects.length - cleared.size < MOST_COUPLED_CULPRITS && !this.isStable(step, [...cleared])) {
      const order = [...cleared];
      let [stable, unstable] = [0, order.length];
      while (unstable - stable > 1) {
        const middle = (stable + unstable) >> 1;
        if (this.isStable(step, order.slice(0, middle))) stable = middle;
        else unstable = middle;
      }
      cleared.delete(order[stable]);
    }
    return shares
      .map(({ gains }) => gains)
      .filter((gains) => !cleared.has(gains))
      .sort((a, b) => a.index - b.index);
  }

  longestStableStep(unstableStep: number): number {
    let [stable, unstable] = [unstableStep * 1e-12, unstableStep];
    while (unstable > stable * 1.001) {
      const middle = Math.sqrt(stable * unstable);
      if (this.isStable(middle)) stable = middle;
      else unstable = middle;
    }
    return stable;
  }
}

function roundedDown(value: number): number {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 1);
  return Math.floor(value / unit) * unit;
}

function hasGains(joint: Joint): boolean {
  return dofsOf(joint, 1).some(({ drive, spring, damping }) => drive ?? spring ?? damping);
}

export function findUnstableGains({ converted: { asset }, timeStep, engine }: Subject): Finding[] {
  if (!asset.joints.some(hasGains)) return [];
  // With the masses that an output gets, since the matrix of a massless link is singular.
  const settled = settleMass(asset, new Diagnostics());
  const unstable = demandsOf(asset)
    .map((demand) => new Mechanism(settled, demand))
    // An impossible inertia has a rule of its own, and leaves nothing to judge gains by.
    .filter((mechanism) => !mechanism.isStable(timeStep) && mechanism.isStable(timeStep, []));
  if (unstable.length === 0) return [];

  const margin = integratorOf(asset) === 'RK4' ? RK4_LEAST / RK4_MOST : 1;
  const longest = roundedDown(margin * Math.min(...unstable.map((mechanism) => mechanism.longestStableStep(timeStep))));
  const culprits = unstable.flatMap((mechanism) => mechanism.culprits(timeStep));
  const { where, milder } = CONSEQUENCES[engine ?? 'unknown'];
  const implicit = ['Euler', 'RK4'].includes(integratorOf(asset)) ? ', try integrator="implicitfast"' : '';
  const hint = `Lower the gains, add armature${implicit}, or use a step of at most ${brief(longest)} s.`;
  return [...groupBy(culprits, ({ joint }) => joint)].map(([joint, [gains]]) => {
    const values = `stiffness ${brief(gains.stiffness)} and damping ${brief(gains.driveDamping + gains.passiveDamping)}`;
    return {
      ...about('joint', joint, `has ${values}, which are unstable at a step of ${brief(timeStep)} s${where}`),
      hint,
      milder,
    };
  });
}

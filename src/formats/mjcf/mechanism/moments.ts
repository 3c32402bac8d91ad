import { rotate, type Pose } from '../../../geometry/pose.js';
import { add, cross, dot, norm, scale, subtract, type Vec3 } from '../../../geometry/vector.js';
import { chainOf, velocityAt, type JointSpace } from '../../../model/joint-space-inertia.js';
import type { Actuator, Tendon } from '../../../model/mechanism.js';
import { lookUp } from '../../../support/collections.js';
import { worldPose, type References } from './references.js';
import { wrapPoints } from './wrap.js';

/** By the index of a degree of freedom, the effort that a unit of force gives it in the modelled pose. */
export type Moments = Map<number, number>;

/** A place on a body, in the asset's frame. */
type Spot = Pose & { body: string | null };

const ZERO: Vec3 = [0, 0, 0];

/** Adds up what forces on bodies and joints do to each degree of freedom. */
class Loading {
  readonly moments: Moments = new Map();

  constructor(
    private readonly space: JointSpace,
    readonly references: References,
  ) {}

  site(name: string): Spot {
    const site = lookUp(this.references.sites.items, name);
    return { ...worldPose(site, this.references), body: site.body };
  }

  chain({ body }: Spot): number[] {
    return body === null ? [] : chainOf(this.space, this.space.lastMotion.get(body) ?? -1);
  }

  push(spot: Spot, force: Vec3, torque: Vec3 = ZERO, skipped: readonly number[] = []): void {
    const shared = new Set(skipped);
    for (const index of this.chain(spot)) {
      const motion = this.space.motions[index];
      if (!shared.has(index))
        this.add(index, dot(velocityAt(motion, spot.position), force) + dot(motion.angular, torque));
    }
  }

  pushJoint(name: string, efforts: readonly number[]): void {
    const joint = lookUp(this.references.joints.items, name);
    const { motions, lastMotion } = this.space;
    const own: number[] = [];
    for (
      let index = lastMotion.get(joint.child) ?? -1;
      motions[index]?.joint === joint;
      index = motions[index].parent
    ) {
      own.unshift(index);
    }
    own.forEach((index, axis) => this.add(index, efforts[axis] ?? 0));
  }

  private add(index: number, effort: number): void {
    this.moments.set(index, (this.moments.get(index) ?? 0) + effort);
  }
}

function pullTendon(loading: Loading, { path }: Tendon, tension: number): void {
  let share = tension;
  let last: Spot | undefined;
  const runTo = (spot: Spot): void => {
    const span = last ? subtract(spot.position, last.position) : ZERO;
    if (last && last.body !== spot.body && norm(span) > 0) {
      loading.push(spot, scale(span, share / norm(span)));
      loading.push(last, scale(span, -share / norm(span)));
    }
    last = spot;
  };
  for (const [index, step] of path.entries()) {
    const next = path.at(index + 1);
    if (step.type === 'joint') loading.pushJoint(step.joint, [tension * step.coefficient]);
    else if (step.type === 'site') runTo(loading.site(step.site));
    else if (step.type === 'pulley') [share, last] = [tension / step.divisor, undefined];
    else if (last && next?.type === 'site') {
      const shape = lookUp(loading.references.shapes.items, step.shape);
      if (shape.geometry.type !== 'sphere' && shape.geometry.type !== 'cylinder') continue;
      const pose = worldPose(shape, loading.references);
      const side = step.sideSite === undefined ? undefined : loading.site(step.sideSite).position;
      for (const position of wrapPoints(shape.geometry, pose, [
        last.position,
        loading.site(next.site).position,
        side,
      ])) {
        runTo({ ...pose, position, body: shape.body });
      }
    }
  }
}

/** The length is how far along its axis the slider must go for the rod to reach the crank. */
function pushCrank(loading: Loading, crank: Spot, slider: Spot, rod: number, gear: number): void {
  const axis = rotate(slider.rotation, [0, 0, 1]);
  const span = subtract(crank.position, slider.position);
  const along = dot(span, axis);
  const slack = Math.sqrt(along ** 2 + rod ** 2 - dot(span, span));
  const weight = gear * (slack > 0 ? 1 - along / slack : 1);
  const force = add(scale(axis, weight), slack > 0 ? scale(span, gear / slack) : ZERO);
  loading.push(crank, force);
  loading.push(slider, scale(force, -1), cross(axis, scale(span, weight)));
}

export function tendonMoments(tendon: Tendon, space: JointSpace, references: References): Moments {
  const loading = new Loading(space, references);
  pullTendon(loading, tendon, 1);
  return loading.moments;
}

/** Of an orientation servo, those about its first axis. An adhesion actuator has none until something touches. */
export function actuatorMoments(
  { target, secondSite, mujoco }: Actuator,
  gear: readonly number[],
  space: JointSpace,
  references: References,
): Moments {
  const loading = new Loading(space, references);
  const [force, torque] = [gear.slice(0, 3), gear.slice(3)] as Vec3[];
  if (target.type === 'tendon') pullTendon(loading, lookUp(references.tendons.items, target.name), gear[0]);
  if (target.type === 'joint') {
    const { type, child } = lookUp(references.joints.items, target.name);
    const [x, y, z, w] = lookUp(references.bodies, child).pose.rotation;
    const turning = type === 'free' && mujoco?.jointinparent ? rotate([x, y, z, -w], torque) : torque;
    loading.pushJoint(target.name, [...force, ...turning]);
  }
  if (target.type !== 'site') return loading.moments;

  const site = loading.site(target.name);
  const other = secondSite && loading.site(secondSite.name);
  if (other && secondSite.role === 'slider') {
    pushCrank(loading, site, other, Number(mujoco?.cranklength), gear[0]);
  } else {
    const { rotation } = other ?? site;
    const wrench = [rotate(rotation, force), rotate(rotation, torque)];
    loading.push(site, wrench[0], wrench[1], other && loading.chain(other));
    if (other) loading.push(other, scale(wrench[0], -1), scale(wrench[1], -1), loading.chain(site));
  }
  return loading.moments;
}

// Two links turn alike about every axis if they are welded or slide, and about all but its own if a hinge joins them.
// So some inertia can move between them without changing the dynamics (Gautier and Khalil, "Direct calculation of
// minimum set of inertial parameters of serial robots", 1990). Amounts that make every inertia possible are found by
// the relaxation method of Motzkin and Schoenberg (1954).
import { addTensors, pointInertia, rotateTensor, scaleTensor, type Tensor } from '../../../geometry/inertia.js';
import { conjugate, rotate } from '../../../geometry/pose.js';
import { principalAxes } from '../../../geometry/principal-axes.js';
import { dot, type Vec3 } from '../../../geometry/vector.js';
import { groupBy, lookUp, mapValues, remember } from '../../../support/collections.js';
import type { Link } from './links.js';

/** A link that can give inertia: that of a rod along `axis`, or of any rod if there is none. */
interface Donor {
  link: Link;
  axis?: Vec3;
}

/** A shortfall within single precision, as a share of the largest moment. */
export const ROUNDING = 1e-6;
const OVERSHOOT = 1.5;
const MOST_STEPS = 2000;

const sizeOf = ([xx, yy, zz]: Tensor): number => Math.abs(xx) + Math.abs(yy) + Math.abs(zz);

/** How much a rod along which axis the inertia lacks to be that of a real object. */
function shortfallOf(inertia: Tensor): { amount: number; axis: Vec3 } | undefined {
  const { moments, rotation } = principalAxes(inertia);
  const most = Math.max(...moments);
  const amount = most - (moments[0] + moments[1] + moments[2]) / 2;
  const axis = moments.map((_, index) => Number(index === moments.indexOf(most))) as Vec3;
  return amount > ROUNDING * Math.abs(most) ? { amount, axis: rotate(rotation, axis) } : undefined;
}

/** Each link is tied to the largest that it is welded to, and those are tied across their joints. */
function findDonors(inertias: ReadonlyMap<Link, Tensor>, crossesJoints: boolean): Map<Link, Donor[]> {
  const donors = new Map<Link, Donor[]>();
  const tie = (first: Link, second: Link, axis?: Vec3): void => {
    remember(donors, first, () => []).push({ link: second, axis });
    remember(donors, second, () => []).push({ link: first, axis });
  };
  const welds = groupBy(inertias.keys(), ({ weld }) => weld);
  for (const members of welds.values())
    members.sort((a, b) => sizeOf(lookUp(inertias, b)) - sizeOf(lookUp(inertias, a)));
  for (const [{ parent, joints, worldPose }, [host, ...guests]] of welds) {
    for (const guest of guests) tie(host, guest);
    const above = parent && welds.get(parent.weld)?.[0];
    if (!crossesJoints || !above) continue;
    const turning = joints.filter(({ joint }) => joint?.type !== 'prismatic');
    const { joint, frame } = turning.at(0) ?? {};
    if (!frame) tie(host, above);
    else if (turning.length === 1 && joint?.type === 'revolute') {
      tie(host, above, rotate(worldPose.rotation, rotate(frame.rotation, joint.axis)));
    }
  }
  return donors;
}

/** In the world's axes. Undefined if no sharing was found that makes them all possible. */
function relax(given: ReadonlyMap<Link, Tensor>, donors: ReadonlyMap<Link, Donor[]>): Map<Link, Tensor> | undefined {
  const inertias = new Map(given);
  const pending = new Set(given.keys());
  let steps = 0;
  for (const link of pending) {
    pending.delete(link);
    const lack = shortfallOf(lookUp(inertias, link));
    if (!lack) continue;
    // Larger donors give more.
    const offers = (donors.get(link) ?? []).map(({ link: donor, axis = lack.axis }) => {
      const use = dot(axis, lack.axis) ** 2;
      return { donor, axis, use, share: use * Math.min(sizeOf(lookUp(given, donor)), sizeOf(lookUp(given, link))) };
    });
    const worth = offers.reduce((sum, { use, share }) => sum + use * share, 0);
    if (!(worth > ROUNDING * sizeOf(lookUp(given, link))) || ++steps > MOST_STEPS) return undefined;
    for (const { donor, axis, share } of offers) {
      const rod = pointInertia((OVERSHOOT * lack.amount * share) / worth, axis);
      inertias.set(link, addTensors(lookUp(inertias, link), rod));
      inertias.set(donor, addTensors(lookUp(inertias, donor), scaleTensor(rod, -1)));
      pending.add(donor);
    }
    pending.add(link);
  }
  return inertias;
}

/** New inertias for those links of one robot that have to change, so that all are possible and it moves as before. */
export function shareInertia(links: readonly Link[]): Map<Link, Tensor> {
  const given = new Map<Link, Tensor>();
  for (const link of links)
    if (link.inertial) given.set(link, rotateTensor(link.inertial.inertia, link.worldPose.rotation));
  const shared = relax(given, findDonors(given, false)) ?? relax(given, findDonors(given, true));
  const changed = [...(shared ?? [])].filter(([link, inertia]) => inertia !== given.get(link));
  return mapValues(new Map(changed), (inertia, { worldPose }) => rotateTensor(inertia, conjugate(worldPose.rotation)));
}

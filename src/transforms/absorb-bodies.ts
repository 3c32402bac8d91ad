import { combineMasses, transformMass } from '../geometry/inertia.js';
import { compose, type Pose } from '../geometry/pose.js';
import { mapAttached, type Asset, type Body, type Frame } from '../model/asset.js';
import type { Attached } from '../model/element.js';
import type { Joint } from '../model/joint.js';
import { childInParent } from '../model/kinematics.js';
import { walkTree } from '../model/tree.js';
import { groupBy, withoutUndefined } from '../support/collections.js';

/** Where an absorbed body ends up. */
interface Seat {
  body: Body;
  host: string;
  pose: Pose;
}

function findSeats(asset: Asset, absorbs: (body: Body) => boolean): Map<string | null, Seat> {
  const seats = new Map<string | null, Seat>();
  for (const { body, joint, parent } of walkTree(asset)) {
    if (!parent || joint?.type !== 'fixed' || body.keep || !absorbs(body)) continue;
    // One body has one share of its weight compensated.
    if (body.inertial && body.mujoco?.gravcomp !== parent.body.mujoco?.gravcomp) continue;
    const above = seats.get(parent.body.name);
    const pose = childInParent(joint);
    seats.set(body.name, {
      body,
      host: above?.host ?? parent.body.name,
      pose: above ? compose(above.pose, pose) : pose,
    });
  }
  return seats;
}

function reseatJoint(joint: Joint, seats: ReadonlyMap<string | null, Seat>): Joint[] {
  const parent = seats.get(joint.parent);
  const child = seats.get(joint.child);
  if (child && !joint.closesLoop) return [];
  const moved = {
    ...joint,
    ...(parent && { parent: parent.host, parentFrame: compose(parent.pose, joint.parentFrame) }),
    ...(child && { child: child.host, childFrame: compose(child.pose, joint.childFrame) }),
  };
  // A loop joint within one rigid body constrains nothing.
  return moved.parent === moved.child ? [] : [moved];
}

/**
 * Makes each chosen body that hangs from another by a fixed joint part of that body, and leaves a frame in its place.
 * Nothing moves, and mass, centre of mass and inertia are kept exactly. Bodies marked `keep` stay.
 */
export function absorbBodies(asset: Asset, absorbs: (body: Body) => boolean): Asset {
  const seats = findSeats(asset, absorbs);
  const guests = groupBy(seats.values(), ({ host }) => host);

  const withGuests = (host: Body): Body => {
    const masses = (guests.get(host.name) ?? []).flatMap(({ body, pose }) =>
      body.inertial ? transformMass(body.inertial, pose) : [],
    );
    if (masses.length === 0) return host;
    return { ...host, inertial: combineMasses(host.inertial ? [host.inertial, ...masses] : masses) };
  };
  const reseat = <T extends Frame>(item: T): T => {
    const seat = seats.get(item.body);
    return seat ? { ...item, body: seat.host, pose: compose(seat.pose, item.pose) } : item;
  };
  const reseatOnFrame = <T extends Attached>(item: T): T =>
    seats.has(item.body) ? { ...reseat(item), frame: item.frame ?? item.body } : item;
  const leftFrames = [...seats.values()].map(({ body: { name, source }, host, pose }) =>
    withoutUndefined({ name, source, body: host, pose }),
  );

  return {
    ...mapAttached(asset, reseatOnFrame),
    bodies: asset.bodies.filter(({ name }) => !seats.has(name)).map(withGuests),
    joints: asset.joints.flatMap((joint) => reseatJoint(joint, seats)),
    frames: [...asset.frames.map(reseat), ...leftFrames],
  };
}

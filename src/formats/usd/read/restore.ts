// Takes back what our writer adds so that engines can load an asset.
import { scaleMass } from '../../../geometry/inertia.js';
import { compose } from '../../../geometry/pose.js';
import type { Asset, Body } from '../../../model/asset.js';
import { isAxisJoint, type Joint } from '../../../model/joint.js';
import { childInParent } from '../../../model/kinematics.js';
import { byName, groupBy, withoutUndefined } from '../../../support/collections.js';
import type { Reading } from './reading.js';

// A body that weighs more than this share of its lender has been given a mass since.
const MOST_BORROWED = 1e-3;

function returnBorrowedMass({ asset, bodies }: Reading): void {
  const bodyNamed = byName(asset.bodies);
  for (const [prim, body] of bodies) {
    const lender = bodyNamed.get(prim.mark('lender', 'string') ?? '');
    const borrowed = body.inertial?.mass ?? 0;
    if (lender?.inertial && borrowed < MOST_BORROWED * lender.inertial.mass) {
      lender.inertial = scaleMass(lender.inertial, 1 + borrowed / lender.inertial.mass);
      delete body.inertial;
    } else if (body.inertial && Math.fround(prim.mark('inventedMass', 'number') ?? 0) === Math.fround(borrowed)) {
      delete body.inertial;
    }
  }
}

/** Finds the intermediate bodies that can go: those that carry nothing but one joint to the next. */
function carriersOf(asset: Asset): Map<string | null, { body: Body; inbound: Joint }> {
  const uses = groupBy(
    [
      ...asset.joints.flatMap(({ parent, child }) => [parent, child]),
      ...[...asset.shapes, ...asset.sites, ...asset.frames, ...asset.cameras, ...asset.lights].map(({ body }) => body),
      ...asset.softBodies.map(({ body }) => body),
    ],
    (name) => name,
  );
  const inbounds = new Map(asset.joints.filter(({ closesLoop }) => !closesLoop).map((joint) => [joint.child, joint]));
  return new Map(
    asset.bodies.flatMap((body) => {
      const inbound = inbounds.get(body.name);
      return body.intermediate && !body.inertial && inbound && uses.get(body.name)?.length === 2
        ? [[body.name, { body, inbound }] as const]
        : [];
    }),
  );
}

function removeCarriers({ asset, joints }: Reading): void {
  const carriers = carriersOf(asset);
  const planar = new Set(
    [...joints].flatMap(([prim, joint]) => (prim.mark('type', 'string') === 'planar' ? joint : [])),
  );
  const gone = new Set<Body | Joint>();
  const rejoined = asset.joints.map((source): Joint => {
    let joint = source;
    const climb = (type: Joint['type']): boolean => {
      const carrier = carriers.get(joint.parent);
      if (carrier?.inbound.type !== type || (type === 'fixed' && carrier.inbound.parent !== null)) return false;
      const { body, inbound } = carrier;
      gone.add(body).add(inbound);
      joint = { ...joint, parent: inbound.parent, parentFrame: compose(childInParent(inbound), joint.parentFrame) };
      return true;
    };
    if (
      planar.has(source) &&
      isAxisJoint(source) &&
      carriers.get(carriers.get(source.parent)?.inbound.parent ?? null) &&
      climb('prismatic') &&
      climb('prismatic')
    ) {
      const { name, parent, child, parentFrame, childFrame, notes, collide } = joint;
      joint = withoutUndefined({
        type: 'planar',
        name,
        source: source.source,
        parent,
        child,
        parentFrame,
        childFrame,
        notes,
        collide,
        axis: source.axis,
      });
    }
    climb('fixed');
    return joint;
  });
  asset.joints = rejoined.filter((_, index) => !gone.has(asset.joints[index]));
  asset.bodies = asset.bodies.filter((body) => !gone.has(body));
  const isKeptApart = (links: (string | null | undefined)[]): boolean =>
    asset.joints.some(
      ({ type, parent, child, collide }) =>
        type === 'planar' && !collide && parent !== null && links.includes(parent) && links.includes(child),
    );
  if (planar.size > 0)
    asset.filteredPairs = asset.filteredPairs.filter(
      (pair) => !isKeptApart(pair.map((side) => ('link' in side ? side.link : undefined))),
    );
}

export function restoreSource(reading: Reading): void {
  returnBorrowedMass(reading);
  removeCarriers(reading);
}

import { diagonalTensor, scaleMass, transformMass, type MassProperties } from '../geometry/inertia.js';
import { relativeTo } from '../geometry/pose.js';
import type { Asset, Body } from '../model/asset.js';
import { isFixedToWorld, walkTree, weldedGroups, type TreeNode } from '../model/tree.js';
import type { Diagnostics } from '../support/diagnostics.js';

// Between welded links any share leaves the dynamics exact. Across a moving joint, the share is the error.
const WELDED_SHARE = 1e-4;
const MOVING_SHARE = 1e-6;
// Newton adds 1e-6 kg·m² to a body with a moment under 1e-10, so a sliver stays above that if it is still negligible.
const SAFE_MOMENT = 2e-10;
const NEGLIGIBLE_SHARE = 2e-5;
const LAST_RESORT: MassProperties = { mass: 1e-3, centerOfMass: [0, 0, 0], inertia: [1e-7, 1e-7, 1e-7, 0, 0, 0] };

type Lender = Body & { inertial: MassProperties };

const canLend = (body: Body): body is Lender => body.inertial !== undefined;

function heaviest(nodes: readonly TreeNode[]): Lender | undefined {
  let best: Lender | undefined;
  for (const { body } of nodes) if (canLend(body) && body.inertial.mass > (best?.inertial.mass ?? 0)) best = body;
  return best;
}

/** The nearest body with mass: below if there is one, since that moves with the borrower, and else above. */
function nearestLender(start: TreeNode): Lender | undefined {
  for (let top: TreeNode | undefined = start; top; top = top.parent) {
    for (let level = [top]; level.length > 0; level = level.flatMap(({ children }) => children)) {
      const lender = heaviest(level);
      if (lender) return lender;
    }
  }
  return undefined;
}

/** A small ball at the borrower's origin, as spread out as the lender. */
function ballOf({ mass, inertia: [xx, yy, zz] }: MassProperties): MassProperties {
  const mean = Math.abs(xx + yy + zz) / 3;
  const moment = Math.max(mean * MOVING_SHARE, SAFE_MOMENT <= mean * NEGLIGIBLE_SHARE ? SAFE_MOMENT : 0);
  return { mass: mass * MOVING_SHARE, centerOfMass: [0, 0, 0], inertia: diagonalTensor([moment, moment, moment]) };
}

/** By the name of each body that was given a mass: that of its lender, or null if there was none. */
export type Loans = Map<string, string | null>;

/** Gives each massless body a sliver of a neighbour's mass, since simulators would invent a large one for it. */
export function borrowMass(
  asset: Asset,
  diagnostics: Diagnostics,
  needsMass: (body: Body) => boolean = () => true,
  loans?: Loans,
): Asset {
  const borrowed = new Map<Body, MassProperties>();
  const lentShares = new Map<Body, number>();

  for (const group of weldedGroups(walkTree(asset))) {
    if (group.every(({ body }) => body.inertial)) continue;
    const welded = heaviest(group);
    const lender = welded ?? nearestLender(group[0]);
    for (const { body } of group.filter((node) => !node.body.inertial && needsMass(node.body))) {
      const hint = 'Declare its mass and inertia.';
      loans?.set(body.name, lender?.name ?? null);
      if (!lender) {
        borrowed.set(body, LAST_RESORT);
        const message = `link "${body.name}" has no mass, no solid shape and no neighbour with mass; it was given 1 g`;
        // Forces do not move a kinematic body, so its mass changes nothing.
        if (body.kinematic) diagnostics.info('mass-invented', message, body.source);
        else diagnostics.warn('mass-invented', message, body.source, hint);
        continue;
      }
      const sliver = welded
        ? transformMass(scaleMass(lender.inertial, WELDED_SHARE), relativeTo(body.pose, lender.pose))
        : ballOf(lender.inertial);
      borrowed.set(body, sliver);
      lentShares.set(lender, (lentShares.get(lender) ?? 0) + (welded ? WELDED_SHARE : MOVING_SHARE));
      const loan = `borrows ${Number(sliver.mass.toPrecision(3))} kg from "${lender.name}"`;
      if (body.intermediate) {
        diagnostics.info('mass-borrowed', `link "${body.name}" was added to carry a joint, and ${loan}`, body.source);
      } else if (welded || isFixedToWorld(group[0]) || group[0].body.kinematic) {
        diagnostics.info(
          'mass-borrowed',
          `link "${body.name}" is massless but stays a body, so it ${loan}`,
          body.source,
        );
      } else {
        const message = `link "${body.name}" moves but has no mass and no solid shape, so it ${loan}`;
        diagnostics.warn('mass-borrowed', message, body.source, hint);
      }
    }
  }

  const settled = (body: Body): Body => {
    if (!body.inertial) return { ...body, inertial: borrowed.get(body) };
    const lent = lentShares.get(body);
    return lent ? { ...body, inertial: scaleMass(body.inertial, 1 - lent) } : body;
  };
  return { ...asset, bodies: asset.bodies.map(settled) };
}

import type { MassProperties } from '../../../geometry/inertia.js';
import { principalAxes } from '../../../geometry/principal-axes.js';
import type { Body } from '../../../model/asset.js';
import { groupBy } from '../../../support/collections.js';
import type { Diagnostics } from '../../../support/diagnostics.js';
import { xmlNode, type XmlNode } from '../../../support/xml-writer.js';
import { borrowMass } from '../../../transforms/borrow-mass.js';
import { LEAST_GYRATION_RADIUS } from '../../../transforms/settle-mass.js';
import { poseAttributes, tidy } from './attributes.js';
import type { Link } from './links.js';
import type { Model } from './model.js';
import { ROUNDING, shareInertia } from './share-inertia.js';

/** MuJoCo moves nothing with a mass or a moment under 1e-15. */
const LEAST_VALUE = 2e-15;
/** MuJoCo allows no rounding at all in the triangle inequality, and numbers are rounded as they are written. */
const SPARE = 2e-11;

const brief = (values: readonly number[]): string => values.map((value) => Number(value.toPrecision(4))).join(', ');

/** The nearest moments of which none is negative or exceeds the other two together. */
function possibleMoments(given: readonly number[]): number[] {
  const moments = given.map((moment) => Math.max(moment, 0));
  const most = Math.max(...moments);
  const excess = (2 + SPARE) * most - (moments[0] + moments[1] + moments[2]);
  if (excess <= 0) return moments;
  return moments.map((moment, axis) => moment + (axis === moments.indexOf(most) ? -excess : excess) / 3);
}

function canMove({ mass, inertia }: MassProperties): boolean {
  const { moments } = principalAxes(inertia);
  return mass >= LEAST_VALUE && Math.min(...moments) >= Math.max(LEAST_VALUE, 1e-12 * Math.max(...moments));
}

/** Gives a sliver of mass to the links that move and have none welded to them. */
function lendToMassless({ asset, links, linkOf, diagnostics }: Model, welds: ReadonlyMap<Link, Link[]>): void {
  const needy = new Set<string | undefined>();
  for (const [weld, members] of welds) {
    if (weld.isDynamic && !members.some(({ inertial }) => inertial)) needy.add(weld.body?.name);
  }
  if (needy.size === 0) return;
  const bodies = asset.bodies.map((body) => ({ ...body, inertial: linkOf.get(body.name)?.inertial }));
  const lent = borrowMass({ ...asset, bodies }, diagnostics, ({ name }) => needy.has(name)).bodies;
  const inertials = new Map(lent.map(({ name, inertial }) => [name, inertial]));
  for (const link of links) if (link.body) link.inertial = inertials.get(link.body.name);
}

/** Mends impossible inertias at the cost of their neighbours, in each robot where that is enough. */
function mendBySharing({ links, diagnostics }: Model): void {
  for (const robot of groupBy(links, ({ root }) => root).values()) {
    for (const [link, inertia] of shareInertia(robot)) {
      if (!link.inertial) continue;
      const [before, after] = [link.inertial.inertia, inertia].map((tensor) => brief(principalAxes(tensor).moments));
      link.inertial = { ...link.inertial, inertia };
      const message = `MuJoCo refuses impossible inertias, so link "${link.name}" shares some with its neighbours: its principal moments ${before} became ${after}`;
      diagnostics.warn('impossible-inertia', message, link.body?.source, 'The robot as a whole moves as it did.');
    }
  }
}

function inertialNode(body: Body, given: MassProperties, mustMove: boolean, diagnostics: Diagnostics): XmlNode {
  const { moments, rotation } = principalAxes(given.inertia);
  let { mass } = given;
  let repaired = possibleMoments(moments);
  if (
    repaired.some(
      (moment, axis) => Math.abs(moment - moments[axis]) > 2 * ROUNDING * Math.max(...moments.map(Math.abs)),
    )
  ) {
    const message = `MuJoCo refuses the inertia of link "${body.name}", so its principal moments ${brief(moments)} became ${brief(repaired)}`;
    diagnostics.warn('impossible-inertia', message, body.source, 'Declare its real inertia.');
  }
  if (mustMove) {
    mass = Math.max(mass, LEAST_VALUE);
    const least = Math.max(mass * LEAST_GYRATION_RADIUS ** 2, LEAST_VALUE);
    repaired = repaired.map((moment) => moment + least);
    const message = `link "${body.name}" moves but has a zero moment of inertia; ${brief([least])} kg·m² was added`;
    diagnostics.warn('inertia-invented', message, body.source, 'Declare its real inertia.');
  }
  const { quat } = poseAttributes({ position: given.centerOfMass, rotation });
  return xmlNode('inertial', { pos: tidy(given.centerOfMass), quat, mass, diaginertia: repaired });
}

/** Gives each link with mass an `<inertial>` that MuJoCo accepts. */
export function writeInertials(model: Model): void {
  const welds = groupBy(model.links, ({ weld }) => weld);
  mendBySharing(model);
  lendToMassless(model, welds);
  for (const [weld, members] of welds) {
    let isStuck = weld.isDynamic && !members.some(({ inertial }) => inertial && canMove(inertial));
    for (const { body, inertial, content } of members) {
      if (!body || !inertial) continue;
      content.push(inertialNode(body, inertial, isStuck, model.diagnostics));
      isStuck = false;
    }
  }
}

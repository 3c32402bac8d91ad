import { boundsMeet, diagonalOf } from '../../geometry/bounds.js';
import { transformMass, type MassProperties } from '../../geometry/inertia.js';
import { convexDepth, unionSupport, type Support } from '../../geometry/overlap/convex-depth.js';
import { principalAxes } from '../../geometry/principal-axes.js';
import { add, norm, scale, type Vec3 } from '../../geometry/vector.js';
import type { Body } from '../../model/asset.js';
import { checkInertia } from '../../model/check-inertia.js';
import { Diagnostics } from '../../support/diagnostics.js';
import { about, brief, length, type Finding } from './finding.js';
import { spreadOf, wrongShapes } from './sizes.js';
import { diagonalAround, type Placed, type Rigid, type Subject } from './subject.js';

// Of osmium, in kg/m³.
const MOST_DENSITY = 22_600;
// The mass of a uniform solid is spread over at least 0.4 of its half diagonal.
const LEAST_SPREAD = 0.1;
// Shapes are simplified, so mass may lie this share of their diagonal outside them.
const SHAPE_SLACK = 0.1;
// A link with a smaller share of what it is welded to changes no motion.
const NEGLIGIBLE_SHARE = 0.01;
// An iterative solver needs about as many passes as the ratio to carry a load through the lighter body.
const MOST_MASS_RATIO = 1000;

const momentsOf = ({ inertia }: MassProperties): Vec3 => principalAxes(inertia).moments;

function hasZeroMoment(mass: MassProperties): boolean {
  const moments = momentsOf(mass).map(Math.abs);
  return Math.min(...moments) <= 1e-12 * Math.max(...moments);
}

function heaviestOf({ bodies }: Rigid): Body {
  return bodies.reduce((a, b) => ((b.inertial?.mass ?? 0) > (a.inertial?.mass ?? 0) ? b : a));
}

function impossibility(body: Body): string | undefined {
  const said = new Diagnostics();
  checkInertia(body, said);
  return said.list.at(0)?.message;
}

export function findImpossibleInertias({ unmerged }: Subject): Finding[] {
  return unmerged.asset.bodies.flatMap((body) => {
    const message = impossibility(body);
    return message ? { ...about('link', body, ''), message } : [];
  });
}

export function findMissingMasses({ converted }: Subject): Finding[] {
  return converted.rigids.flatMap((rigid) => {
    const { bodies, mass, isDynamic } = rigid;
    if (!isDynamic || bodies[0].intermediate) return [];
    if (!mass) return about('link', bodies[0], 'moves, but has no mass');
    return hasZeroMoment(mass) ? about('link', heaviestOf(rigid), 'moves, but has a zero moment of inertia') : [];
  });
}

/** The shapes that a mass can be held against: none, if they are wrong themselves. */
function trustedShapes(rigid: Rigid, { lacksMeshes }: Subject): Placed[] {
  if (lacksMeshes || wrongShapes(rigid).length > 0) return [];
  // A speck is a stand-in, and says nothing of where the mass is.
  return rigid.shapes.length > 0 && diagonalAround(rigid.shapes) > 0.002 ? rigid.shapes : [];
}

/** The links of a moving body, each with its mass in the asset's frame. */
function weighedLinks({ bodies, isDynamic }: Rigid): [Body, MassProperties][] {
  return bodies.flatMap((body): [Body, MassProperties][] =>
    isDynamic && body.inertial ? [[body, transformMass(body.inertial, body.pose)]] : [],
  );
}

/** At least the distance to the farthest point of the shapes. */
function reachFrom(point: Vec3, shapes: readonly Placed[]): number {
  return shapes.reduce((most, { bounds: { min, max } }) => {
    const corner = point.map((value, axis) => Math.max(value - min[axis], max[axis] - value)) as Vec3;
    return Math.max(most, norm(corner));
  }, 0);
}

function tooLarge(rigid: Rigid, whole: MassProperties, shapes: readonly Placed[]): Finding[] {
  if (shapes.length === 0) return [];
  return weighedLinks(rigid).flatMap(([body, mass]) => {
    const [spread, reach] = [spreadOf(mass), reachFrom(mass.centerOfMass, shapes)];
    const matters = mass.mass * spread ** 2 >= NEGLIGIBLE_SHARE * whole.mass * spreadOf(whole) ** 2;
    if (!matters || spread <= reach + SHAPE_SLACK * diagonalAround(shapes)) return [];
    // A link without shapes of its own may stand for something that is not drawn.
    if (rigid.bodies.length > 1 && spread < 2 * reach && !shapes.some(({ shape }) => shape.body === body.name))
      return [];
    const predicate = `has too large an inertia: it puts the mass ${length(spread)} from its centre, and the shapes reach ${length(reach)}`;
    return about('link', body, predicate);
  });
}

function tooSmall(rigid: Rigid, whole: MassProperties, shapes: readonly Placed[]): Finding[] {
  const spread = spreadOf(whole);
  const found = (reason: string): Finding[] => [
    about(
      'link',
      heaviestOf(rigid),
      `has too small an inertia: it puts ${brief(whole.mass)} kg within ${length(spread)} of its centre, ${reason}`,
    ),
  ];
  const densestBall = Math.cbrt((3 * whole.mass) / (4 * Math.PI * MOST_DENSITY));
  if (spread < Math.sqrt(3 / 5) * densestBall) return found('which is denser than any material');
  // The mass may be all in one shape, as in the bob of a pendulum.
  const centre = { min: whole.centerOfMass, max: whole.centerOfMass };
  const holders = shapes.filter(({ bounds }) => boundsMeet(bounds, centre));
  if (holders.length === 0) return [];
  const size = holders.reduce((least, { bounds }) => Math.min(least, diagonalOf(bounds)), Infinity);
  return spread < (LEAST_SPREAD * size) / 2 ? found(`in a shape that is ${length(size)} across`) : [];
}

export function findImplausibleInertias(subject: Subject): Finding[] {
  return subject.unmerged.rigids.flatMap((rigid) => {
    const { mass, isDynamic, bodies } = rigid;
    if (!mass || !isDynamic || hasZeroMoment(mass) || bodies.some(impossibility)) return [];
    const shapes = trustedShapes(rigid, subject);
    return [...tooLarge(rigid, mass, shapes), ...tooSmall(rigid, mass, shapes)];
  });
}

/** 0 within `least` of the hull. A ball that reaches a depth d into a hull has its centre d less than its radius away. */
function distanceOutside(point: Vec3, hull: Support, least: number): number {
  const ball =
    (radius: number): Support =>
    (direction) =>
      add(point, scale(direction, radius));
  if (convexDepth(ball(least), hull, 0, 0) > 0) return 0;
  // The search is the more exact, the less deep the ball reaches.
  let radius = 2 * least;
  while (Number.isFinite(radius) && convexDepth(ball(radius), hull, 0, 0) === 0) radius *= 2;
  return radius - convexDepth(ball(radius), hull, 0);
}

export function findCentersOutside(subject: Subject): Finding[] {
  return subject.unmerged.rigids.flatMap((rigid) => {
    const shapes = trustedShapes(rigid, subject);
    if (shapes.length === 0) return [];
    const hull = unionSupport(shapes.map((placed) => placed.hull));
    const slack = SHAPE_SLACK * diagonalAround(shapes);
    return weighedLinks(rigid).flatMap(([body, { mass, centerOfMass }]) => {
      if (mass < NEGLIGIBLE_SHARE * (rigid.mass?.mass ?? 0)) return [];
      const distance = distanceOutside(centerOfMass, hull, slack);
      return distance > 0 ? about('link', body, `has its centre of mass ${length(distance)} outside its shapes`) : [];
    });
  });
}

/** Whether the armature of the joint between them gives the lighter body the inertia that it lacks. */
function isSteadied({ joint }: Rigid, heavier: MassProperties): boolean {
  const armature = joint && 'armature' in joint ? (joint.armature ?? 0) : 0;
  const load = joint?.type === 'prismatic' ? heavier.mass : Math.min(...momentsOf(heavier));
  return armature > 0 && armature * MOST_MASS_RATIO >= load;
}

export function findExtremeMassRatios({ converted }: Subject): Finding[] {
  const worst = new Map<Rigid, { ratio: number; heavy: Rigid }>();
  for (const child of converted.rigids) {
    let { parent } = child;
    while (parent?.isDynamic && !parent.mass) parent = parent.parent;
    if (!child.isDynamic || child.joint?.type === 'free' || !child.mass || !parent?.isDynamic || !parent.mass) continue;
    const ratio = Math.max(child.mass.mass / parent.mass.mass, parent.mass.mass / child.mass.mass);
    const [light, heavy, load] =
      child.mass.mass < parent.mass.mass ? [child, parent, parent.mass] : [parent, child, child.mass];
    if (ratio > (worst.get(light)?.ratio ?? MOST_MASS_RATIO) && !isSteadied(light, load))
      worst.set(light, { ratio, heavy });
  }
  return [...worst].map(([light, { ratio, heavy }]) => {
    const { name } = heaviestOf(heavy);
    const predicate = `weighs ${brief(light.mass?.mass ?? 0)} kg, and is joined to "${name}", which is ${brief(ratio)} times as heavy`;
    return { ...about('link', heaviestOf(light), predicate), otherPart: { kind: 'link', name } };
  });
}

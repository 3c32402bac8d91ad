import { enclosingBounds, longestSide } from '../../geometry/bounds.js';
import type { MassProperties } from '../../geometry/inertia.js';
import { norm, subtract } from '../../geometry/vector.js';
import { isGround } from '../../model/shape.js';
import { walkTree, type TreeNode } from '../../model/tree.js';
import { groupBy, lookUp } from '../../support/collections.js';
import { about, describePart, length, ownerOf, type Finding } from './finding.js';
import { partsOfRobots, type Layout, type Placed, type Rigid, type Subject } from './subject.js';

// Parts are from about 10 mm to 1 m long, so a factor of 1000 either way takes them out of this range, in metres.
const [LEAST_SIZE, MOST_SIZE] = [0.001, 10];
// A prop that is no body may be a building.
const MOST_SCENERY_SIZE = 100;
// In kg: a cube of water of the largest size. A mass beyond it was computed from the same wrong shapes.
const MOST_MASS = 1e6;
// The shapes of a real body reach no farther than this many radii of gyration.
const MOST_SIZE_BY_GYRATION = 20;

const sizeOf = (shapes: readonly Placed[]): number => longestSide(enclosingBounds(shapes.map(({ bounds }) => bounds)));

/** The root mean square distance of a mass from its centre. */
export function spreadOf({ mass, inertia: [xx, yy, zz] }: MassProperties): number {
  return Math.sqrt(Math.max(xx + yy + zz, 0) / (2 * mass));
}

/** Whether an inertia shows that something really is as large as a crane. */
function vouchesFor(mass: MassProperties | undefined, size: number): boolean {
  return mass !== undefined && mass.mass < MOST_MASS && size < MOST_SIZE_BY_GYRATION * spreadOf(mass);
}

function wrongSize(shapes: readonly Placed[], mass: MassProperties | undefined, role: string): Finding | undefined {
  const largest = shapes.reduce((a, b) => (longestSide(b.bounds) > longestSide(a.bounds) ? b : a));
  const part = ownerOf(largest.shape);
  const found = (size: number, hint: string): Finding => ({
    part,
    at: largest.shape.source,
    message: `${describePart(part)} has ${role} that is ${length(size)} long`,
    hint,
  });
  const [most, all] = [longestSide(largest.bounds), sizeOf(shapes)];
  if (most >= MOST_SIZE && !vouchesFor(mass, most)) return found(most, 'If it is in millimetres, scale it by 0.001.');
  // A speck of a primitive is a common stand-in for no shape.
  const isSpeck = all < LEAST_SIZE && largest.shape.geometry.type === 'mesh';
  return isSpeck ? found(all, 'If it is in metres already, do not scale it by 0.001.') : undefined;
}

/** One for each link with a shape of the wrong size. */
export function wrongShapes({ shapes, mass }: Pick<Rigid, 'shapes' | 'mass'>): Finding[] {
  return [...groupBy(shapes, ({ shape }) => shape.frame ?? shape.body).values()].flatMap((own) => {
    const roles = groupBy(own, ({ shape }) => (shape.collider ? 'a collider' : 'a visual'));
    return [...roles].flatMap(([role, members]) => wrongSize(members, mass, role) ?? []).slice(0, 1);
  });
}

function wrongOffset({ body, joint, parent }: TreeNode, { rigidOf }: Layout): Finding[] {
  if (!joint || !parent || joint.type === 'free') return [];
  const offset = norm(subtract(body.pose.position, parent.body.pose.position));
  if (offset < MOST_SIZE) return [];
  const { shapes } = lookUp(rigidOf, parent.body.name);
  const own = shapes.filter(({ shape }) => shape.body === parent.body.name);
  // A link without shapes or mass only places the robot in a scene.
  if (own.length === 0 && !parent.body.inertial) return [];
  if ((own.length > 0 && offset < 2 * sizeOf(own)) || vouchesFor(parent.body.inertial, offset)) return [];
  const predicate = `puts link "${body.name}" ${length(offset)} from "${parent.body.name}"`;
  return [{ ...about('joint', joint, predicate), hint: 'If its origin is in millimetres, divide it by 1000.' }];
}

function wrongTravel({ joint, parent }: Rigid): Finding[] {
  if (joint?.type !== 'prismatic' || !parent?.shapes.length) return [];
  const { lower, upper } = joint;
  // Wide limits that are the same both ways stand for none.
  if (lower === undefined || upper === undefined || lower === -upper) return [];
  if (upper - lower < Math.max(MOST_SIZE, 10 * sizeOf(parent.shapes))) return [];
  const predicate = `slides ${length(upper - lower)} along a link that is ${length(sizeOf(parent.shapes))} long`;
  return [{ ...about('joint', joint, predicate), hint: 'If its limits are in millimetres, divide them by 1000.' }];
}

/** A prop, or a robot whose every length was divided once too often. */
function wrongWhole({ asset, placed }: Layout): Finding[] {
  const shapes = placed.filter(({ shape }) => !isGround(shape));
  const size = sizeOf(shapes);
  const isScenery = asset.bodies.length === 0;
  const isLarge = asset.isProp === true && size >= (isScenery ? MOST_SCENERY_SIZE : MOST_SIZE);
  if (shapes.length === 0 || (size >= LEAST_SIZE && !isLarge)) return [];
  const finding = about(
    'asset',
    { name: asset.name, source: shapes[0].shape.source },
    `is ${length(size)} long in all`,
  );
  return [isLarge && isScenery ? { ...finding, milder: 'info' } : finding];
}

export function findSuspiciousSizes({ unmerged, isUnitConfirmed }: Subject): Finding[] {
  const { asset, rigidOf } = unmerged;
  if (asset.isProp && isUnitConfirmed) return [];
  const whole = wrongWhole(unmerged);
  if (whole.length > 0 || asset.isProp) return whole;
  const parts = new Set(partsOfRobots(unmerged));
  const nodes = walkTree(asset).filter(({ body }) => parts.has(lookUp(rigidOf, body.name)));
  return [
    ...[...parts].flatMap((rigid) => [...wrongShapes(rigid), ...wrongTravel(rigid)]),
    ...nodes.flatMap((node) => wrongOffset(node, unmerged)),
  ];
}

import { boundsOf } from '../../geometry/bounds.js';
import { compose, rotate, type Pose } from '../../geometry/pose.js';
import { firstOfEach, rotateEach, sortEach } from '../../geometry/tuples.js';
import { norm, scale, dot, vectorAt, type Vec3 } from '../../geometry/vector.js';
import { MATERIAL_KEYS } from '../../model/default-soft-material.js';
import type { SoftBody } from '../../model/deformable.js';
import { restShape } from '../../model/drawn-shapes.js';
import { lumpedMasses, nodesPerElement } from '../../model/soft-geometry.js';
import { placedPoints } from '../../model/soft-placement.js';
import { lookUp } from '../../support/collections.js';
import { matchPoints } from './match-points.js';
import type { Anatomy, Part } from './parts.js';
import { both, type Pair, type Report } from './report.js';
import { compareOutlines } from './shapes.js';

/** A soft body in the asset's frame. */
interface Placed extends SoftBody {
  pose: Pose;
  holder: Part;
}

const labelOf = ({ name }: SoftBody): string => `soft body "${name}"`;

/** By name, and those that are left in their order: a format may have no names, or may change them. */
function pairUp([first, second]: Pair<Placed[]>, report: Report): Pair<Placed>[] {
  const left = new Set(second);
  const take = (isPartner: (other: Placed) => boolean): Placed | undefined => {
    const partner = [...left].find(isPartner);
    if (partner) left.delete(partner);
    return partner;
  };
  const named = first.map(({ name }) => take((other) => other.name === name));
  const pairs = first.flatMap((body, index): Pair<Placed>[] => {
    const partner = named[index] ?? take(({ type }) => type === body.type);
    if (!partner) report.add(['softBodies', labelOf(body), 'type'], [body.type, undefined]);
    return partner ? [[body, partner]] : [];
  });
  for (const body of left) report.add(['softBodies', labelOf(body), 'type'], [undefined, body.type]);
  return pairs;
}

/** For each node of the first, the node of the second at the same place. Undefined if one has none. */
function matchNodes(bodies: Pair<Placed>, report: Report): Int32Array | undefined {
  const [a, b] = both(bodies, ({ nodes, pose }) => placedPoints(nodes, pose));
  const { min, max } = boundsOf(a);
  const partners = matchPoints(a, b, report.tolerance.position * Math.max(1, norm(min), norm(max)));
  const stray = partners.indexOf(-1);
  if (stray < 0) return partners;
  report.add(['softBodies', labelOf(bodies[0]), `node ${stray}`], [vectorAt(a, stray), vectorAt(b, stray)]);
  return undefined;
}

/** The same for elements. A triangle must face the same way. */
function matchElements([a, b]: Pair<Placed>, nodes: Int32Array, report: Report): Uint32Array | undefined {
  const width = nodesPerElement(a);
  const count = a.elements.length / width;
  const all = new Uint32Array(2 * a.elements.length);
  all.set(b.elements);
  all.set(
    a.elements.map((node) => nodes[node]),
    b.elements.length,
  );
  const partners = firstOfEach(width === 4 ? sortEach(all, 4) : rotateEach(all), width).subarray(count);
  const stray = partners.findIndex((partner) => partner >= count);
  if (stray < 0) return partners;
  const corners = [...a.elements.subarray(width * stray, width * (stray + 1))];
  report.add(['softBodies', labelOf(a), `element ${stray}`], [corners, undefined]);
  return undefined;
}

function compareNodes(bodies: Pair<Placed>, partners: Int32Array, report: Report): void {
  const label = labelOf(bodies[0]);
  const [here, there] = both(bodies, ({ pinned }) => new Set(pinned));
  partners.every((other, node) =>
    report.same(['softBodies', label, `pinning of node ${node}`], [here.has(node), there.has(other)]),
  );
  if (bodies.every(({ masses }) => !masses)) return;
  const [a, b] = both(bodies, lumpedMasses);
  // The mass of a pinned node moves nothing.
  partners.every(
    (other, node) =>
      here.has(node) || report.amount(['softMaterials', label, `mass of node ${node}`], [a[node], b[other]]),
  );
}

function compareMuscles([a, b]: Pair<Placed>, partners: Uint32Array, report: Report): void {
  if (!a.muscles && !b.muscles) return;
  const fibreOf = ({ muscles, pose }: Placed, element: number): Vec3 =>
    muscles ? rotate(pose.rotation, vectorAt(muscles.directions, element)) : [0, 0, 0];
  partners.every((other, element) => {
    const groups = [a.muscles?.groups[element] ?? 0, b.muscles?.groups[other] ?? 0] as const;
    if (groups[0] !== groups[1]) report.add(['muscles', labelOf(a), `muscle group of element ${element}`], groups);
    const [here, there] = [fibreOf(a, element), fibreOf(b, other)];
    // A fibre pulls alike at both ends.
    const fibres = [here, dot(here, there) < 0 ? scale(there, -1) : there] as const;
    return groups[0] === groups[1] && report.direction(['muscles', labelOf(a), `fibre of element ${element}`], fibres);
  });
}

function compareMaterials(bodies: Pair<Placed>, report: Report): void {
  const label = labelOf(bodies[0]);
  for (const key of MATERIAL_KEYS) {
    // Masses of single nodes win over the density, and are compared in its place.
    if (key === 'density' && bodies.some(({ masses }) => masses)) continue;
    report.amount(
      ['softMaterials', label, key],
      both(bodies, ({ material }) => material[key]),
    );
  }
  // Without a radius, each engine has its own.
  const radii = both(bodies, ({ radius }) => radius);
  if (!radii.includes(undefined)) report.amount(['softMaterials', label, 'radius'], radii);
}

function comparePair(bodies: Pair<Placed>, matches: ReadonlyMap<Part, Part>, report: Report): void {
  const label = labelOf(bodies[0]);
  if (
    !report.same(
      ['softBodies', label, 'type'],
      both(bodies, ({ type }) => type),
    )
  )
    return;
  compareMaterials(bodies, report);
  if (report.covers('softVisuals') && bodies.some(({ visual }) => visual)) {
    compareOutlines(
      'softVisuals',
      label,
      both(bodies, (body) => [restShape(body)]),
      report,
    );
  }
  const holders = both(bodies, ({ holder }) => holder);
  if (bodies.every(({ pinned }) => pinned.length > 0) && matches.get(holders[0]) !== holders[1]) {
    report.add(
      ['softBodies', label, 'hold'],
      both(holders, (part) => part.label),
    );
  }
  const counts = {
    nodes: both(bodies, ({ nodes }) => nodes.length / 3),
    elements: both(bodies, (body) => body.elements.length / nodesPerElement(body)),
  };
  const unequal = Object.entries(counts).filter(([, [a, b]]) => a !== b);
  for (const [quantity, values] of unequal) report.add(['softBodies', label, quantity], values);
  const nodes = unequal.length === 0 && matchNodes(bodies, report);
  if (!nodes) return;
  compareNodes(bodies, nodes, report);
  const elements = matchElements(bodies, nodes, report);
  if (elements) compareMuscles(bodies, elements, report);
}

/** The order of nodes and elements, and the frame that they are given in, make no difference. */
export function compareSoftBodies(anatomies: Pair<Anatomy>, matches: ReadonlyMap<Part, Part>, report: Report): void {
  const placed = both(anatomies, (anatomy) =>
    anatomy.asset.softBodies.map((soft) => ({
      ...soft,
      pose: compose(anatomy.poseOf(soft.body), soft.pose),
      holder: lookUp(anatomy.partOf, soft.body),
    })),
  );
  for (const pair of pairUp(placed, report)) comparePair(pair, matches, report);
}

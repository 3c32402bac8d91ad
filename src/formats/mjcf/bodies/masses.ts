import { addTensors, rotateTensor, scaleMass } from '../../../geometry/inertia.js';
import { relativeTo } from '../../../geometry/pose.js';
import type { Body } from '../../../model/asset.js';
import { groupBy } from '../../../support/collections.js';
import { linkFault, type Diagnostics } from '../../../support/diagnostics.js';
import { fusedHosts } from './fuse.js';
import type { BodyMass } from './inertial.js';
import { describe, type BodyScope } from './scope.js';
import type { BodyNode } from './tree.js';

export interface Weighed {
  node: BodyNode;
  body: Body;
  /** Absent after an error. */
  mass?: BodyMass;
}

function checkMovable({ spec }: BodyNode, welded: readonly Weighed[], diagnostics: Diagnostics): void {
  if (!welded.every(({ mass }) => mass?.isTooLight)) return;
  const hint = 'Give it an <inertial> or a geom with mass, or set boundmass and boundinertia on <compiler>.';
  diagnostics.error(
    'missing-value',
    `${describe(spec)} moves, but has no mass or a zero moment of inertia`,
    spec,
    hint,
    linkFault('missing-mass', spec.name),
  );
}

/** A body without mass can hold no inertia in an Asset, but a body that it is welded to can, to the same effect. */
function handOnInertia(welded: readonly Weighed[], diagnostics: Diagnostics): void {
  const host = welded.find(({ body }) => body.inertial)?.body;
  if (!host?.inertial) return;
  for (const { node, body, mass } of welded) {
    if (body.inertial || !mass?.inertia.some((entry) => entry !== 0)) continue;
    const turned = rotateTensor(mass.inertia, relativeTo(host.pose, body.pose).rotation);
    host.inertial.inertia = addTensors(host.inertial.inertia, turned);
    const message = `body "${body.name}" has inertia but no mass, so "${host.name}", which it is welded to, carries it`;
    diagnostics.info('mass-borrowed', message, node.spec);
  }
}

function applyTotalMass(scope: BodyScope, weighed: readonly Weighed[]): void {
  const { totalMass } = scope.document.compiler;
  if (totalMass <= 0) return;
  // What is fused into the world loses its mass.
  const hosts = fusedHosts(scope);
  const counted = weighed.filter(({ node }) => hosts.get(node)?.name !== null);
  const { flexes } = scope.document;
  const inFlexes = flexes.reduce((total, { movingMass }) => total + movingMass, 0);
  const sum = counted.reduce((total, { body }) => total + (body.inertial?.mass ?? 0), inFlexes);
  if (sum === 0) return;
  for (const { body } of weighed) if (body.inertial) body.inertial = scaleMass(body.inertial, totalMass / sum);
  for (const { soft } of flexes) {
    soft.material.density *= totalMass / sum;
    soft.masses &&= soft.masses.map((mass) => (mass * totalMass) / sum);
  }
}

/** Outputs hold single precision, and need room to merge bodies. */
const LARGEST_INERTIA = 1e30;

function checkMagnitude({ node, body: { inertial } }: Weighed, diagnostics: Diagnostics): void {
  if (!inertial || [inertial.mass, ...inertial.inertia].every((value) => Math.abs(value) <= LARGEST_INERTIA)) return;
  const message = `${describe(node.spec)} has a mass or an inertia above ${LARGEST_INERTIA}`;
  diagnostics.error('invalid-value', message, node.spec, 'Check the sizes, positions and densities of its geoms.');
}

/** Gives the bodies their masses, by the rules that span several of them. */
export function finishMasses(scope: BodyScope, weighed: readonly Weighed[]): void {
  for (const { body, mass } of weighed) {
    if (mass?.mass) body.inertial = { mass: mass.mass, centerOfMass: mass.centerOfMass, inertia: mass.inertia };
  }
  for (const [weld, welded] of groupBy(weighed, ({ node }) => node.weld)) {
    if (!weld.isDynamic) continue;
    checkMovable(weld, welded, scope.diagnostics);
    handOnInertia(welded, scope.diagnostics);
  }
  applyTotalMass(scope, weighed);
  for (const entry of weighed) checkMagnitude(entry, scope.diagnostics);
}

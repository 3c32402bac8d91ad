// A <flex> lists the body of each vertex. Those that are nothing but a point mass become nodes of the soft body.
import { invert, transformPoint } from '../../../geometry/pose.js';
import { cross, dot, normalize, vectorAt, type Vec3 } from '../../../geometry/vector.js';
import type { Settings } from '../../../model/element.js';
import { groupBy } from '../../../support/collections.js';
import { fail, type Diagnostics } from '../../../support/diagnostics.js';
import type { BodyNode } from '../bodies/tree.js';
import { heldBy, type Job } from '../document/model.js';
import { describe, refuse } from '../mechanism/references.js';
import type { Spec } from '../spec.js';
import { changedSettings, number, numbers, requiredText, text } from '../values.js';
import { FLEX_SETTINGS, INERTIA_BOX, prefixed, riderKey } from './defaults.js';
import { readDim } from './flexcomp.js';
import { readJointSettings } from './properties.js';
import { checkTexcoords, listedLattice, makeSoftBody, weigh } from './soft-body.js';
import type { ReadFlex } from './ties.js';

export const vertexBodies = (flex: Spec): string[] =>
  flex.children.filter(({ tag }) => tag === 'vertex').map((vertex) => requiredText(vertex, 'body'));

/** Whether it holds a mass and three slides that span space, and nothing else. */
export function isPointMass(body: BodyNode): boolean {
  const slides = body.joints.filter(({ spec }) => text(spec, 'type') === 'slide');
  const inertial = body.all('inertial').at(0);
  if (!inertial || slides.length !== 3 || heldBy(body.spec).length !== 4 || !massOf(body)) return false;
  const [x, y, z] = slides.map(({ spec }) => normalize((numbers(spec, 'axis', 3) ?? [0, 0, 1]) as Vec3));
  return Math.abs(dot(x, cross(y, z))) > 1e-6;
}

function massOf(body: BodyNode): number {
  const [{ spec }] = body.all('inertial');
  return Math.max(number(spec, 'mass') ?? 0, spec.compiler.boundMass, 0);
}

/** What a node's body has beside its mass. The size of its inertia counts in wind and water. */
function nodeSettings(body: BodyNode, flex: Spec, diagnostics: Diagnostics): Settings[] {
  const [moment] = numbers(body.all('inertial')[0].spec, 'diaginertia', 3) ?? [0];
  const inertiabox = Number(Math.sqrt((1.5 * moment) / massOf(body)).toPrecision(5)) || INERTIA_BOX;
  const own = {
    ...prefixed('body', changedSettings(body.spec, FLEX_SETTINGS.body)),
    ...(inertiabox !== INERTIA_BOX && { inertiabox }),
  };
  return body.joints.map(({ spec }) => ({ ...own, ...readJointSettings(spec, flex, diagnostics) }));
}

/** `points` are the bodies that may become nodes. */
export function readFlex(
  spec: Spec,
  bodies: ReadonlyMap<string, BodyNode>,
  points: ReadonlySet<BodyNode>,
  { diagnostics, budget, suggest }: Job,
): ReadFlex {
  const listed = vertexBodies(spec).map((name) => {
    const hint = (): string => `${suggest(name, bodies.keys())}Define it with a <body>.`;
    return (
      bodies.get(name) ??
      fail('unknown-reference', `${describe(spec)} names the body "${name}", which does not exist`, spec, hint())
    );
  });
  const offsets = numbers(spec, 'vertex') ?? new Array<number>(3 * listed.length).fill(0);
  if (listed.length === 0 || offsets.length % 3 !== 0 || (listed.length > 1 && offsets.length !== 3 * listed.length)) {
    refuse(
      spec,
      `has ${listed.length} bodies and ${offsets.length} coordinates`,
      'Give one body, or one for each vertex.',
    );
  }
  const owners = listed.length > 1 ? listed : new Array<BodyNode>(offsets.length / 3).fill(listed[0]);
  const rigid = groupBy(
    owners.filter((owner) => !points.has(owner)),
    (owner) => owner,
  );
  const host = [...rigid.values()].sort((a, b) => b.length - a.length).at(0)?.[0] ?? owners[0].parent ?? owners[0];
  const toHost = invert(host.worldPose);
  const positions = owners.flatMap(({ worldPose }, node) =>
    transformPoint(toHost, transformPoint(worldPose, vectorAt(offsets, node))),
  );
  const lattice = listedLattice(spec, readDim(spec), positions);
  budget.spend('flexElements', lattice.elements.length / (lattice.dim + 1), spec);
  checkTexcoords(spec, lattice);

  const soft = makeSoftBody(spec, lattice, diagnostics);
  weigh(
    soft,
    Float64Array.from(owners, (owner) => (points.has(owner) ? massOf(owner) : 0)),
    diagnostics,
  );
  const pointBodies = new Map<BodyNode, number>();
  const [pinned, riders] = [new Array<number>(), new Array<string>()];
  owners.forEach((owner, node) => {
    if (points.has(owner)) pointBodies.set(owner, node);
    else if (owner.weld === host.weld) pinned.push(node);
    else riders.push((soft.mujoco[riderKey(node)] = owner.spec.name));
  });
  soft.pinned = Uint32Array.from(pinned);
  if (riders.length > 0) {
    const message = `${riders.length} vertices of ${describe(spec)} ride on other bodies, such as "${riders[0]}", which only MJCF output keeps: elsewhere they are free`;
    diagnostics.warn('unsupported-feature', message, spec);
  }
  const settings = [...pointBodies.keys()].flatMap((body) => nodeSettings(body, spec, diagnostics));
  Object.assign(soft.mujoco, settings.at(0));
  if (new Set(settings.map((each) => JSON.stringify(each))).size > 1) {
    const message = `the nodes of ${describe(spec)} differ in their inertias or joints, and all take those of the first`;
    diagnostics.warn('unsupported-feature', message, spec);
  }
  const movingMass = [...pointBodies.keys()].reduce((total, body) => total + massOf(body), 0);
  return { spec, host, soft, movingMass, pointBodies };
}

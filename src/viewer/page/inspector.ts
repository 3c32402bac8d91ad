import { compose, identityPose } from '../../geometry/pose.js';
import { principalAxes } from '../../geometry/principal-axes.js';
import type { Element } from '../../model/element.js';
import type { Dof, Joint } from '../../model/joint.js';
import { groupBy } from '../../support/collections.js';
import type { Part } from '../../support/diagnostics.js';
import type { Figure, Piece } from '../exhibit.js';
import { brief, el, listed, section, thousandths } from './dom.js';
import type { Session } from './session.js';

type Fact = [label: string, value: string | false | undefined];

const amount = (value: number | undefined, unit: string): string | undefined =>
  value === undefined ? undefined : `${brief(value)} ${unit}`;

const sourceOf = ({ source }: Element): Fact => [
  'Source',
  source && `${source.file}${source.line ? `:${source.line}` : ''}`,
];

function countOf(pieces: readonly Piece[]): string {
  const counts = [...groupBy(pieces, ({ type }) => type)].map(([type, own]) => {
    const triangles = own.flatMap(({ patches }) => patches).reduce((sum, { indices }) => sum + indices.length / 3, 0);
    return `${own.length} × ${type}${type === 'mesh' ? ` (${triangles.toLocaleString('en')} triangles)` : ''}`;
  });
  return counts.join(', ') || 'none';
}

function jointFacts(joint: Joint): Fact[] {
  const { lower, upper, effortLimit, velocityLimit, drive, damping, friction, armature } = joint as Dof;
  const [unit, effort] = joint.type === 'prismatic' ? ['m', 'N'] : ['rad', 'N·m'];
  const { reference = 0, mimic } = joint.type === 'revolute' || joint.type === 'prismatic' ? joint : {};
  const isMoving = joint.type !== 'fixed' && joint.type !== 'free';
  const limits = `${brief((lower ?? -Infinity) + reference)} to ${brief((upper ?? Infinity) + reference)} ${unit}`;
  return [
    ['Joint', `${joint.name} (${joint.type})`],
    ['Axis', 'axis' in joint && listed(joint.axis)],
    ['Limits', isMoving && ((lower ?? upper) === undefined ? 'none' : limits)],
    ['Effort limit', amount(effortLimit, effort)],
    ['Velocity limit', amount(velocityLimit, `${unit}/s`)],
    ['Stiffness', amount(drive?.stiffness, `${effort}/${unit}`)],
    ['Drive damping', amount(drive?.damping, `${effort}·s/${unit}`)],
    ['Damping', amount(damping, `${effort}·s/${unit}`)],
    ['Friction', amount(friction, effort)],
    ['Armature', amount(armature, joint.type === 'prismatic' ? 'kg' : 'kg·m²')],
    ['Follows', mimic && `${brief(mimic.multiplier)} × ${mimic.leader} + ${brief(mimic.offset)}`],
  ];
}

/** The joint of a part: itself, or the one that moves it. */
export const jointOf = ({ joints }: Figure, { kind, name }: Part): Joint | undefined =>
  joints.find((joint) =>
    kind === 'joint' ? joint.name === name : kind === 'link' && joint.child === name && !joint.closesLoop,
  );

function linkFacts({ figure, poses }: Session, name: string, joint?: Joint): Fact[] {
  const [body, frame] = [
    figure.bodies.find((each) => each.name === name),
    figure.frames.find((each) => each.name === name),
  ];
  const { position } =
    poses.get(name) ?? compose(poses.get(frame?.body ?? '') ?? identityPose(), frame?.pose ?? identityPose());
  const { inertial } = body ?? {};
  const own = (pieces: Piece[]): Piece[] => pieces.filter(({ link }) => link === name);
  return [
    ['Link', name],
    ['Position', `${position.map(thousandths).join(', ')} m`],
    ['Mass', body ? (amount(inertial?.mass, 'kg') ?? 'none') : `in ${frame?.body ?? 'the world'}`],
    ['Centre of mass', inertial && `${listed(inertial.centerOfMass)} m`],
    ['Inertia', inertial && `${listed(principalAxes(inertial.inertia).moments)} kg·m²`],
    ['Visuals', countOf(own(figure.visuals))],
    ['Colliders', countOf(own(figure.colliders))],
    ...(joint ? jointFacts(joint) : []),
    sourceOf(body ?? frame ?? { name }),
  ];
}

function factsOf(session: Session): Fact[] {
  const { figure } = session;
  const part = session.choices.selected.at(0);
  const joint = part && jointOf(figure, part);
  const soft = figure.softBodies.find(({ name }) => part?.kind === 'soft body' && name === part.name);
  const cloud = figure.clouds.find(({ name }) => part?.kind === 'particle set' && name === part.name);
  if (joint) return linkFacts(session, joint.child, joint);
  if (part?.kind === 'link') return linkFacts(session, part.name, joint);
  if (soft)
    return [
      ['Soft body', soft.name],
      ['Mass', amount(soft.mass, 'kg')],
      ['Nodes', String(soft.nodes.length / 3)],
      ['Elements', String(soft.elementCount)],
    ];
  if (cloud)
    return [
      ['Particles', cloud.name],
      ['Mass', amount(cloud.mass, 'kg')],
      ['Count', String(cloud.positions.length / 3)],
    ];
  if (part && part.kind !== 'asset') return [[part.kind, part.name]];
  const masses = [
    ...figure.bodies.map(({ inertial }) => inertial?.mass ?? 0),
    ...[...figure.softBodies, ...figure.clouds].map(({ mass }) => mass),
  ];
  return [
    ['Asset', figure.name],
    ['Links', String(figure.bodies.filter(({ intermediate }) => !intermediate).length)],
    ['Freedoms', String(session.knobs.length)],
    [
      'Mass',
      amount(
        masses.reduce((sum, mass) => sum + mass, 0),
        'kg',
      ),
    ],
    ['Size', `${figure.bounds.max.map((most, axis) => brief(most - figure.bounds.min[axis])).join(' × ')} m`],
    ['Visuals', countOf(figure.visuals)],
    ['Colliders', countOf(figure.colliders)],
  ];
}

export function inspectorPanel(session: Session): HTMLElement {
  const table = el('dl');
  let shown = '';
  const update = (): void => {
    const facts = factsOf(session).filter(([, value]) => value);
    // Left alone, its text can be selected and copied.
    if (shown === (shown = facts.join())) return;
    table.replaceChildren(
      ...facts.map(([label, value]) => el('div', {}, el('dt', {}, label), el('dd', { ariaLabel: label }, value))),
    );
  };
  for (const change of ['selection', 'pose'] as const) session.on(change, update);
  return section('Selection', table);
}

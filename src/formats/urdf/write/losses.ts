import type { Asset } from '../../../model/asset.js';
import type { Element, Props } from '../../../model/element.js';
import { isAxisJoint } from '../../../model/joint.js';
import type { Collider, Shape } from '../../../model/shape.js';
import { ownerOf, SIMULATION_LISTS, type Losses } from '../../losses.js';

const hasAny = (settings: Props | undefined): boolean => Object.keys(settings ?? {}).length > 0;
/** A group only says what MuJoCo's viewer shows. */
const hasMujocoSettings = ({ mujoco = {} }: Element): boolean => Object.keys(mujoco).some((key) => key !== 'group');
const hasForeignNotes = ({ notes = {} }: Element): boolean =>
  Object.keys(notes).some((key) => !key.startsWith('urdf:'));

function reportContacts({ shapes, filteredPairs, selfCollision, name }: Asset, losses: Losses): void {
  const report = (what: string, has: (collider: Collider, shape: Shape) => unknown): void =>
    losses.shared(what, shapes.filter((shape) => shape.collider && has(shape.collider, shape)).map(ownerOf));
  report('the collision masks of', ({ mask }) => mask);
  report('the contact margins and gaps of', ({ margin, gap }) => margin || gap);
  report('the engine settings of the colliders of', ({ props }, shape) => hasAny(props) || hasMujocoSettings(shape));
  report(
    'the mesh approximation of the colliders of',
    ({ approximation = 'convexHull', maxHullVertices }, { geometry }) =>
      geometry.type === 'mesh' && (approximation !== 'convexHull' || maxHullVertices),
  );
  losses.shared(
    'the collision filters of',
    filteredPairs.flat().map((side) => ({ name: 'link' in side ? (side.link ?? 'world') : side.shape })),
  );
  losses.properties('robot', { name }, { 'self-collision setting': selfCollision });
}

/** Warns of what has no element in URDF at all. */
export function reportLosses(asset: Asset, losses: Losses): void {
  const { bodies, joints, shapes, sites, scene } = asset;
  for (const joint of joints) if (joint.closesLoop) losses.element('loop joint', joint);
  losses.lists(asset, [...SIMULATION_LISTS, 'cameras', 'lights']);
  reportContacts(asset, losses);
  losses.shared('the engine settings of', [
    ...bodies.filter(
      (body) =>
        hasAny(body.props) ||
        hasAny(body.articulationProps) ||
        hasMujocoSettings(body) ||
        body.contactThreshold !== undefined,
    ),
    ...joints.filter((joint) => !joint.closesLoop && hasMujocoSettings(joint)),
  ]);
  losses.shared('the notes of', [...bodies, ...joints, ...shapes].filter(hasForeignNotes));
  losses.hiddenShapes(asset);

  const { diagnostics } = losses;
  for (const joint of joints.filter(isAxisJoint)) {
    if (!joint.reference) continue;
    const message = `joint "${joint.name}" is at 0 where the source has it at ${Number(joint.reference.toPrecision(6))}`;
    diagnostics.info('not-representable', message, joint.source);
  }
  if (sites.length > 0) diagnostics.info('not-representable', 'sites are massless links, without their marker shapes');
  if (scene) diagnostics.info('not-representable', 'URDF holds no gravity, time step or solver settings');
}

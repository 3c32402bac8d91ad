// What <flex> and <flexcomp> have in common beside their geometry.
import { DEFAULT_THICKNESS, type SoftBody } from '../../../model/deformable.js';
import type { Settings } from '../../../model/element.js';
import type { Diagnostics } from '../../../support/diagnostics.js';
import { child, children } from '../../../support/xml.js';
import { checkContactDimensions } from '../bodies/settings.js';
import { syntheticLayer } from '../document/model.js';
import { describe, refuse } from '../mechanism/references.js';
import { nonDefault, requireNonNegative } from '../mechanism/settings.js';
import type { Spec } from '../spec.js';
import { changedSettings, choice, flag, number, numbers, overlaid, text } from '../values.js';
import { FLEX_SETTINGS, FRICTION, isInterpolated, prefixed, RADIUS } from './defaults.js';

/** Before MuJoCo 3.2 these held the elasticity. Each has the `elastic2d` that does its work now. */
const ELASTIC_PLUGINS = new Map(Object.entries({ solid: 'none', membrane: 'stretch', shell: 'bend' }));

/** The flex's children of one tag, as one element. */
export function partOf(flex: Spec, tag: string): Spec {
  const parts = flex.children.filter((part) => part.tag === tag);
  return { ...(parts.at(0) ?? flex), tag, name: '', children: [], layers: parts.flatMap(({ layers }) => layers) };
}

function elasticityOf(flex: Spec, diagnostics: Diagnostics): Spec {
  const elasticity = partOf(flex, 'elasticity');
  const plugin = child(flex.layers[0], 'plugin');
  if (!plugin) return elasticity;
  const name = plugin.attributes.get('plugin') ?? plugin.attributes.get('instance') ?? '';
  const elastic2d = ELASTIC_PLUGINS.get(name.replace('mujoco.elasticity.', ''));
  const config = children(plugin, 'config').map(
    ({ attributes }) => [attributes.get('key') ?? '', attributes.get('value') ?? ''] as const,
  );
  if (!elastic2d || config.length === 0) {
    const message = `the plugin "${name}" of ${describe(flex)} is not supported, and is left out`;
    diagnostics.warn('unsupported-feature', message, plugin, 'Give the material in <elasticity>.');
    return elasticity;
  }
  diagnostics.info('nonstandard', `the plugin "${name}" of ${describe(flex)} is read as <elasticity>`, plugin);
  const layer = syntheticLayer('plugin', { elastic2d, ...Object.fromEntries(config) }, plugin);
  return { ...elasticity, layers: [layer, ...elasticity.layers] };
}

function readContact(
  flex: Spec,
  diagnostics: Diagnostics,
): { friction: number; selfCollision: boolean; settings: Settings } {
  const contact = partOf(flex, 'contact');
  checkContactDimensions(contact);
  const [friction, ...others] = overlaid(contact, 'friction', FRICTION);
  requireNonNegative(contact, { friction });
  const gone = { internal: flag(contact, 'internal'), solmix: (number(contact, 'solmix') ?? 1) !== 1 };
  for (const [attribute, isSet] of Object.entries(gone)) {
    if (isSet)
      diagnostics.warn('ignored-element', `${attribute} of ${describe(flex)} is no longer part of MJCF`, contact);
  }
  const selfcollide = choice(contact, 'selfcollide', ['none', 'narrow', 'bvh', 'sap', 'auto']) ?? 'auto';
  const more = nonDefault(
    { spinfriction: others, selfcollide: selfcollide === 'none' ? undefined : selfcollide },
    { spinfriction: FRICTION.slice(1), selfcollide: 'auto' },
  );
  const settings = prefixed('contact', { ...changedSettings(contact, FLEX_SETTINGS.contact), ...more });
  return { friction, selfCollision: selfcollide !== 'none', settings };
}

/** The density is left at zero, for the masses to settle. */
export function readProperties(
  flex: Spec,
  dim: 2 | 3,
  diagnostics: Diagnostics,
): Required<Pick<SoftBody, 'material' | 'radius' | 'mujoco'>> & Pick<SoftBody, 'props'> {
  const [elasticity, edge] = [elasticityOf(flex, diagnostics), partOf(flex, 'edge')];
  const [young, poisson, damping] = ['young', 'poisson', 'damping'].map((name) => number(elasticity, name) ?? 0);
  const radius = number(flex, 'radius') ?? RADIUS;
  requireNonNegative(elasticity, { young, poisson, damping });
  requireNonNegative(flex, { radius });
  if (poisson >= 0.5) refuse(elasticity, `has a Poisson's ratio of ${poisson}`, 'Give less than 0.5.');
  if (number(edge, 'stiffness'))
    refuse(edge, 'has a stiffness, which only a line can have', 'Use <elasticity young="…"/>.');

  const elastic2d = choice(elasticity, 'elastic2d', ['none', 'bend', 'stretch', 'both']) ?? 'none';
  const given = number(elasticity, 'thickness') ?? 0;
  if (elastic2d !== 'none' && given <= 0) refuse(elasticity, 'has elastic2d but no thickness', 'Add thickness="…".');
  const isOnGrid = isInterpolated(text(flex, 'dof'));
  const isElastic = dim === 3 || isOnGrid || elastic2d !== 'none';
  if (young > 0 && !isElastic) {
    const message = `young of ${describe(flex)} has no effect without elastic2d, in MuJoCo too`;
    diagnostics.warn('ignored-element', message, elasticity, 'Add elastic2d="both" and a thickness.');
  }
  const { friction, selfCollision, settings } = readContact(flex, diagnostics);
  const thickness = given > 0 ? given : 2 * radius || DEFAULT_THICKNESS;
  const elastic = nonDefault(
    {
      elastic2d: young > 0 && isElastic ? elastic2d : undefined,
      thickness: dim === 3 && elastic2d !== 'none' ? given : undefined,
      yield: numbers(elasticity, 'yield'),
    },
    { elastic2d: dim === 2 ? 'both' : 'none', yield: 0 },
  );
  return {
    material: {
      density: 0,
      youngsModulus: isElastic ? young : 0,
      poissonsRatio: poisson,
      damping,
      staticFriction: friction,
      dynamicFriction: friction,
      ...(dim === 2 && { thickness }),
    },
    radius,
    ...(selfCollision && { props: { selfCollision } }),
    mujoco: {
      ...prefixed('flex', changedSettings(flex, FLEX_SETTINGS.flex)),
      ...prefixed('edge', changedSettings(edge, FLEX_SETTINGS.edge)),
      ...prefixed('elasticity', elastic),
      ...settings,
    },
  };
}

/** What the slide joints of a node have beside their axes. */
export function readJointSettings(joint: Spec, flex: Spec, diagnostics: Diagnostics): Settings {
  if (numbers(joint, 'damping')?.some(Boolean)) {
    const message = `the joint damping of the nodes of ${describe(flex)} is left out, since MuJoCo 4 refuses it`;
    diagnostics.warn('unsupported-feature', message, flex, 'Use <elasticity damping="…"/>.');
  }
  const { range, ...others } = changedSettings(joint, FLEX_SETTINGS.joint) ?? {};
  const isLimited = Array.isArray(range) && text(joint, 'limited') !== 'false';
  return prefixed('joint', isLimited ? { ...others, range } : others);
}

// What a soft body's <flex> or <flexcomp> says beside its geometry.
import { DEFAULT_THICKNESS, type SoftBody } from '../../../model/deformable.js';
import type { Settings } from '../../../model/element.js';
import { xmlNode, type XmlAttributes, type XmlNode } from '../../../support/xml-writer.js';
import { FLEX_SETTINGS, FRICTION, RADIUS } from '../flex/defaults.js';
import { leading, numbersOf, unless } from './attributes.js';
import { describe, type Model } from './model.js';

const FURTHER_KEYS = [
  ...['dof', 'cellcount', 'gridpins', 'inertiabox', 'equality'],
  ...[
    'contact:selfcollide',
    'contact:spinfriction',
    'elasticity:elastic2d',
    'elasticity:thickness',
    'elasticity:yield',
  ],
];
const KEYS = new Set([
  ...FURTHER_KEYS,
  ...Object.entries(FLEX_SETTINGS).flatMap(([prefix, settings]) =>
    Object.keys(settings).map((key) => `${prefix}:${key}`),
  ),
]);
const NODE_KEY = /^(rider_\d+|connect_\d+(:(name|active|solref|solimp|anchor))?)$/;
const isKnown = (key: string): boolean => KEYS.has(key) || NODE_KEY.test(key);

/** The settings whose keys lead with `prefix`, without it. */
export function settingsOf({ mujoco = {} }: SoftBody, prefix: string, keys: readonly string[]): Partial<Settings> {
  return Object.fromEntries(
    keys.filter((key) => `${prefix}:${key}` in mujoco).map((key) => [key, mujoco[`${prefix}:${key}`]]),
  );
}

export const listedSettings = (soft: SoftBody, prefix: keyof typeof FLEX_SETTINGS): Partial<Settings> =>
  settingsOf(soft, prefix, Object.keys(FLEX_SETTINGS[prefix]));

export const isRigid = ({ nodes, pinned, mujoco = {} }: SoftBody): boolean =>
  3 * pinned.length === nodes.length && !Object.keys(mujoco).some((key) => key.startsWith('connect_'));

export const isElastic = (soft: SoftBody): boolean => soft.material.youngsModulus > 0 && !isRigid(soft);

/** Which constraint keeps its shape, if any. */
export function equalityOf(soft: SoftBody): 'edge' | 'strain' | undefined {
  const kind = soft.mujoco?.equality ?? (soft.material.youngsModulus === 0 ? 'edge' : 'none');
  return (kind === 'edge' || kind === 'strain') && !isRigid(soft) ? kind : undefined;
}

export function reportLosses(model: Model, soft: SoftBody): void {
  const { material, muscles, props = {}, mujoco = {} } = soft;
  const subject = describe('soft body', soft);
  const lost = {
    muscles,
    'static friction': material.staticFriction !== material.dynamicFriction,
    "negative Poisson's ratio": material.poissonsRatio < 0,
    ...Object.fromEntries(Object.keys(mujoco).map((key) => [key, !isKnown(key)])),
  };
  for (const [what, isSet] of Object.entries(lost)) if (isSet) model.leaveOut(`the ${what} of ${subject}`, soft);
  const { selfCollision, disableGravity, ...others } = props;
  model.leaveOutProps(others, 'soft body', soft);
}

export function commonAttributes(soft: SoftBody): XmlAttributes {
  const { type, material, radius = type === 'surface' ? (material.thickness ?? DEFAULT_THICKNESS) / 2 : 0 } = soft;
  return { dim: type === 'volume' ? 3 : 2, radius: unless(RADIUS, radius), ...listedSettings(soft, 'flex') };
}

const unlessEmpty = (tag: string, attributes: XmlAttributes): XmlNode | undefined =>
  Object.values(attributes).some((value) => value !== undefined) ? xmlNode(tag, attributes) : undefined;

/** `<edge>`, `<elasticity>` and `<contact>`. */
export function flexParts(soft: SoftBody, edge: XmlAttributes): (XmlNode | undefined)[] {
  const { youngsModulus, poissonsRatio, damping, thickness, dynamicFriction } = soft.material;
  const isElasticSheet = soft.type === 'surface' && youngsModulus > 0;
  const { selfcollide, spinfriction = FRICTION.slice(1) } = settingsOf(soft, 'contact', [
    'selfcollide',
    'spinfriction',
  ]);
  return [
    unlessEmpty('edge', edge),
    unlessEmpty('elasticity', {
      young: youngsModulus || undefined,
      poisson: Math.max(poissonsRatio, 0) || undefined,
      damping: damping || undefined,
      thickness: isElasticSheet ? (thickness ?? DEFAULT_THICKNESS) : thickness,
      elastic2d: isElasticSheet ? 'both' : undefined,
      ...settingsOf(soft, 'elasticity', ['elastic2d', 'thickness', 'yield']),
    }),
    unlessEmpty('contact', {
      friction: leading(FRICTION, [dynamicFriction, ...numbersOf(spinfriction)]),
      selfcollide: soft.props?.selfCollision ? selfcollide : 'none',
      ...listedSettings(soft, 'contact'),
    }),
  ];
}

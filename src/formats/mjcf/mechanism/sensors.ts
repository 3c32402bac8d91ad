import type { Asset } from '../../../model/asset.js';
import type { Element, Settings } from '../../../model/element.js';
import type { Sensor, Target, TargetType } from '../../../model/mechanism.js';
import { byName } from '../../../support/collections.js';
import { fail, type Diagnostics } from '../../../support/diagnostics.js';
import type { MjcfDocument, Spec } from '../spec.js';
import { changedSettings, choice, number, requiredText, text } from '../values.js';
import { axisJoint, describe, readEach, refuse, Table, type References } from './references.js';
import { asMujoco, checkDelay, nonDefault, requireNonNegative, userData } from './settings.js';

type Tables = Record<TargetType, Table<unknown>>;

/** By the attribute that names it, or the value of `objtype` and `reftype`. */
const TARGET_TYPES = new Map<string, TargetType>([
  ...(['site', 'camera', 'joint', 'tendon', 'actuator'] as const).map((type) => [type, type] as const),
  ...['body', 'xbody', 'body1', 'body2', 'subtree1', 'subtree2'].map((key) => [key, 'body'] as const),
  ...['geom', 'geom1', 'geom2'].map((key) => [key, 'shape'] as const),
]);
const FRAME_TYPES = ['body', 'xbody', 'geom', 'site', 'camera'];

/** The roles of each type of sensor. `a|b` is one of the two, and `?` marks what may be left out. */
const ROLES: [types: RegExp, roles: string[]][] = [
  [/^(touch|accelerometer|velocimeter|gyro|force|torque|magnetometer)$/, ['site']],
  [/^camprojection$/, ['site', 'camera']],
  [/^rangefinder$/, ['site|camera']],
  [/^(joint|ball)/, ['joint']],
  [/^tendon/, ['tendon']],
  [/^actuator/, ['actuator']],
  [/^frame/, ['objname', '?refname']],
  [/^subtree/, ['body']],
  [/^insidesite$/, ['site', 'objname']],
  [/^(distance|normal|fromto)$/, ['geom1|body1', 'geom2|body2']],
  [/^contact$/, ['?geom1|body1|subtree1|site', '?geom2|body2|subtree2']],
  [/^tactile$/, ['geom']],
  [/^user$/, ['?objname']],
];

// `objtype` and `reftype` stay, since they tell a body's inertial frame (`body`) from its own (`xbody`).
const PLAIN: Settings = {
  noise: 0,
  cutoff: 0,
  nsample: 0,
  interp: 'zoh',
  delay: 0,
  interval: [0, 0],
  objtype: '',
  reftype: '',
  num: 1,
  reduce: 'none',
  enclosed: false,
  mesh: '',
  dim: 0,
  datatype: 'real',
  needstage: 'acc',
};

function givenRoles(spec: Spec): string[] {
  return (ROLES.find(([types]) => types.test(spec.tag))?.[1] ?? []).flatMap((rule) => {
    const options = rule.replace('?', '').split('|');
    const given = options.filter((role) => text(spec, role) !== undefined);
    if (given.length > 1) refuse(spec, `has both ${given.join(' and ')}`, 'Keep one of them.');
    if (given.length === 0 && !rule.startsWith('?')) {
      fail('missing-value', `${describe(spec)} has no ${options.join(' or ')}`, spec, 'Name what the sensor reads.');
    }
    return given;
  });
}

/** Undefined for what a user sensor may name and an asset has no name for, such as a numeric field. */
function typeOfRole(spec: Spec, role: string): TargetType | undefined {
  if (!role.endsWith('name')) return TARGET_TYPES.get(role);
  const attribute = role.replace('name', 'type');
  const typed = requiredText(spec, attribute);
  return TARGET_TYPES.get(spec.tag === 'user' ? typed : (choice(spec, attribute, FRAME_TYPES) ?? typed));
}

function checkTargets(spec: Spec, references: References): void {
  if (text(spec, 'reftype') !== undefined) requiredText(spec, 'refname');
  if (/^joint(pos|vel|actuatorfrc)$/.test(spec.tag)) axisJoint(spec, 'joint', references);
  if (spec.tag.startsWith('ball') && references.joints.get(spec, 'joint').type !== 'ball') {
    refuse(spec, `reads the joint "${requiredText(spec, 'joint')}", which is no ball joint`, 'Name a ball joint.');
  }
  if (spec.tag.startsWith('tendonlimit') && references.tendons.get(spec, 'tendon').mujoco?.limited !== true) {
    refuse(spec, `reads the tendon "${requiredText(spec, 'tendon')}", which has no limit`, 'Give the tendon a range.');
  }
  if (spec.tag.startsWith('jointlimit')) {
    const joint = references.joints.get(spec, 'joint');
    if (!('lower' in joint || 'upper' in joint)) {
      refuse(spec, `reads the joint "${joint.name}", which has no limit`, 'Give the joint a range.');
    }
  }
}

function readSensor(spec: Spec, element: Element, tables: Tables, references: References): Sensor {
  const targets: Record<string, Target> = {};
  const settings = changedSettings(spec, PLAIN) ?? {};
  for (const role of givenRoles(spec)) {
    const [type, name] = [typeOfRole(spec, role), requiredText(spec, role)];
    if (type && !spec.onNodes?.includes(role)) {
      tables[type].get(spec, role);
      targets[role] = { type, name };
    } else {
      settings[role] = name;
    }
  }
  checkTargets(spec, references);
  checkDelay(spec, settings);
  requireNonNegative(spec, { noise: number(spec, 'noise'), cutoff: number(spec, 'cutoff') });
  const data = text(spec, 'data')?.trim().split(/\s+/).join(' ');
  const more = nonDefault({ data, user: userData(spec) }, { data: spec.tag === 'contact' ? 'found' : 'dist' });
  return { ...element, type: spec.tag, targets, ...asMujoco({ ...settings, ...more }) };
}

export function readSensors(
  { sensors, actuators }: MjcfDocument,
  asset: Asset,
  references: References,
  diagnostics: Diagnostics,
): Sensor[] {
  const tables: Tables = {
    body: references.links,
    joint: references.joints,
    shape: references.shapes,
    site: references.sites,
    camera: references.cameras,
    tendon: references.tendons,
    actuator: new Table('actuator', byName(asset.actuators), () => actuators),
  };
  return readEach('sensor', sensors, diagnostics, (spec, element) => readSensor(spec, element, tables, references));
}

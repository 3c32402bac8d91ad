import type { Element, Settings } from '../../../model/element.js';
import type { Actuator, Target } from '../../../model/mechanism.js';
import { byName } from '../../../support/collections.js';
import { fail, type Diagnostics } from '../../../support/diagnostics.js';
import type { MjcfDocument, Spec } from '../spec.js';
import { changedSettings, choice, number, overlaid, requiredText, text } from '../values.js';
import {
  checkLaw,
  defaultLaw,
  inputsOf,
  isPositionServo,
  stateCountOf,
  type ForceLaw,
  type Ranges,
} from './force-law.js';
import { axisJoint, descendants, describe, readEach, refuse, type References } from './references.js';
import { asMujoco, checkDelay, isLimited, LIMITED, nonDefault, polynomial, userData } from './settings.js';
import { replayLayers } from './actuator-layers.js';

/** An actuator with its defaults filled in. */
export interface ResolvedActuator {
  name: string;
  spec: Spec;
  actuator: Actuator;
  law: ForceLaw;
  gear: number[];
  /** Those that apply. */
  limits: Partial<Record<'ctrl' | 'force' | 'act', number[]>>;
  inputCount: number;
  stateCount: number;
}

const GEAR = [1, 0, 0, 0, 0, 0];
const TRANSMISSIONS = ['joint', 'jointinparent', 'tendon', 'cranksite', 'site', 'body'] as const;
const PLAIN: Settings = {
  group: 0,
  gear: GEAR,
  cranklength: 0,
  lengthrange: [0, 0],
  velrange: [0, 0],
  ffrange: [0, 0],
  armature: 0,
  nsample: 0,
  interp: 'zoh',
  delay: 0,
};

function readTransmission(spec: Spec, references: References): Pick<Actuator, 'target' | 'secondSite'> {
  const given = TRANSMISSIONS.filter((attribute) => text(spec, attribute) !== undefined);
  if (given.length === 0) {
    fail('missing-value', `${describe(spec)} acts on nothing`, spec, `Add one of ${TRANSMISSIONS.join(', ')}.`);
  }
  if (given.length > 1) refuse(spec, `has both ${given.join(' and ')}`, 'Keep one of them.');
  const [kind] = given;
  const own = { layers: spec.layers.slice(-1) };
  for (const [attribute, needed] of Object.entries({
    slidersite: 'cranksite',
    cranklength: 'cranksite',
    refsite: 'site',
  })) {
    if (kind !== needed && text(own, attribute))
      refuse(spec, `has ${attribute} but no ${needed}`, `Remove ${attribute}.`);
  }

  const type = kind === 'jointinparent' ? 'joint' : kind === 'cranksite' ? 'site' : kind;
  const { joints, tendons, sites, links } = references;
  ({ joint: joints, tendon: tendons, site: sites, body: links })[type].get(spec, kind);
  const target: Target = { type, name: requiredText(spec, kind) };
  if (text(spec, 'refsite'))
    return { target, secondSite: { role: 'reference', name: sites.get(spec, 'refsite').name } };
  if (kind !== 'cranksite') return { target };
  if ((number(spec, 'cranklength') ?? 0) <= 0)
    refuse(spec, 'has no positive cranklength', 'Give the length of the rod.');
  return { target, secondSite: { role: 'slider', name: sites.get(spec, 'slidersite').name } };
}

function checkTransmission(spec: Spec, { target, secondSite }: Actuator, law: ForceLaw, { joints }: References): void {
  const turns =
    target.type === 'joint' ? joints.items.get(target.name)?.type === 'ball' : secondSite?.role === 'reference';
  if (law.gaintype === 'so3' && !turns) {
    refuse(spec, `cannot orient the ${target.type} "${target.name}"`, 'Name a ball joint, or a site and a refsite.');
  }
  if (target.type === 'joint' || target.type === 'tendon') return;
  if (number(spec, 'armature') || polynomial(spec, 'damping')) {
    refuse(spec, `has armature or damping on a ${target.type}`, 'Remove them, or act on a joint or a tendon.');
  }
}

/** In the source's coordinates. MuJoCo leaves the range of a hinge that is not limited in the file's unit. */
function rangeOfTarget(spec: Spec, references: References, jointNamed: (name: string) => Spec | undefined): number[] {
  if (text(spec, 'tendon')) return (references.tendons.get(spec, 'tendon').mujoco?.range ?? [0, 0]) as number[];
  if (!text(spec, 'joint')) refuse(spec, 'has inheritrange but no joint or tendon', 'Give its range in numbers.');
  const { name, type } = axisJoint(spec, 'joint', references);
  const joint = jointNamed(name);
  if (!joint) return [0, 0];
  const unit = type === 'revolute' && choice(joint, 'limited', LIMITED) !== 'false' ? joint.compiler.angleUnit : 1;
  return overlaid(joint, 'range', [0, 0]).map((bound) => bound * unit);
}

function inheritRange(spec: Spec, law: ForceLaw, ranges: Ranges, factor: number, [lower, upper]: number[]): void {
  if (!['none', 'filterexact', 'pid', 'integrator'].includes(law.dyntype)) {
    refuse(spec, `has inheritrange with dyntype ${law.dyntype}`, 'Give its range in numbers.');
  }
  if (lower === upper)
    refuse(spec, 'inherits the range of something that has none', 'Add a range, or remove inheritrange.');
  const [middle, radius] = [(upper + lower) / 2, ((upper - lower) / 2) * factor];
  ranges[law.dyntype === 'integrator' ? 'actrange' : 'ctrlrange'] = [middle - radius, middle + radius];
}

function readLimits(
  spec: Spec,
  law: ForceLaw,
  ranges: Ranges,
  diagnostics: Diagnostics,
): [ResolvedActuator['limits'], Settings] {
  const limits: ResolvedActuator['limits'] = {};
  const settings: Settings = {};
  for (const prefix of ['ctrl', 'force', 'act'] as const) {
    const range = ranges[`${prefix}range`];
    const limited = isLimited(spec, prefix, range, diagnostics, ranges[`${prefix}limited`]);
    if (limited) limits[prefix] = range;
    if (range.every((bound) => bound === 0)) continue;
    settings[`${prefix}limited`] = limited;
    settings[`${prefix}range`] = range;
  }
  if (limits.act && law.dyntype === 'none') refuse(spec, 'has an actrange but no state', 'Remove it, or set dyntype.');
  return [limits, settings];
}

export function readActuators(
  document: MjcfDocument,
  references: References,
  diagnostics: Diagnostics,
): ResolvedActuator[] {
  let jointSpecs: Map<string, Spec> | undefined;
  const jointNamed = (name: string): Spec | undefined =>
    (jointSpecs ??= byName(descendants(document.world, 'joint'))).get(name);

  return readEach('actuator', document.actuators, diagnostics, (spec, element: Element): ResolvedActuator => {
    const { law, ranges, inheritRange: factor } = replayLayers(spec);
    const counts = { inputCount: inputsOf(law).length, stateCount: stateCountOf(law) };
    const resolved = { name: element.name, spec, law, gear: overlaid(spec, 'gear', GEAR), ...counts };
    const actuator = { ...element, ...readTransmission(spec, references) };
    checkLaw(spec, law);
    checkTransmission(spec, actuator, law, references);
    if (factor > 0 && law.biastype === 'affine' && ['fixed', 'pid'].includes(law.gaintype) && isPositionServo(law)) {
      inheritRange(spec, law, ranges, factor, rangeOfTarget(spec, references, jointNamed));
    }
    const [limits, rangeSettings] = readLimits(spec, law, ranges, diagnostics);
    const more = {
      jointinparent: text(spec, 'jointinparent') ? true : undefined,
      damping: polynomial(spec, 'damping'),
      user: userData(spec),
    };
    const settings = {
      ...nonDefault({ ...law, ...more }, { ...defaultLaw() }),
      ...rangeSettings,
      ...changedSettings(spec, PLAIN),
    };
    checkDelay(spec, settings);
    return { ...resolved, limits, actuator: { ...actuator, ...asMujoco(settings) } };
  });
}

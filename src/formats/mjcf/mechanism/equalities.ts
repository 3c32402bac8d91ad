import type { Asset } from '../../../model/asset.js';
import type { Element } from '../../../model/element.js';
import { isAxisJoint } from '../../../model/joint.js';
import type { Equality } from '../../../model/mechanism.js';
import { UniqueNames } from '../../../support/collections.js';
import type { Diagnostics } from '../../../support/diagnostics.js';
import type { Spec } from '../spec.js';
import { changedSettings, flag, overlaid, text } from '../values.js';
import { loopFrames } from './loop-joints.js';
import { axisJoint, describe, readEach, refuse, type References } from './references.js';
import { isTurnedOff } from './scene.js';
import { asMujoco, SOLIMP, SOLREF } from './settings.js';

type Common = Element & { disabled?: boolean };

function readPolynomial(spec: Spec, type: Equality['type'], common: Common, references: References): Equality {
  const nameIn = (attribute: string): string =>
    (type === 'joint' ? axisJoint(spec, attribute, references) : references.tendons.get(spec, attribute)).name;
  const first = nameIn(`${type}1`);
  const second = text(spec, `${type}2`) ? nameIn(`${type}2`) : undefined;
  if (first === second) refuse(spec, `couples the ${type} "${first}" to itself`, `Name two different ${type}s.`);
  const coefficients = overlaid(spec, 'polycoef', [0, 1, 0, 0, 0]);
  return { ...common, type, first, ...(second === undefined ? {} : { second }), coefficients };
}

/** Makes a joint follow another, if a mimic can say all that the equality does. */
function setMimic(equality: Equality, name: string, { joints }: References): boolean {
  const { type, first, second, coefficients, disabled, mujoco } = equality;
  const [offset, multiplier, ...higher] = coefficients;
  if (type !== 'joint' || second === undefined || disabled || higher.some((term) => term !== 0)) return false;
  const follower = joints.items.get(first);
  if (!follower || !isAxisJoint(follower) || follower.mimic) return false;
  for (let leader = joints.items.get(second); leader && isAxisJoint(leader) && leader.mimic;) {
    leader = joints.items.get(leader.mimic.leader);
    if (leader === follower) return false;
  }
  follower.mimic = { leader: second, multiplier, offset, ...(name !== '' && { name }), ...asMujoco(mujoco) };
  return true;
}

/** Turns equalities into loop joints and mimics, and keeps the rest in `asset.equalities`. */
export function readEqualities(
  specs: readonly Spec[],
  asset: Asset,
  references: References,
  diagnostics: Diagnostics,
): void {
  const jointNames = new UniqueNames(asset.joints.map(({ name }) => name));
  const areOff = isTurnedOff(asset.scene, 'equality') || isTurnedOff(asset.scene, 'constraint');

  const closeLoop = (spec: Spec, common: Common): void => {
    const frames = loopFrames(spec, references);
    if (!frames) {
      diagnostics.info('ignored-element', `${describe(spec)} was left out: both its ends are on one body`, spec);
      return;
    }
    const name = jointNames.claim(common.name);
    if (spec.name !== '' && name !== spec.name) {
      diagnostics.info('name-changed', `${describe(spec)} is the joint "${name}", since a joint has its name`, spec);
    }
    const joint = { ...common, ...frames, name, closesLoop: true, collide: true };
    asset.joints.push(spec.tag === 'weld' ? { ...joint, type: 'fixed' } : { ...joint, type: 'ball' });
  };

  asset.equalities = readEach('equality', specs, diagnostics, (spec, element) => {
    const common: Common = {
      ...element,
      ...(flag(spec, 'active') === false || areOff ? { disabled: true } : {}),
      ...asMujoco(changedSettings(spec, { solref: SOLREF, solimp: SOLIMP, torquescale: 1 })),
    };
    if (spec.tag === 'joint' || spec.tag === 'tendon') {
      const type = spec.tag;
      const fault = { rule: 'broken-mimic', kind: type, name: text(spec, `${type}1`) ?? '' } as const;
      const equality = diagnostics.attempt(() => readPolynomial(spec, type, common, references), fault);
      return !equality || setMimic(equality, spec.name, references) ? undefined : equality;
    }
    closeLoop(spec, common);
    return undefined;
  });
}

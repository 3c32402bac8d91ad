import type { Actuator } from '../../../model/mechanism.js';
import { xmlNode, type XmlAttributes, type XmlNode } from '../../../support/xml-writer.js';
import { inputsOf, stateCountOf } from '../mechanism/force-law.js';
import { leading, numbersOf, withoutImpliedLimits } from './attributes.js';
import { withDrives } from './drives.js';
import { lawElement, splitLaw } from './force-law.js';
import { describe, type Model } from './model.js';

const ANY_TOLERANCE = 1000;

export interface WrittenActuator {
  /** In the Asset. */
  name: string;
  node: XmlNode;
  inputCount: number;
  stateCount: number;
}

/** Undefined if something that it acts on is not in the output. */
function transmission(model: Model, { target, secondSite, mujoco }: Actuator): XmlAttributes | undefined {
  const first = model.nameOf(target);
  const second = secondSite && model.nameOf({ type: 'site', name: secondSite.name });
  if (first === undefined || (secondSite && second === undefined)) return undefined;
  if (secondSite?.role === 'slider') return { cranksite: first, slidersite: second };
  return { [mujoco?.jointinparent ? 'jointinparent' : target.type]: first, refsite: second };
}

function writeActuator(model: Model, actuator: Actuator): WrittenActuator[] {
  const target = transmission(model, actuator);
  if (!target) {
    const { type, name } = actuator.target;
    model.leaveOut(`${describe('actuator', actuator)} without its ${type} "${name}"`, actuator);
    return [];
  }
  const { law, others } = splitLaw(model.settings('actuator/general', actuator));
  const { jointinparent, gear, ...rest } = others;
  const settings = withoutImpliedLimits(rest);
  const { tag, attributes } = lawElement(law, Object.keys(settings));
  const name = model.claimIfNamed('actuator', actuator);
  const node = xmlNode(tag, { name, ...target, gear: leading([1], numbersOf(gear)), ...attributes, ...settings });
  return [{ name: actuator.name, node, inputCount: inputsOf(law).length, stateCount: stateCountOf(law) }];
}

/** The Asset's actuators, then those that stand for drives. */
export function writeActuators(model: Model): WrittenActuator[] {
  return withDrives(model).flatMap((actuator) => writeActuator(model, actuator));
}

/** MuJoCo finds the range of a muscle by simulation, and by default refuses the model if that has not come to rest. */
export function lengthRangeSearch({ asset, diagnostics }: Model): XmlNode | undefined {
  const unmeasured = asset.actuators.filter(({ mujoco = {} }) => {
    return [mujoco.gaintype, mujoco.biastype].includes('muscle') && !numbersOf(mujoco.lengthrange).some(Boolean);
  });
  for (const actuator of unmeasured) {
    const message = `${describe('muscle', actuator)} has no lengthrange, so MuJoCo will estimate one, however roughly`;
    diagnostics.info('missing-value', message, actuator.source, 'Give it a lengthrange.');
  }
  return unmeasured.length > 0 ? xmlNode('lengthrange', { tolrange: ANY_TOLERANCE }) : undefined;
}

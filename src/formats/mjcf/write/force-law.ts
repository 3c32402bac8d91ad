import type { Settings } from '../../../model/element.js';
import type { XmlAttributes } from '../../../support/xml-writer.js';
import { defaultLaw, parameters, type ForceLaw } from '../mechanism/force-law.js';
import { leading, numbersOf, unless } from './attributes.js';

/** Parts an actuator's settings into its force law, with the defaults filled in, and the rest. */
export function splitLaw(settings: Partial<Settings>): { law: ForceLaw; others: Partial<Settings> } {
  const usual = defaultLaw();
  const entries = Object.entries(settings);
  const given = entries
    .filter(([key, value]) => key in usual && value !== undefined)
    .map(([key, value]) => [key, key.endsWith('prm') ? parameters(...numbersOf(value)) : value] as const);
  return {
    law: { ...usual, ...Object.fromEntries(given) },
    others: Object.fromEntries(entries.filter(([key]) => !(key in usual))),
  };
}

const ONLY_GENERAL = ['actlimited', 'actrange', 'velrange', 'ffrange', 'inheritrange'];

/** The shortest MJCF element for a law that also takes the attributes `others`. */
export function lawElement(law: ForceLaw, others: readonly string[]): { tag: string; attributes: XmlAttributes } {
  const usual = defaultLaw();
  const attributes = {
    dyntype: unless(usual.dyntype, law.dyntype),
    gaintype: unless(usual.gaintype, law.gaintype),
    biastype: unless(usual.biastype, law.biastype),
    dynprm: leading(usual.dynprm, law.dynprm),
    gainprm: leading(usual.gainprm, law.gainprm),
    biasprm: leading(usual.biasprm, law.biasprm),
    actdim: unless(usual.actdim, law.actdim),
    actearly: law.actearly || undefined,
    input: law.input || undefined,
  };
  const used = Object.entries(attributes).flatMap(([key, value]) => (value === undefined ? [] : key));
  used.push(...others.filter((key) => ONLY_GENERAL.includes(key)));
  if (used.length === 0) return { tag: 'motor', attributes: {} };

  const [gain, ...moreGains] = law.gainprm;
  const [constant, position, velocity, ...moreBiases] = law.biasprm;
  const isServo =
    law.biastype === 'affine' &&
    used.every((key) => ['biastype', 'gainprm', 'biasprm'].includes(key)) &&
    ![constant, ...moreGains, ...moreBiases].some(Boolean) &&
    gain > 0;
  if (isServo && position === -gain && velocity <= 0) {
    return { tag: 'position', attributes: { kp: gain, kv: -velocity || undefined } };
  }
  if (isServo && position === 0 && velocity === -gain) return { tag: 'velocity', attributes: { kv: gain } };
  return { tag: 'general', attributes };
}

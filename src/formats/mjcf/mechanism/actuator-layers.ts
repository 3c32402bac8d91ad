import type { Spec } from '../spec.js';
import { choice, number, numbers, text } from '../values.js';
import { defaultLaw, type ForceLaw, type Ranges } from './force-law.js';
import { refuse } from './references.js';
import { LIMITED } from './settings.js';
import { general, SHORTCUTS } from './shortcuts.js';

/** An actuator as one default class, or the actuator's own element, leaves it. */
interface Stage {
  tag: string;
  className?: string;
  law: ForceLaw;
  inheritRange: number;
}

/** The range that `inheritrange` stands in for. */
const INHERITED: Partial<Record<string, 'ctrlrange' | 'actrange'>> = {
  position: 'ctrlrange',
  pid: 'ctrlrange',
  intvelocity: 'actrange',
};

/** On a servo, `inheritrange` and a range in numbers each replace the other where that is only inherited. */
function settleInheritRange(layer: Spec, inherited: number, ranges: Ranges): number {
  const own = number(layer, 'inheritrange');
  const key = INHERITED[layer.tag];
  if (!key) return own ?? inherited;
  const hasRange = (text(layer, key) ?? text(layer, 'posrange')) !== undefined;
  if (own && !hasRange) ranges[key] = [0, 0];
  const factor = own ?? (hasRange ? 0 : inherited);
  if (factor > 0 && ranges[key].some(Boolean)) refuse(layer, `has both inheritrange and ${key}`, 'Keep one of them.');
  return factor;
}

/**
 * Applies an actuator's default classes and then the actuator. `<general>` builds on whatever came before it. A
 * shortcut builds on the nearest class that ends in its own kind, or in a `<general>` with its type of gain.
 */
export function replayLayers(spec: Spec): Pick<Stage, 'law' | 'inheritRange'> & { ranges: Ranges } {
  const ranges: Ranges = {
    ctrlrange: [0, 0],
    forcerange: [0, 0],
    actrange: [0, 0],
    ctrllimited: 'auto',
    forcelimited: 'auto',
    actlimited: 'auto',
  };
  const stages: Stage[] = [];
  for (const [index, element] of spec.layers.entries()) {
    const { name: tag, className, file, line } = element;
    const layer = { ...spec, tag, name: className === undefined ? spec.name : '', layers: [element], file, line };
    const [gaintype, shortcut] = SHORTCUTS[tag] ?? ['fixed', general];
    const fits = (stage: Stage): boolean =>
      stage.tag === tag || (stage.tag === 'general' && stage.law.gaintype === gaintype);
    const base = shortcut === general ? stages.at(-1) : stages.findLast(fits);

    if (shortcut !== general && base?.tag !== tag) ranges.actlimited = 'auto';
    for (const prefix of ['ctrl', 'force', 'act'] as const) {
      ranges[`${prefix}range`] = numbers(layer, `${prefix}range`, 2) ?? ranges[`${prefix}range`];
      ranges[`${prefix}limited`] = choice(layer, `${prefix}limited`, LIMITED) ?? ranges[`${prefix}limited`];
    }
    const whole = { ...spec, layers: spec.layers.slice(0, index + 1) };
    const law = { ...defaultLaw(), gaintype, ...shortcut(layer, base?.law, ranges, whole) };
    const inheritRange = settleInheritRange(layer, (INHERITED[tag] ? base : stages.at(-1))?.inheritRange ?? 0, ranges);
    if (stages.at(-1)?.className === className) stages.pop();
    stages.push({ tag, className, law, inheritRange });
  }
  return { ...stages[stages.length - 1], ranges };
}

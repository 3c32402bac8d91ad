import type { Settings } from '../../model/element.js';
import { remember } from '../../support/collections.js';
import { fail, type SourceLocation } from '../../support/diagnostics.js';
import { didYouMean } from '../../support/suggest.js';
import { missingAttribute, numbersAttribute, type NumberRules } from '../../support/xml-values.js';
import type { XmlElement } from '../../support/xml.js';
import type { Spec } from './spec.js';

type Layered = Pick<Spec, 'layers'>;

const locations = new WeakMap<Spec, SourceLocation>();

/** One object for each element, by which what was read from it can be found even if it has no name. */
export function locationOf(spec: Spec): SourceLocation {
  const location = locations.get(spec) ?? { file: spec.file, line: spec.line };
  locations.set(spec, location);
  return location;
}

/** The strongest layer that sets an attribute. */
export function layerWith({ layers }: Layered, attribute: string): XmlElement | undefined {
  return layers.findLast(({ attributes }) => attributes.has(attribute));
}

export function text(spec: Layered, attribute: string): string | undefined {
  return layerWith(spec, attribute)?.attributes.get(attribute);
}

export function requiredText(spec: Layered, attribute: string): string {
  return text(spec, attribute) ?? missingAttribute(spec.layers[spec.layers.length - 1], attribute);
}

/** Bounds, which may be `inf`. Anywhere else it would become NaN. */
const BOUNDS = /range$|max$|^(saturation|user)$/;
const LENGTHS = /pos$|size$|scale$|^(fromto|offset|vertex|anchor|relpose)$/;
/** MuJoCo's mjMAXVAL, beyond which it takes a simulation to have diverged. */
const LARGEST_LENGTH = 1e10;
/** The product of two still fits the single precision of the outputs. */
const LARGEST_NUMBER = 1e18;

const rulesByAttribute = new Map<string, NumberRules>();

function rulesFor(attribute: string): NumberRules {
  return remember(rulesByAttribute, attribute, () =>
    BOUNDS.test(attribute)
      ? { allowInfinite: true }
      : { largest: LENGTHS.test(attribute) ? LARGEST_LENGTH : LARGEST_NUMBER },
  );
}

/** As in MuJoCo, an attribute without numbers counts as absent. */
function layerWithNumbers({ layers }: Layered, attribute: string): XmlElement | undefined {
  return layers.findLast(({ attributes }) => attributes.get(attribute)?.trim());
}

export function number(spec: Layered, attribute: string): number | undefined {
  return numbers(spec, attribute, 1)?.[0];
}

/** The strongest layer's numbers, of which there must be `count` if that is given. */
export function numbers(spec: Layered, attribute: string, count?: number): number[] | undefined {
  const layer = layerWithNumbers(spec, attribute);
  return layer && numbersAttribute(layer, attribute, { count, ...rulesFor(attribute) });
}

/** For arrays that may be given in part: each layer overwrites as many leading numbers as it has. */
export function overlaid({ layers }: Layered, attribute: string, defaults: readonly number[]): number[] {
  const values = [...defaults];
  for (const layer of layers) {
    if (!layer.attributes.has(attribute)) continue;
    const rules: NumberRules = { count: [0, defaults.length], ...rulesFor(attribute) };
    const given = numbersAttribute(layer, attribute, rules) ?? [];
    given.forEach((value, index) => (values[index] = value));
  }
  return values;
}

export function choice<const T extends string>(spec: Layered, attribute: string, choices: readonly T[]): T | undefined {
  const layer = layerWith(spec, attribute);
  const typed = layer?.attributes.get(attribute)?.trim();
  if (!layer || typed === undefined) return undefined;
  const found = choices.find((candidate) => candidate === typed);
  if (found !== undefined) return found;
  const hint = `${didYouMean(typed, choices)}Use one of ${choices.join(', ')}.`;
  fail('invalid-value', `${attribute} of <${layer.name}> is "${typed}"`, layer, hint);
}

export function flag(spec: Layered, attribute: string): boolean | undefined {
  const typed = choice(spec, attribute, ['false', 'true']);
  return typed === undefined ? undefined : typed === 'true';
}

/** Those of the attributes in `defaults` that have another value, or undefined if there are none. */
export function changedSettings(spec: Layered, defaults: Readonly<Settings>): Settings | undefined {
  let changed: Settings | undefined;
  for (const [attribute, usual] of Object.entries(defaults)) {
    if (!layerWith(spec, attribute)) continue;
    const value = Array.isArray(usual)
      ? overlaid(spec, attribute, usual)
      : (typeof usual === 'number' ? number : typeof usual === 'boolean' ? flag : text)(spec, attribute);
    if (value !== undefined && String(value) !== String(usual)) (changed ??= {})[attribute] = value;
  }
  return changed;
}

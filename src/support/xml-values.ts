import { fail } from './diagnostics.js';
import type { XmlElement } from './xml.js';

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const INFINITY = /^[+-]?inf(inity)?$/i;

export interface NumberRules {
  /** How many numbers there must be: exactly, or from least to most. */
  count?: number | [least: number, most: number];
  allowInfinite?: boolean;
  /** In size. For numbers whose products would overflow. */
  largest?: number;
}

const abridged = (text: string): string => (text.length > 60 ? `${text.slice(0, 60)}…` : text);

function remedy(text: string): string {
  if (/\$[{(]/.test(text)) return 'Replace this xacro expression with its value, or define what it names.';
  if (/\d,\d/.test(text)) return 'Use a point as the decimal mark, not a comma, and spaces between numbers.';
  if (/^\(-?\d+, \d+\)/.test(text)) return 'Use a point as the decimal mark: a comma in ${…} makes a pair.';
  if (/[,;]/.test(text)) return 'Separate the numbers with spaces only.';
  if (/nan|inf/i.test(text)) return 'Replace it with a finite number, and check the tool that wrote it.';
  return 'Write plain decimal numbers without units, such as 0.25 or 1e-3.';
}

/** Parses whitespace-separated numbers. `subject` names the place in an error message. */
export function parseNumbers(text: string, subject: string, at: XmlElement, rules: NumberRules = {}): number[] {
  const [least, most] = typeof rules.count === 'number' ? [rules.count, rules.count] : (rules.count ?? [0, Infinity]);
  // One word too many shows the mistake, however many follow.
  const words = text.split(/\s+/, Number.isFinite(most) ? most + 2 : undefined).filter(Boolean);
  const shown = abridged(text);
  const numbers = words.map((word) => {
    if (rules.allowInfinite && INFINITY.test(word)) return word.startsWith('-') ? -Infinity : Infinity;
    const value = DECIMAL.test(word) ? Number(word) : NaN;
    if (Math.abs(value) > (rules.largest ?? Infinity) && Number.isFinite(value)) {
      const message = `${subject} is "${shown}", but cannot be larger than ${rules.largest?.toExponential() ?? ''}`;
      fail('invalid-value', message, at, 'Correct it, and check the tool that wrote it.');
    }
    if (Number.isFinite(value)) return value;
    fail('invalid-value', `${subject} is "${shown}", but "${abridged(word)}" is not a finite number`, at, remedy(text));
  });
  if (numbers.length < least || numbers.length > most) {
    const wanted = least === most ? `${least} number${least === 1 ? '' : 's'}` : `${least} to ${most} numbers`;
    fail('invalid-value', `${subject} is "${shown}", but needs ${wanted}`, at, `Give ${wanted}, separated by spaces.`);
  }
  return numbers;
}

export function numbersAttribute(element: XmlElement, name: string, rules?: NumberRules): number[] | undefined {
  const text = element.attributes.get(name);
  return text === undefined ? undefined : parseNumbers(text, `${name} of <${element.name}>`, element, rules);
}

export function numberAttribute(element: XmlElement, name: string, rules?: NumberRules): number | undefined {
  return numbersAttribute(element, name, { ...rules, count: 1 })?.[0];
}

export function missingAttribute(element: XmlElement, name: string): never {
  fail('missing-value', `<${element.name}> has no ${name}`, element, `Add ${name}="…" to it.`);
}

export function requiredAttribute(element: XmlElement, name: string): string {
  return element.attributes.get(name) ?? missingAttribute(element, name);
}

// Whether a value is of the kind that a field wants, and how to say what it wants.
import { didYouMean } from '../support/suggest.js';
import type { Field, NumberRange } from './field.js';

/** Engines keep single precision, and a value may yet be multiplied on its way there. */
const LARGEST = 1e30;

const isTooLarge = ({ unbounded }: NumberRange, value: number): boolean => !unbounded && Math.abs(value) > LARGEST;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function describeRange({ min, above, max, multipleOf }: NumberRange): string {
  return [
    min !== undefined && `at least ${min}`,
    above !== undefined && `more than ${above}`,
    max !== undefined && `at most ${max}`,
    multipleOf !== undefined && `a multiple of ${multipleOf}`,
  ]
    .filter(Boolean)
    .join(' and ');
}

export function expectation(field: Field): string {
  switch (field.type) {
    case 'boolean':
      return 'true or false';
    case 'number': {
      const range = describeRange(field);
      return `${field.integer ? 'a whole number' : 'a number'}${range && ` that is ${range}`}`;
    }
    case 'string':
      return 'text';
    case 'choice':
      return `one of ${field.choices.join(', ')}`;
    case 'list':
      return `a list${field.length === undefined ? '' : ` of ${field.length}`}${field.orOne ? ', or one value' : ''}`;
    case 'perName':
      return expectation(field.of);
    case 'map':
    case 'object':
      return `a set of keys and values${field.type === 'object' && field.orSwitch ? ', true or false' : ''}`;
  }
}

function nearestInRange({ min = -Infinity, max = Infinity, integer, multipleOf }: NumberRange, value: number): number {
  const step = multipleOf ?? (integer ? 1 : 0);
  return Math.min(Math.max(step ? Math.round(value / step) * step : value, min), max);
}

function isInRange(range: NumberRange, value: number): boolean {
  if (!Number.isFinite(value)) return value === Infinity && range.unbounded === true;
  if (isTooLarge(range, value)) return false;
  return value === nearestInRange(range, value) && value > (range.above ?? -Infinity);
}

export function fits(field: Field, value: unknown): boolean {
  switch (field.type) {
    case 'boolean':
    case 'string':
      return typeof value === field.type;
    case 'number':
      return typeof value === 'number' && isInRange(field, value);
    case 'choice':
      return typeof value === 'string' && field.choices.includes(value);
    case 'list':
      return Array.isArray(value) && value.length === (field.length ?? value.length);
    default:
      return isRecord(value);
  }
}

/** The opening of a hint for a value that does not fit. May be empty. */
export function advice(field: Field, value: unknown): string {
  if (field.type === 'number' && typeof value === 'number') {
    const nearest = nearestInRange(field, value);
    if (Number.isFinite(nearest) && isTooLarge(field, nearest)) return `No engine holds more than ${LARGEST}. `;
    return isInRange(field, nearest) ? `The nearest allowed value is ${nearest}. ` : '';
  }
  if (typeof value !== 'string') return '';
  if (field.type === 'choice') return didYouMean(value, field.choices);
  return field.type === 'number' && /\d,\d/.test(value) ? 'Use a point as the decimal mark, not a comma. ' : '';
}

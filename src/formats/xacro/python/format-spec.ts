// The mini-language after the colon in `{:>8.3f}`.
import { raise, reserveText } from './limits.js';
import { exponentSuffix, fixed, floatRepr, isNegative, magnitude, significant } from './numbers.js';
import { escapeCharacter, repr, str } from './repr.js';
import { asFloat, characters, isNumeric, typeName, type Value } from './values.js';

export interface FormatSpec {
  fill?: string;
  align?: string;
  sign?: string;
  alternate?: boolean;
  width: number;
  grouping?: string;
  precision?: number;
  type: string;
}

const SPEC = /^(?:(.)?([<>=^]))?([-+ ])?(#)?(0)?(\d+)?([,_])?(?:\.(\d+))?([a-zA-Z%])?$/su;
const RADIXES = new Map(Object.entries({ '': 10, d: 10, n: 10, b: 2, o: 8, x: 16, X: 16 }));

export function pad(prefix: string, body: string, width: number, align: string, fill = ' '): string {
  reserveText(Math.max(width, 0));
  const gap = Math.max(width - prefix.length - characters(body).length, 0);
  if (align === '=') return prefix + fill.repeat(gap) + body;
  const before = align === '<' ? 0 : align === '^' ? gap >> 1 : gap;
  return fill.repeat(before) + prefix + body + fill.repeat(gap - before);
}

function floatDigits(size: number, { type, precision, alternate }: FormatSpec): string {
  const kind = type.toLowerCase();
  if (kind === '%') return `${floatDigits(size * 100, { type: 'f', precision, alternate, width: 0 })}%`;
  if (!Number.isFinite(size) || (kind === '' && precision === undefined)) return floatRepr(size);
  const places = precision ?? 6;
  if (kind === 'f') return fixed(size, places) + (alternate && places === 0 ? '.' : '');
  const count = kind === 'e' ? places + 1 : Math.max(places, 1);
  const [digits, exponent] = significant(size, count);
  const isPlain = kind !== 'e' && exponent >= -4 && exponent < (kind === '' ? count - 1 : count);
  let text = isPlain ? fixed(size, count - 1 - exponent) : `${digits[0]}.${digits.slice(1)}`;
  if (!text.includes('.')) text += '.';
  if (!alternate) text = text.replace(kind === 'e' ? /\.$/ : /\.?0*$/, '');
  if (!isPlain) return text + exponentSuffix(exponent);
  return kind === '' && !text.includes('.') ? `${text}.0` : text;
}

function grouped(body: string, separator: string, radix: number, zeroFilledWidth: number): string {
  reserveText(Math.max(zeroFilledWidth, 0));
  const whole = radix === 10 ? (/^\d*/.exec(body)?.[0] ?? '') : body;
  const size = radix === 10 ? 3 : 4;
  const room = zeroFilledWidth - (body.length - whole.length);
  const digits = whole.padStart(room - Math.floor((room - 1) / (size + 1)), '0');
  const separated = Array.from(
    digits,
    (digit, at) => (at > 0 && (digits.length - at) % size === 0 ? separator : '') + digit,
  );
  return separated.join('') + body.slice(whole.length);
}

/** For an int, `precision` is the least number of digits, as `%.3d` has it. */
export function formatNumber(value: bigint | number, spec: FormatSpec): string {
  const { type, fill, align = '>', width } = spec;
  const radix = RADIXES.get(type);
  let prefix = spec.sign === '-' ? '' : (spec.sign ?? '');
  if (typeof value === 'bigint' ? value < 0n : isNegative(value)) prefix = '-';
  let body: string;
  if (typeof value === 'bigint' && radix !== undefined) {
    reserveText(spec.precision ?? 0);
    body = magnitude(value)
      .toString(radix)
      .padStart(spec.precision ?? 0, '0');
    if (spec.alternate && radix !== 10) prefix += `0${type}`;
  } else if (/^[eEfFgGn%]?$/.test(type)) body = floatDigits(Math.abs(asFloat(value)), spec);
  else raise(`unknown format code '${type}' for '${typeName(value)}'`);
  if (/[A-Z]/.test(type)) body = body.toUpperCase();
  const zeroFilledWidth = fill === '0' && align === '=' ? width - prefix.length : 0;
  if (spec.grouping) body = grouped(body, spec.grouping, radix ?? 10, zeroFilledWidth);
  return pad(prefix, body, width, align, fill);
}

export function formatText(text: string, { precision, width, align = '<', fill }: FormatSpec): string {
  return pad('', characters(text).slice(0, precision).join(''), width, align, fill);
}

export function codePoint(code: number): string {
  return code >= 0 && code <= 0x10ffff ? String.fromCodePoint(code) : raise(`${code} is not a character`);
}

/** `!s`, `!r` or `!a`. */
export function convertValue(value: Value, conversion: string): string {
  if (conversion === 's') return str(value);
  if (conversion === 'r') return repr(value);
  if (conversion !== 'a') raise(`unknown conversion '${conversion}'`);
  return repr(value).replace(/[^ -~]/gu, escapeCharacter);
}

export function formatValue(value: Value, text: string): string {
  if (text === '') return str(value);
  const parts: (string | undefined)[] = SPEC.exec(text) ?? raise(`invalid format specifier '${text}'`);
  const [, fill, align, sign, alternate, zero, width = 0, grouping, precision, type = ''] = parts;
  const spec: FormatSpec = { fill: fill ?? zero, align, sign, grouping, type, width: Number(width) };
  spec.alternate = alternate !== undefined;
  if (precision !== undefined) spec.precision = Number(precision);
  if (typeof value === 'string' && /^s?$/.test(type) && !sign && align !== '=') return formatText(value, spec);
  if (!isNumeric(value)) raise(`the format '${text}' does not suit '${typeName(value)}'`);
  if (zero) spec.align ??= '=';
  if (typeof value === 'number') return formatNumber(value, spec);
  if (type === 'c') return formatText(codePoint(Number(value)), { ...spec, align: align ?? '>' });
  if (precision !== undefined && RADIXES.has(type)) raise('an integer format cannot have a precision');
  return formatNumber(BigInt(value), spec);
}

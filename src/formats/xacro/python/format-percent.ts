import { codePoint, convertValue, formatNumber, formatText, type FormatSpec } from './format-spec.js';
import { raise, reserveText } from './limits.js';
import { floatToInt } from './numbers.js';
import { asFloat, asIndex, asInt, Dict, Sequence, type Value } from './values.js';

const FIELD = /%(?:\(([^)]*)\))?([-+ #0]*)(\*|\d+)?(?:\.(\*|\d*))?[hlL]?(.?)/gs;

function formatField(value: Value, spec: FormatSpec): string {
  const { type } = spec;
  const asText = { ...spec, fill: ' ', align: spec.align === '<' ? '<' : '>' };
  if (/[sra]/.test(type)) return formatText(convertValue(value, type), asText);
  if (type === 'c') return formatText(typeof value === 'string' ? value : codePoint(asIndex(value)), asText);
  if (/[eEfFgG]/.test(type)) return formatNumber(asFloat(value), spec);
  if (/[oxX]/.test(type)) return formatNumber(asInt(value), spec);
  if (!/[diu]/.test(type)) raise(`unsupported format character '${type}'`);
  return formatNumber(typeof value === 'number' ? floatToInt(value) : asInt(value), { ...spec, type: 'd' });
}

/** `template % operand`. */
export function percentFormat(template: string, operand: Value): string {
  const isTuple = operand instanceof Sequence && operand.type === 'tuple';
  const values = isTuple ? operand.items : [operand];
  let used = 0;
  const next = (): Value => (used < values.length ? values[used++] : raise('not enough arguments for format string'));
  const named = (key: string): Value => {
    const value = operand instanceof Dict ? operand.get(key) : raise('the format needs a dict');
    return value === undefined ? raise(`there is no key '${key}'`) : value;
  };
  let length = template.length;
  reserveText(length);
  const result = template.replace(FIELD, (whole, ...groups: (string | undefined)[]) => {
    if (whole === '%%') return '%';
    const [key, flags = '', widthText = 0, precisionText, type = ''] = groups;
    const width = widthText === '*' ? asIndex(next()) : Number(widthText);
    const precision = precisionText === '*' ? Math.max(asIndex(next()), 0) : Number(precisionText);
    const align = flags.includes('-') || width < 0 ? '<' : flags.includes('0') ? '=' : '>';
    const text = formatField(key === undefined ? next() : named(key), {
      type,
      align,
      width: Math.abs(width),
      precision: Number.isNaN(precision) ? undefined : precision,
      fill: align === '=' ? '0' : ' ',
      sign: ['+', ' '].find((sign) => flags.includes(sign)),
      alternate: flags.includes('#'),
    });
    reserveText((length += text.length), text.length);
    return text;
  });
  const isMapping = operand instanceof Dict || (operand instanceof Sequence && !isTuple);
  if (used < values.length && !isMapping) raise('not all arguments converted during string formatting');
  return result;
}

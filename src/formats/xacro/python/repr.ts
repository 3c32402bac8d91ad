import { joinText, nested, reserveText } from './limits.js';
import { floatRepr } from './numbers.js';
import { Callable, Dict, PySet, Sequence, Slice, type Value } from './values.js';

const ESCAPES = new Map(Object.entries({ '\n': '\\n', '\r': '\\r', '\t': '\\t', '\\': '\\\\' }));

export function escapeCharacter(character: string): string {
  const code = character.codePointAt(0) ?? 0;
  const [letter, width] = code < 0x100 ? ['x', 2] : code < 0x10000 ? ['u', 4] : ['U', 8];
  return `\\${letter}${code.toString(16).padStart(width, '0')}`;
}

function quoted(text: string): string {
  reserveText(text.length);
  const quote = text.includes("'") && !text.includes('"') ? '"' : "'";
  const escaped = text.replace(/(?! )[\p{C}\p{Z}\\]/gu, (found) => ESCAPES.get(found) ?? escapeCharacter(found));
  return quote + escaped.replaceAll(quote, `\\${quote}`) + quote;
}

const listed = (items: readonly Value[]): string => joinText(items.map(repr), ', ');

function objectRepr(value: Extract<Value, object>): string {
  if (value instanceof Sequence) {
    const { type, items, label } = value;
    if (type === 'tuple') return `(${listed(items)}${items.length === 1 ? ',' : ''})`;
    return label ?? (type === 'list' ? `[${listed(items)}]` : `${type}([${listed(items)}])`);
  }
  if (value instanceof Dict) {
    const pairs = Array.from(value.entries.values(), ([key, item]) => `${repr(key)}: ${repr(item)}`);
    return `{${joinText(pairs, ', ')}}`;
  }
  if (value instanceof PySet) {
    if (value.members.size === 0) return `${value.type}()`;
    const members = `{${listed([...value.members.values()])}}`;
    return value.type === 'set' ? members : `frozenset(${members})`;
  }
  if (value instanceof Slice) return `slice(${listed(value.bounds)})`;
  if (value instanceof Callable) return value.type === 'type' ? `<class '${value.name}'>` : `<function ${value.name}>`;
  return `<${value.type} object>`;
}

export function repr(value: Value): string {
  if (value === null) return 'None';
  if (typeof value === 'object') return nested(() => objectRepr(value));
  if (typeof value === 'string') return quoted(value);
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  const text = typeof value === 'number' ? floatRepr(value) : String(value);
  reserveText(text.length);
  return text;
}

export function str(value: Value): string {
  return typeof value === 'string' ? value : repr(value);
}

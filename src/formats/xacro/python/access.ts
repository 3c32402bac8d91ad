// `owner[key]` and `owner.name`. Names are looked up in tables, never on a JavaScript object.
import { didYouMean } from '../../../support/suggest.js';
import { call, methodTable } from './functions.js';
import { raise, spend } from './limits.js';
import { collectionMethod } from './methods-collections.js';
import { textMethod } from './methods-text.js';
import { bitLength } from './numbers.js';
import { repr, str } from './repr.js';
import { fillTemplate, parseTemplate } from './template.js';
import {
  asIndex,
  asText,
  Callable,
  characters,
  Dict,
  list,
  Namespace,
  Sequence,
  Slice,
  typeName,
  type Keywords,
  type Value,
} from './values.js';

const floatMethod = methodTable<number>({ is_integer: ['', (self) => Number.isInteger(self)] });
const intMethod = methodTable<bigint>({ bit_length: ['', (self) => BigInt(bitLength(self))] });

function sliced<T>(items: T[], { bounds: [start, stop, stride] }: Slice): T[] {
  const step = stride === null ? 1 : asIndex(stride) || raise('slice step cannot be zero');
  const [least, most] = step > 0 ? [0, items.length] : [-1, items.length - 1];
  const place = (bound: Value, absent: number): number => {
    if (bound === null) return absent;
    const index = asIndex(bound);
    return Math.min(Math.max(index < 0 ? index + items.length : index, least), most);
  };
  const end = place(stop, step > 0 ? most : least);
  const result: T[] = [];
  for (let at = place(start, step > 0 ? least : most); step > 0 ? at < end : at > end; at += step)
    result.push(items[at]);
  spend(result.length);
  return result;
}

function missingKey(owner: Dict, key: Value): never {
  const keys = Array.from(owner.entries.values(), ([known]) => str(known));
  const nearest = /".*"/.exec(didYouMean(str(key), keys))?.[0];
  raise(`the dict has no key ${repr(key)}${nearest ? ` (the nearest is ${nearest})` : ''}`);
}

export function getItem(owner: Value, key: Value): Value {
  if (owner instanceof Dict) {
    const value = owner.get(key);
    return value === undefined ? missingKey(owner, key) : value;
  }
  if (owner instanceof Namespace) return getAttribute(owner, asText(key));
  const isText = typeof owner === 'string';
  if (!isText && (!(owner instanceof Sequence) || owner.type.startsWith('dict_'))) {
    raise(`'${typeName(owner)}' object is not subscriptable`);
  }
  if (key instanceof Slice) {
    return isText ? sliced(characters(owner), key).join('') : new Sequence(owner.type, sliced(owner.items, key));
  }
  const item = (isText ? characters(owner) : owner.items).at(asIndex(key));
  return item === undefined ? raise(`${typeName(owner)} index ${repr(key)} is out of range`) : item;
}

function formatMethod(template: string, positional: Value[], keywords: Keywords): string {
  let automatic = 0;
  return fillTemplate(
    parseTemplate(template, (field) => field),
    (field) => {
      const [head] = field.split(/[.[]/);
      const index = head === '' ? automatic++ : /^\d+$/.test(head) ? Number(head) : undefined;
      const first = index === undefined ? keywords.get(head) : positional.at(index);
      let value: Value = first === undefined ? raise(`format() has no argument for {${field}}`) : first;
      for (const [step] of field.matchAll(/\.[^.[]*|\[[^\]]*/g)) {
        const key = step.slice(1);
        value = step.startsWith('.') ? getAttribute(value, key) : getItem(value, /^\d+$/.test(key) ? BigInt(key) : key);
      }
      return value;
    },
  );
}

/** `str.upper`, which takes the string as its first argument. */
function unboundMethod(type: string, name: string): Callable | undefined {
  const sample = type === 'str' ? '' : type === 'list' ? list([]) : type === 'dict' ? new Dict() : null;
  if (findAttribute(sample, name) === undefined) return undefined;
  return new Callable(name, ([self = null, ...rest], keywords) =>
    typeName(self) === type ? call(getAttribute(self, name), rest, keywords) : raise(`${name}() needs a ${type}`),
  );
}

function findAttribute(owner: Value, name: string): Value | undefined {
  if (owner instanceof Namespace) return owner.get(name);
  if (owner instanceof Callable) return owner.type === 'type' ? unboundMethod(owner.name, name) : undefined;
  if (typeof owner === 'number') return floatMethod(owner, name);
  if (typeof owner === 'bigint') return intMethod(owner, name);
  if (typeof owner === 'string') {
    if (name !== 'format') return textMethod(owner, name);
    return new Callable(name, (positional, keywords) => formatMethod(owner, positional, keywords));
  }
  return collectionMethod(owner, name) ?? (owner instanceof Dict && owner.dotted ? getItem(owner, name) : undefined);
}

export function getAttribute(owner: Value, name: string): Value {
  const value = findAttribute(owner, name);
  return value === undefined ? raise(`'${typeName(owner)}' object has no attribute '${name}'`) : value;
}

// Plain scalars as PyYAML types them. It follows YAML 1.1, where `yes` is true, `010` is 8 and `1e-3` is text.
import { reserveBits } from './python/limits.js';
import { parseFloatText, parseIntText } from './python/numbers.js';
import type { Value } from './python/values.js';

const spellings = (words: string): Set<string> =>
  new Set(words.split(' ').flatMap((word) => [word, word.toUpperCase(), word[0].toUpperCase() + word.slice(1)]));

const TRUE = spellings('yes true on');
const FALSE = spellings('no false off');
const NULL = spellings('null ~').add('');
const INTEGER = /^[-+]?(0b[01_]+|0x[\da-fA-F_]+|0[0-7_]*|[1-9][\d_]*(:[0-5]?\d)*)$/;
const FLOATS = [
  /^([-+]?\d[\d_]*\.|\.\d)[\d_]*([eE][-+]\d+)?$/,
  /^[-+]?\d[\d_]*(:[0-5]?\d)+\.[\d_]*$/,
  /^([-+]?\.(inf|Inf|INF)|\.(nan|NaN|NAN))$/,
];

const placesOf = (text: string): string[] => text.replace(/^[-+]|_/g, '').split(':');

/** Colons part the places of base 60. */
export function yamlInt(text: string): bigint | undefined {
  const places = placesOf(text).map((place, at) => parseIntText(place, at > 0 ? 10 : /^0\d/.test(place) ? 8 : 0));
  if (!places.every((place) => place !== undefined)) return undefined;
  reserveBits(places.length * Math.log2(60));
  return (text.startsWith('-') ? -1n : 1n) * places.reduce((sum, place) => sum * 60n + place);
}

export function yamlFloat(text: string): number | undefined {
  const places = placesOf(text).map((place) => parseFloatText(place.replace(/^\.(?=[in])/i, '')));
  if (!places.every((place) => place !== undefined)) return undefined;
  return (text.startsWith('-') ? -1 : 1) * places.reduce((sum, place) => sum * 60 + place);
}

export function yamlBool(text: string): boolean | undefined {
  return TRUE.has(text) ? true : FALSE.has(text) ? false : undefined;
}

export function plainScalar(text: string): Value {
  if (NULL.has(text)) return null;
  if (INTEGER.test(text)) return yamlInt(text) ?? text;
  return (FLOATS.some((form) => form.test(text)) ? yamlFloat(text) : yamlBool(text)) ?? text;
}

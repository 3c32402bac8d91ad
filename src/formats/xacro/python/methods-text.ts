import { pad } from './format-spec.js';
import { methodTable, type Definition } from './functions.js';
import { joinText, raise, reserveItems, reserveText } from './limits.js';
import { asIndex, asText, characters, itemsOf, list, Sequence, tuple, type Callable, type Value } from './values.js';

type Method = Definition<[string]>;

const reversed = (text: string): string => characters(text).reverse().join('');
const limitOf = (count: Value): number => (asIndex(count) < 0 ? Infinity : asIndex(count));
const capitalized = (text: string): string => text.slice(0, 1).toUpperCase() + text.slice(1).toLowerCase();
const matches = (pattern: RegExp): Method => ['', (self) => pattern.test(self)];
const separatorOf = (value: Value): string => asText(value) || raise('empty separator');

function split(text: string, separator: string | null, most: number): string[] {
  const parts = separator === null ? Array.from(text.matchAll(/\S+/g), ([word]) => word) : text.split(separator);
  reserveItems(parts.length);
  if (parts.length <= most) return parts;
  const head = parts.slice(0, most);
  if (separator !== null) return [...head, parts.slice(most).join(separator)];
  return [...head, head.reduce((rest, word) => rest.slice(word.length).trimStart(), text.trimStart())];
}

function strip(start: boolean, end: boolean): Method {
  const body = (self: string, chars: Value = null): string => {
    const unwanted = chars === null ? undefined : new Set(asText(chars));
    const isKept = (letter: string): boolean => (unwanted ? !unwanted.has(letter) : /\S/.test(letter));
    const letters = characters(self);
    if (!letters.some(isKept)) return '';
    return letters
      .slice(start ? letters.findIndex(isKept) : 0, end ? letters.findLastIndex(isKept) + 1 : undefined)
      .join('');
  };
  return ['chars?', body];
}

/** A method that looks at the part between an optional start and end. `offset` is where that part starts. */
function searching(body: (part: string, wanted: Value, offset: number) => Value): Method {
  return [
    'sub start? end?',
    (self, wanted, start = null, end = null) => {
      const letters = characters(self);
      const from = start === null ? 0 : asIndex(start);
      const part = letters.slice(from, end === null ? undefined : asIndex(end)).join('');
      return body(part, wanted, from < 0 ? Math.max(letters.length + from, 0) : from);
    },
  ];
}

function find(search: 'indexOf' | 'lastIndexOf', mustFind: boolean): Method {
  return searching((part, wanted, offset) => {
    const at = part[search](asText(wanted));
    if (at === -1) return mustFind ? raise('substring not found') : -1n;
    return BigInt(offset + characters(part.slice(0, at)).length);
  });
}

function hasAffix(test: 'startsWith' | 'endsWith'): Method {
  return searching((part, wanted) => {
    const choices = wanted instanceof Sequence && wanted.type === 'tuple' ? itemsOf(wanted) : [wanted];
    return choices.some((choice) => part[test](asText(choice)));
  });
}

function partition(search: 'indexOf' | 'lastIndexOf'): Method {
  const body = (self: string, value: Value): Value => {
    const separator = separatorOf(value);
    const at = self[search](separator);
    if (at === -1) return tuple(search === 'indexOf' ? [self, '', ''] : ['', '', self]);
    return tuple([self.slice(0, at), separator, self.slice(at + separator.length)]);
  };
  return ['sep', body];
}

const piecesAround = (text: string, sought: string): string[] =>
  sought === '' ? ['', ...characters(text), ''] : split(text, sought, Infinity);

function replace(self: string, old: Value, replacement: Value, count: Value = -1n): string {
  const pieces = piecesAround(self, asText(old));
  const untouched = pieces.splice(limitOf(count) + 1);
  return joinText([joinText(pieces, asText(replacement)), ...untouched], asText(old));
}

function justify(self: string, width: Value, align: string, fill: Value = ' '): string {
  if (characters(asText(fill)).length !== 1) raise('the fill must be exactly one character');
  return pad('', self, asIndex(width), align, asText(fill));
}

function center(self: string, width: Value, fill?: Value): string {
  // The odd space goes on the left if the width is odd.
  if (asIndex(width) % 2 === 0) return justify(self, width, '^', fill);
  return reversed(justify(reversed(self), width, '^', fill));
}

const method = methodTable<string>({
  lower: ['', (self) => self.toLowerCase()],
  upper: ['', (self) => self.toUpperCase()],
  casefold: ['', (self) => self.toUpperCase().toLowerCase()],
  capitalize: ['', capitalized],
  title: ['', (self) => self.replace(/\p{Cased}+/gu, capitalized)],
  swapcase: [
    '',
    (self) => self.replace(/(\p{Lu})|\p{Ll}/gu, (it, upper) => (upper ? it.toLowerCase() : it.toUpperCase())),
  ],
  strip: strip(true, true),
  lstrip: strip(true, false),
  rstrip: strip(false, true),
  split: [
    'sep? maxsplit?',
    (self, sep = null, most = -1n) => list(split(self, sep === null ? sep : separatorOf(sep), limitOf(most))),
  ],
  rsplit: [
    'sep? maxsplit?',
    (self, sep = null, most = -1n) =>
      list(
        split(reversed(self), sep === null ? sep : reversed(separatorOf(sep)), limitOf(most))
          .map(reversed)
          .reverse(),
      ),
  ],
  splitlines: [
    '',
    (self) => list(self === '' ? [] : split(self.replace(/\r\n?/g, '\n').replace(/\n$/, ''), '\n', Infinity)),
  ],
  partition: partition('indexOf'),
  rpartition: partition('lastIndexOf'),
  join: ['items', (self, items) => joinText(itemsOf(items).map(asText), self)],
  replace: ['old new count?', replace],
  find: find('indexOf', false),
  rfind: find('lastIndexOf', false),
  index: find('indexOf', true),
  rindex: find('lastIndexOf', true),
  count: searching((part, wanted) => BigInt(piecesAround(part, asText(wanted)).length - 1)),
  startswith: hasAffix('startsWith'),
  endswith: hasAffix('endsWith'),
  removeprefix: [
    'prefix',
    (self, prefix) => (self.startsWith(asText(prefix)) ? self.slice(asText(prefix).length) : self),
  ],
  removesuffix: [
    'suffix',
    (self, suffix) => (self.endsWith(asText(suffix)) ? self.slice(0, self.length - asText(suffix).length) : self),
  ],
  ljust: ['width fill?', (self, width, fill) => justify(self, width, '<', fill)],
  rjust: ['width fill?', (self, width, fill) => justify(self, width, '>', fill)],
  center: ['width fill?', center],
  zfill: [
    'width',
    (self, width) => pad(/^[+-]/.exec(self)?.[0] ?? '', self.replace(/^[+-]/, ''), asIndex(width), '=', '0'),
  ],
  isdigit: matches(/^\p{Nd}+$/u),
  isdecimal: matches(/^\p{Nd}+$/u),
  isnumeric: matches(/^\p{N}+$/u),
  isalpha: matches(/^\p{L}+$/u),
  isalnum: matches(/^[\p{L}\p{N}]+$/u),
  isspace: matches(/^\s+$/),
  islower: ['', (self) => /\p{Ll}/u.test(self) && !/\p{Lu}/u.test(self)],
  isupper: ['', (self) => /\p{Lu}/u.test(self) && !/\p{Ll}/u.test(self)],
});

export function textMethod(self: string, name: string): Callable | undefined {
  reserveText(self.length);
  return method(self, name);
}

import { mutateBytes } from './mutate-bytes.js';

const NUMBERS =
  '0 0 0 -0 1 -1 -1 2 0.5 255 65536 1000000 2147483648 4294967295 9007199254740993 1e20 -1e20 3e38 1e39 1e154 1e308 -1e308 1e999 1e-20 1e-46 1e-200 5e-324 nan inf -inf'.split(
    ' ',
  );
export const WORDS = [
  '',
  ' ',
  '__proto__',
  'constructor',
  'toString',
  'world',
  '.',
  'a b',
  'é\u{1f916}',
  '\x1b[2J',
  '@',
  '%',
  '\\',
  '*',
  '(',
];

const NUMBER = /(?<![\w.])-?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?(?![\w.])/gi;
const VECTOR = /(?<![\w.])-?\d[\d.e-]*(?:,? ?(?<=[, ])-?\d[\d.e-]*){1,15}/g;
const LINE = /.*\n/g;
const ATTRIBUTE = / [\w:]+="[^"]*"/g;
const ELEMENT = /<(?=([\w:]+)[^<>]*\/>)[^<>]*>|<([\w:]+)[^<>]*>[^]*?<\/\2>/g;
const BLOCK = /^( *)\S.*\n?\1?.*\{\n[^]*?^\1\}\n/gm;
const QUOTED = /(?<==\s?")[^"\n]*(?=")|(?<=<)\/[\w/.:]+(?=>[\s,\])])|(?<=@)[\w./]+(?=@)/g;
const WORD = /[A-Za-z_][\w.]*/g;

/** Rewrites one match of `pattern`. The search starts anywhere, so that nested matches get their turn. */
function rewrite(pattern, change) {
  return (text, random) => {
    const find = () => {
      pattern.lastIndex = random.below(text.length);
      return pattern.exec(text) ?? pattern.exec(text);
    };
    const match = find();
    if (!match) return text;
    const changed = change(match[0], random, () => find()[0]);
    return text.slice(0, match.index) + changed + text.slice(match.index + match[0].length);
  };
}

const rearrange = (part, random, other) =>
  random.pick([() => '', () => '', () => part + part, () => part.repeat(20), other, () => other() + part])();

/** Gives an attribute the value of a name, or of another of its kind: a reference then points elsewhere, or at itself. */
function redirect(text, random) {
  const all = [...text.matchAll(/([\w:]+)="([^"]*)"/g)];
  const chosen = random.pick(all);
  if (!chosen) return text;
  const names = all.filter(([, key]) => key === 'name' || key === 'id');
  const nearest = names.filter(({ index }) => index < chosen.index).slice(-2);
  const source = random.pick(random.pick([nearest, names, all.filter(([, key]) => key === chosen[1])])) ?? chosen;
  const value = chosen[2].startsWith('#') ? source[2].replace(/^#?/, '#') : source[2];
  return `${text.slice(0, chosen.index)}${chosen[1]}="${value}"${text.slice(chosen.index + chosen[0].length)}`;
}

function swapLines(text, random) {
  const lines = text.split('\n');
  const [a, b] = [random.below(lines.length), random.below(lines.length)];
  return lines.with(a, lines[b]).with(b, lines[a]).join('\n');
}

const number = rewrite(NUMBER, (old, random, other) =>
  random.oneIn(5) ? random.pick([`-${old}`, other()]) : random.pick(NUMBERS),
);
const rename = (_, random, other) => (random.oneIn(4) ? random.pick(WORDS) : other());

const MUTATIONS = [
  number,
  number,
  number,
  number,
  rewrite(VECTOR, (vector, random) => vector.replace(NUMBER, random.pick(NUMBERS))),
  ...[LINE, ATTRIBUTE, ELEMENT, BLOCK, NUMBER].map((pattern) => rewrite(pattern, rearrange)),
  rewrite(QUOTED, rename),
  rewrite(WORD, rename),
  redirect,
  redirect,
  swapLines,
];

export function mutateText(bytes, random) {
  if (random.oneIn(10)) return mutateBytes(bytes, random);
  const text = bytes.toString();
  for (let tries = 0; tries < 10; tries++) {
    const changed = random.pick(MUTATIONS)(text, random);
    if (changed !== text) return Buffer.from(changed);
  }
  return mutateBytes(bytes, random);
}

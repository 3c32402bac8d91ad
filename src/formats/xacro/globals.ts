// The names that every `${…}` can use.
import { isAbsolute } from 'node:path';
import type { Severity } from '../../support/diagnostics.js';
import { loadYaml } from './load-yaml.js';
import { BUILTINS } from './python/builtins.js';
import { defineAll, type Definition } from './python/functions.js';
import { joinText, nested, raise, reserveItems } from './python/limits.js';
import { MATH } from './python/math.js';
import { pairsOf } from './python/methods-collections.js';
import { str } from './python/repr.js';
import { asText, Dict, isTrue, itemsOf, list, Namespace, Sequence, type Value } from './python/values.js';
import type { Session } from './session.js';

const BARE_BUILTINS = new Set('list dict map len str float int bool min max round sorted range'.split(' '));
const BARE_XACRO = new Set(['load_yaml', 'abs_filename', 'dotify']);

function dotted(value: Value): Value {
  if (value instanceof Sequence && value.type === 'list') return nested(() => list(itemsOf(value).map(dotted)));
  if (!(value instanceof Dict)) return value;
  return nested(
    () =>
      new Dict(
        pairsOf(value).map(([key, item]) => [key, dotted(item)]),
        true,
      ),
  );
}

/** `separators` is the inside of a regular expression's character class. */
function tokenize(text: Value, separators: Value = ',; ', skipEmpty: Value = true): Value {
  const characterClass = asText(separators).replace(/\\.|\]/gs, (found) => (found === ']' ? '\\]' : found));
  let pattern: RegExp;
  try {
    pattern = new RegExp(`[${characterClass}]`);
  } catch {
    raise(`"${characterClass}" is not a valid set of separators`);
  }
  reserveItems(asText(text).length);
  return list(
    asText(text)
      .split(pattern)
      .filter((word) => word !== '' || !isTrue(skipEmpty)),
  );
}

export function createGlobals(session: Session): ReadonlyMap<string, Value> {
  const globals = new Map(MATH);
  const sentence = (words: Value, separator: Value = ' '): string => joinText(itemsOf(words).map(str), str(separator));
  const message = (severity: Severity): Definition => [
    '*words sep? end? file? color? alt_text? print_location?',
    (words, separator) => {
      session.note(severity, `the file says: ${sentence(words, separator)}`);
      return '';
    },
  ];
  const xacro = defineAll({
    load_yaml: ['filename', (name) => loadYaml(session.resolve(asText(name)), session, globals)],
    abs_filename: ['filename_spec', (name) => (isAbsolute(asText(name)) ? name : `${session.folder}/${asText(name)}`)],
    dotify: ['mapping', (mapping) => dotted(new Dict(pairsOf(mapping)))],
    arg: ['name', (name) => session.arg(asText(name))],
    tokenize: ['s sep? skip_empty?', tokenize],
    message: message('info'),
    warning: message('warning'),
    // It prints, and xacro carries on.
    error: message('warning'),
    print_location: [
      '',
      () => {
        session.note('info', 'the file asks for its location');
        return '';
      },
    ],
    fatal: [
      '*words',
      (words) =>
        session.fail(`the file says: ${sentence(words)}`, 'Check the arguments that it was given.', 'xacro-message'),
    ],
  });
  for (const [name, value] of BUILTINS) if (BARE_BUILTINS.has(name)) globals.set(name, value);
  for (const [name, value] of xacro) if (BARE_XACRO.has(name)) globals.set(name, value);
  for (const [name, table] of Object.entries({ math: MATH, python: BUILTINS, xacro })) {
    globals.set(name, new Namespace((key) => table.get(key)));
  }
  return globals;
}

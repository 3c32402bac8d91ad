import { didYouMean } from '../../support/suggest.js';
import { children, type XmlElement } from '../../support/xml.js';
import { checkAttributes, required, unwrap, VERBATIM, type Directive, type Expand } from './directive.js';
import { literal } from './literals.js';
import { reserveText, spend } from './python/limits.js';
import type { Value } from './python/values.js';
import { Table, type Macro, type MacroParameter, type Scope } from './scope.js';
import { evaluateText } from './text.js';

// A default is one substitution, or a word in which quotes protect spaces.
const FALLBACK = String.raw`\$\{.*?\}|\$\(.*?\)|(?:[^\s'"]|'[^']*'|"[^"]*")*`;
const PARAMETER = new RegExp(String.raw`([^\s:=]+)\s*:?=\s*(\^\|?)?(${FALLBACK})(?=\s|$)|\S+`, 'g');

function parseParameters(text: string): MacroParameter[] {
  reserveText(text.length, text.length * 8);
  // A bracket or quote that is never closed is searched to the end.
  spend((text.split(/[$'"]/).length * text.length) / 32);
  return Array.from(text.matchAll(PARAMETER), ([word, name, caret, fallback]) => ({
    name: name || word,
    inherits: Boolean(caret),
    fallback: fallback || undefined,
  }));
}

export const defineMacro: Directive = (element, scope) => {
  checkAttributes(element, ['name', 'params'], scope);
  const name = required(element, 'name', scope);
  if (name === 'call' || name.includes('.')) {
    scope.session.fail(`"${name}" cannot be the name of a macro`, 'Choose a name other than "call", with no dot.');
  }
  const parameters = parseParameters(element.attributes.get('params') ?? '');
  scope.macros.own.set(name.replace(/^xacro:/, ''), { body: element, parameters });
  return [];
};

/** The macro, and the scope that its own will hang from: the caller's, or that of its namespace. */
function findMacro(fullName: string, caller: Scope): [Macro, Scope] {
  const path = fullName.split('.');
  const name = path.pop() ?? '';
  let home: Scope | undefined = caller;
  for (const namespace of path) {
    home = home?.macros.find(namespace) instanceof Table ? home.properties.find(namespace)?.scope : undefined;
  }
  const macro = home?.macros.find(name);
  if (home && macro && !(macro instanceof Table)) return [macro, home];
  const hint = `${didYouMean(name, home?.macros.names() ?? [])}Define it, or include its file, before this line.`;
  caller.session.fail(`there is no macro "${fullName}"`, hint);
}

function defaultValue({ name, inherits, fallback }: MacroParameter, caller: Scope): Value | undefined {
  const inherited = inherits ? caller.get(name) : undefined;
  return inherited !== undefined || fallback === undefined ? inherited : evaluateText(fallback, caller);
}

/** Everything that a call gives is evaluated in the caller's scope, defaults too. */
function bindCall(call: XmlElement, name: string, caller: Scope, expand: Expand): [Macro, Scope] {
  const { session } = caller;
  const [macro, home] = findMacro(name, caller);
  const scope = home.child(new Table(home.macros));
  const names = macro.parameters.map((parameter) => parameter.name);
  const reject = (problem: string, advice: string): never => {
    const place = `${session.shortPath(macro.body.file)}:${macro.body.line}`;
    return session.fail(
      `macro "${name}" of ${place} ${problem}`,
      `${advice}It takes ${names.join(', ') || 'nothing'}.`,
    );
  };

  for (const [key, text] of call.attributes) {
    if (!names.includes(key)) reject(`has no parameter "${key}"`, didYouMean(key, names));
    scope.set(key, { value: literal(evaluateText(text, caller)) });
  }
  const blocks = children(expand({ ...call, attributes: new Map() }, caller)).filter(
    (block) => block.name !== VERBATIM,
  );
  const blockNames = names.filter((key) => key.startsWith('*'));
  if (blocks.length !== blockNames.length) {
    reject(
      `needs ${blockNames.length} block(s), but got ${blocks.length}`,
      'Give one child element for each starred parameter. ',
    );
  }
  blockNames.forEach((key, at) => scope.blocks.own.set(key, blocks[at]));

  const missing: string[] = [];
  for (const parameter of macro.parameters) {
    if (parameter.name.startsWith('*') || call.attributes.has(parameter.name)) continue;
    const value = defaultValue(parameter, caller);
    if (value === undefined) missing.push(`"${parameter.name}"`);
    else scope.set(parameter.name, { value: literal(value) });
  }
  if (missing.length > 0) reject(`has no value for ${missing.join(', ')}`, 'Give each as an attribute of the call. ');
  return [macro, scope];
}

export const callMacro: Directive = (call, caller, expand) => {
  const name = call.name.slice('xacro:'.length);
  const bound = caller.session.attempt(() => bindCall(call, name, caller, expand));
  if (!bound) return [];
  const [{ body }, scope] = bound;
  return caller.session.inside(`in macro "${name}", called at`, body, () => unwrap(body, scope, expand));
};

export const insertBlock: Directive = (element, scope, expand) => {
  checkAttributes(element, ['name'], scope);
  const name = required(element, 'name', scope);
  const many = scope.blocks.find(`**${name}`);
  const block =
    many ??
    scope.blocks.find(`*${name}`) ??
    scope.session.fail(
      `there is no block "${name}"`,
      `Add *${name} to the macro's params, or define it as a property.`,
    );
  return scope.session.inside(`in block "${name}", inserted at`, block, () =>
    many ? unwrap(block, scope, expand) : [expand(block, scope)],
  );
};

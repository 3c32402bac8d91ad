// Attribute values and text: `${expression}`, `$(command)` and the `$$` escape.
import { remember } from '../../support/collections.js';
import { didYouMean } from '../../support/suggest.js';
import { runCommand } from './commands.js';
import { truthOf } from './literals.js';
import { evaluate, UnknownName } from './python/evaluate.js';
import { joinText, PythonError, reserveText, spend } from './python/limits.js';
import { parseExpression } from './python/parse.js';
import { repr, str } from './python/repr.js';
import type { Value } from './python/values.js';
import type { Scope } from './scope.js';
import { abridged } from './session.js';

const OPENER = /(?<!\$)(\$+)([{(])/g;

function hintFor(error: PythonError, scope: Scope): string {
  if (!(error instanceof UnknownName)) return 'Correct the expression, which follows the rules of Python.';
  const name = error.identifier;
  if (name === 'true' || name === 'false') return 'Write True or False in an expression.';
  const nearest = didYouMean(name, [...scope.properties.names(), ...scope.globals.keys()]);
  return `${nearest}Define it with <xacro:property> or as a macro parameter, or quote it if it is text.`;
}

function evaluateExpression(typed: string, scope: Scope): Value {
  const { session } = scope;
  const source = expandText(typed, scope);
  try {
    return evaluate(
      remember(session.parsed, source, () => parseExpression(source)),
      scope.get,
    );
  } catch (error) {
    if (!(error instanceof PythonError)) throw error;
    return session.fail(`${abridged(error.message)}, in \${${abridged(source)}}`, hintFor(error, scope));
  }
}

/** Text that is one expression and nothing else keeps the expression's type. */
export function evaluateText(text: string, scope: Scope): Value {
  reserveText(text.length);
  if (!text.includes('$')) return text;
  const parts: Value[] = [];
  let done = 0;
  for (const { 0: opener, 1: dollars, 2: bracket, index } of text.matchAll(OPENER)) {
    if (index < done) continue;
    spend();
    if (index > done) parts.push(text.slice(done, index));
    done = index + opener.length;
    if (dollars.length > 1) {
      parts.push(opener.slice(1));
      continue;
    }
    // Brackets do not nest: the first closing one ends it.
    const end = text.indexOf(bracket === '{' ? '}' : ')', done);
    if (end === -1) {
      const hint = `Close it, or write $${opener} for the plain characters. One ${opener} cannot stand inside another.`;
      scope.session.fail(`${opener} is not closed in "${abridged(text)}"`, hint);
    }
    const inner = text.slice(done, end);
    parts.push(
      bracket === '{' ? evaluateExpression(inner, scope) : runCommand(expandText(inner, scope), scope.session),
    );
    done = end + 1;
  }
  if (done < text.length) parts.push(text.slice(done));
  return parts.length === 1 ? parts[0] : joinText(parts.map(str));
}

export function expandText(text: string, scope: Scope): string {
  return str(evaluateText(text, scope));
}

export function evaluateCondition(text: string, scope: Scope): boolean {
  const value = evaluateText(text, scope);
  const truth = truthOf(value);
  if (truth !== undefined) return truth;
  const hint = "Give true, false or a number, or compare the text, as in ${name == 'left'}.";
  scope.session.fail(
    `the condition "${abridged(text)}" is ${abridged(repr(value))}, which is neither true nor false`,
    hint,
  );
}

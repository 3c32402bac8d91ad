import { fail } from '../support/diagnostics.js';
import { didYouMean } from '../support/suggest.js';
import { withinTimeLimit } from '../support/time-limit.js';
import type { PerName } from './field.js';

/** The names that one option refers to. */
export interface NameScope {
  option: string;
  /** What the names are of, for messages. */
  kind: string;
  names: readonly string[];
}

function compile(pattern: string, { option }: NameScope): RegExp {
  try {
    return new RegExp(pattern.normalize());
  } catch {
    const hint = 'To match any text, write ".*", not "*".';
    fail('invalid-option', `"${pattern}" in option ${option} is not a regular expression`, undefined, hint);
  }
}

function requireSome(matches: string[], pattern: string, { option, kind, names }: NameScope): string[] {
  if (matches.length > 0) return matches;
  const hint = `${didYouMean(pattern, names)}\`simkiln inspect\` lists the names.`;
  fail('unmatched-pattern', `"${pattern}" in option ${option} matches no ${kind}`, undefined, hint);
}

function namesMatching(expression: RegExp, pattern: string, { option, names }: NameScope): string[] {
  const matches = (): string[] => names.filter((name) => expression.test(name.normalize()));
  return withinTimeLimit(`"${pattern}" in option ${option}`, matches);
}

function wholeMatches(pattern: string, scope: NameScope): string[] {
  if (scope.names.includes(pattern)) return [pattern];
  const whole = new RegExp(`^(?:${compile(pattern, scope).source})$`);
  return namesMatching(whole, pattern, scope);
}

/** The names that a name or a regular expression matches whole. None is an error. */
export function matchNames(pattern: string, scope: NameScope): string[] {
  return requireSome(wholeMatches(pattern, scope), pattern, scope);
}

/**
 * The value for each name that has one. A key that matches no whole name may match part of one, as in Isaac Lab;
 * trying whole names first keeps `joint1` from setting `joint10`.
 */
export function valuesByName<T extends number | string>(
  values: PerName<T> | undefined,
  scope: NameScope,
): Map<string, T> {
  if (values === undefined) return new Map();
  if (typeof values !== 'object') return new Map(scope.names.map((name) => [name, values]));
  const assigned = new Map<string, T>();
  for (const [pattern, value] of Object.entries(values)) {
    const whole = wholeMatches(pattern, scope);
    const matches = whole.length > 0 ? whole : namesMatching(compile(pattern, scope), pattern, scope);
    for (const name of requireSome(matches, pattern, scope)) assigned.set(name, value);
  }
  return assigned;
}

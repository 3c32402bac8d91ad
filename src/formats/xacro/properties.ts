import { checkAttributes, required, type Directive } from './directive.js';
import { literal } from './literals.js';
import { isIdentifier } from './python/tokenize.js';
import type { Scope } from './scope.js';
import { evaluateCondition, evaluateText, expandText } from './text.js';

function callerOf(scope: Scope): Scope | undefined {
  let caller = scope.parent;
  while (!scope.isNamespace && caller?.isNamespace) caller = caller.parent;
  return caller;
}

export const defineProperty: Directive = (element, scope) => {
  const { session } = scope;
  checkAttributes(element, ['name', 'value', 'default', 'remove', 'scope', 'lazy_eval'], scope);
  const [value, fallback, reach] = ['value', 'default', 'scope'].map((key) => element.attributes.get(key));
  const name = expandText(required(element, 'name', scope), scope);
  if (!isIdentifier(name) || name.startsWith('__')) {
    const hint = 'Use letters, digits and underscores, and no Python keyword. Start with neither a digit nor __.';
    session.fail(`"${name}" cannot be the name of a property`, hint);
  }
  const removes = evaluateCondition(element.attributes.get('remove') || 'false', scope);
  if ([value !== undefined, fallback !== undefined, removes].filter(Boolean).length > 1) {
    session.fail(`property "${name}" has more than one of value, default and remove`, 'Keep one of them.');
  }
  if (removes) scope.properties.remove(name);
  if (removes || (fallback !== undefined && scope.has(name))) return [];

  const isLocal = reach !== 'global' && reach !== 'parent';
  const isLazy = evaluateCondition(element.attributes.get('lazy_eval') || 'true', scope) && isLocal;
  const target = isLocal ? scope : reach === 'global' ? scope.top : callerOf(scope);
  const text = value ?? fallback;
  if (!target) {
    session.note('warning', `property "${name}" was not set, as the top level has no parent`, 'Remove scope="parent".');
  } else if (text === undefined) target.blocks.own.set(`**${name}`, element);
  else if (!isLazy) target.set(name, { value: literal(evaluateText(text, scope)) });
  else {
    const typed = literal(text);
    const evaluate = typeof typed === 'string' && (() => literal(evaluateText(typed, scope)));
    target.set(name, { value: typed, pending: evaluate ? { at: element, evaluate } : undefined });
  }
  return [];
};

export const declareArgument: Directive = (element, scope) => {
  checkAttributes(element, ['name', 'default'], scope);
  const fallback = required(element, 'default', scope);
  scope.session.declareArg(expandText(required(element, 'name', scope), scope), () => expandText(fallback, scope));
  return [];
};

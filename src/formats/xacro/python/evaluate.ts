import { getAttribute, getItem } from './access.js';
import { COMPARISONS } from './compare.js';
import { bind, call } from './functions.js';
import { nested, PythonError, raise, reserveItems } from './limits.js';
import { pairsOf } from './methods-collections.js';
import { binary, unary } from './operators.js';
import type { Clause, Collection, Expression } from './syntax.js';
import { fillTemplate } from './template.js';
import {
  asText,
  Callable,
  Dict,
  isTrue,
  itemsOf,
  iterate,
  list,
  PySet,
  Sequence,
  Slice,
  Stream,
  tuple,
  typeName,
  type Value,
} from './values.js';

export type Names = (name: string) => Value | undefined;

type Node<Kind> = Extract<Expression, { kind: Kind }>;

export class UnknownName extends PythonError {
  constructor(readonly identifier: string) {
    super(`name '${identifier}' is not defined`);
  }
}

function within(outer: Names, locals: ReadonlyMap<string, Value | undefined>): Names {
  return (name) => (locals.has(name) ? locals.get(name) : outer(name));
}

function assign(target: Expression, value: Value, locals: Map<string, Value>): void {
  if (target.kind === 'name') return void locals.set(target.name, value);
  if (target.kind === 'spread') return assign(target.operand, value, locals);
  if (target.kind !== 'collection') raise('invalid syntax: only names can follow "for"');
  const values = itemsOf(value);
  const starred = target.items.findIndex(({ kind }) => kind === 'spread');
  const surplus = values.length - target.items.length + 1;
  if (starred !== -1 && surplus >= 0) values.splice(starred, 0, list(values.splice(starred, surplus)));
  if (values.length !== target.items.length) raise(`cannot unpack ${values.length} values into ${target.items.length}`);
  target.items.forEach((item, at) => assign(item, values[at], locals));
}

function comprehend({ item, clauses }: Node<'comprehension'>, outer: Names): Stream {
  const locals = new Map<string, Value>();
  const names = within(outer, locals);
  function* loop([{ target, conditions }, ...inner]: Clause[], source: Value): Generator<Value> {
    for (const value of iterate(source)) {
      assign(target, value, locals);
      if (!conditions.every((condition) => isTrue(evaluate(condition, names)))) continue;
      if (inner.length === 0) yield evaluate(item, names);
      else yield* loop(inner, evaluate(inner[0].source, names));
    }
  }
  return new Stream('generator', loop(clauses, evaluate(clauses[0].source, outer)));
}

function mappingOf(value: Value): [Value, Value][] {
  return value instanceof Dict ? pairsOf(value) : raise(`** needs a dict, not '${typeName(value)}'`);
}

function evaluateAll(items: Expression[], names: Names): Value[] {
  const values = items.flatMap((item) => {
    if (item.kind !== 'spread') return [evaluate(item, names)];
    const operand = evaluate(item.operand, names);
    return item.operator === '*' ? itemsOf(operand) : mappingOf(operand).map((pair) => tuple([...pair]));
  });
  reserveItems(values.length);
  return values;
}

function collect(type: Collection, items: Value[]): Value {
  if (type === 'dict') return new Dict(pairsOf(list(items)));
  return type === 'set' ? new PySet(items) : new Sequence(type, items);
}

function evaluateCall({ callee, inputs }: Node<'call'>, names: Names): Value {
  const target = evaluate(callee, names);
  let positional: Value[] = [];
  const keywords = new Map<string, Value>();
  const setKeyword = (name: string, value: Value): void => {
    if (keywords.has(name)) raise(`the argument '${name}' is given twice`);
    keywords.set(name, value);
  };
  for (const input of inputs) {
    if (input.kind === 'keyword') setKeyword(input.name, evaluate(input.operand, names));
    else if (input.kind === 'spread' && input.operator === '**') {
      for (const [key, value] of mappingOf(evaluate(input.operand, names))) setKeyword(asText(key), value);
    } else if (input.kind === 'spread') positional = positional.concat(evaluateAll([input], names));
    else if (keywords.size > 0) raise('invalid syntax: a positional argument follows a keyword argument');
    else positional.push(evaluate(input, names));
  }
  return call(target, positional, keywords);
}

function makeLambda({ parameters, body }: Node<'lambda'>, names: Names): Callable {
  const signature = parameters.map(({ name, fallback }) => (fallback ? `${name}?` : name)).join(' ');
  const fallbacks = parameters.map(({ fallback }) => fallback && evaluate(fallback, names));
  return new Callable('<lambda>', (positional, keywords) => {
    const locals = bind('lambda', signature, positional, keywords).map(
      (value, at) => [parameters[at].name.replace('*', ''), value === undefined ? fallbacks[at] : value] as const,
    );
    return evaluate(body, within(names, new Map(locals)));
  });
}

function compareChain({ first, rest }: Node<'comparison'>, names: Names): boolean {
  let left = evaluate(first, names);
  return rest.every(([operator, operand]) => COMPARISONS[operator](left, (left = evaluate(operand, names))));
}

function evaluateNode(node: Expression, names: Names): Value {
  switch (node.kind) {
    case 'constant':
      return node.value;
    case 'name': {
      const value = names(node.name);
      if (value === undefined) throw new UnknownName(node.name);
      return value;
    }
    case 'template':
      return fillTemplate(node.template, (field) => evaluate(field, names));
    case 'collection':
      return collect(node.type, evaluateAll(node.items, names));
    case 'comprehension':
      return node.type === 'tuple' ? comprehend(node, names) : collect(node.type, itemsOf(comprehend(node, names)));
    case 'lambda':
      return makeLambda(node, names);
    case 'conditional':
      return evaluate(isTrue(evaluate(node.condition, names)) ? node.then : node.otherwise, names);
    case 'unary': {
      const operand = evaluate(node.operand, names);
      return node.operator === 'not' ? !isTrue(operand) : unary(node.operator, operand);
    }
    case 'binary': {
      const left = evaluate(node.left, names);
      if (node.operator === 'and') return isTrue(left) ? evaluate(node.right, names) : left;
      if (node.operator === 'or') return isTrue(left) ? left : evaluate(node.right, names);
      return binary(node.operator, left, evaluate(node.right, names));
    }
    case 'comparison':
      return compareChain(node, names);
    case 'call':
      return evaluateCall(node, names);
    case 'attribute':
      return getAttribute(evaluate(node.owner, names), node.name);
    case 'subscript':
      return getItem(evaluate(node.owner, names), evaluate(node.key, names));
    case 'slice':
      return new Slice(evaluateAll(node.bounds, names) as Slice['bounds']);
    case 'spread':
    case 'keyword':
      return raise('invalid syntax: a starred expression cannot stand here');
  }
}

export function evaluate(node: Expression, names: Names): Value {
  return nested(() => evaluateNode(node, names));
}

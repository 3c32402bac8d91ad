import type { COMPARISONS } from './compare.js';
import type { Template } from './template.js';
import type { Value } from './values.js';

export type Comparison = keyof typeof COMPARISONS;

/** `for target in source if condition …`. */
export interface Clause {
  target: Expression;
  source: Expression;
  conditions: Expression[];
}

export interface Parameter {
  /** With its star, if it has one. */
  name: string;
  fallback?: Expression;
}

export type Collection = 'list' | 'tuple' | 'set' | 'dict';

export type Expression =
  | { kind: 'constant'; value: Value }
  | { kind: 'name'; name: string }
  | { kind: 'template'; template: Template<Expression> }
  // The items of a dict are tuples of key and value.
  | { kind: 'collection'; type: Collection; items: Expression[] }
  | { kind: 'comprehension'; type: Collection; item: Expression; clauses: Clause[] }
  | { kind: 'spread'; operator: '*' | '**'; operand: Expression }
  | { kind: 'keyword'; name: string; operand: Expression }
  | { kind: 'lambda'; parameters: Parameter[]; body: Expression }
  | { kind: 'conditional'; condition: Expression; then: Expression; otherwise: Expression }
  | { kind: 'unary'; operator: string; operand: Expression }
  | { kind: 'binary'; operator: string; left: Expression; right: Expression }
  | { kind: 'comparison'; first: Expression; rest: [Comparison, Expression][] }
  | { kind: 'call'; callee: Expression; inputs: Expression[] }
  | { kind: 'attribute'; owner: Expression; name: string }
  | { kind: 'subscript'; owner: Expression; key: Expression }
  | { kind: 'slice'; bounds: [Expression, Expression, Expression] };

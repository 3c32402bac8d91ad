// Recursive descent over Python's expression grammar, from the loosest binding to the tightest.
import { nested, raise } from './limits.js';
import type { Clause, Collection, Comparison, Expression, Parameter } from './syntax.js';
import { parseTemplate, type Template } from './template.js';
import { tokenize, TokenReader } from './tokenize.js';

const LOGICAL = [['or'], ['and']];
const ARITHMETIC = [['|'], ['^'], ['&'], ['<<', '>>'], ['+', '-'], ['*', '/', '//', '%']];
const CONSTANTS = new Map(Object.entries({ None: null, True: true, False: false }));
const NONE: Expression = { kind: 'constant', value: null };

class Parser extends TokenReader {
  /** One item, or a tuple of them if there is a comma. */
  sequence(closer: string, item = (): Expression => this.item()): Expression {
    const first = item();
    if (!this.sees(',')) return first;
    return { kind: 'collection', type: 'tuple', items: this.itemsAfter(first, closer, item) };
  }

  private itemsAfter<T>(first: T, closer: string, item: () => T): T[] {
    const items = [first];
    while (this.accept(',') && !this.sees(closer)) items.push(item());
    return items;
  }

  private item(): Expression {
    return this.accept('*') ? { kind: 'spread', operator: '*', operand: this.arithmetic() } : this.expression();
  }

  private expression(): Expression {
    return nested(() => {
      if (this.accept('lambda')) return this.lambda();
      const then = this.logical();
      if (!this.accept('if')) return then;
      const condition = this.logical();
      this.expect('else');
      return { kind: 'conditional', condition, then, otherwise: this.expression() };
    });
  }

  private lambda(): Expression {
    const parameter = (): Parameter => ({
      name: (this.accept('*') ? '*' : '') + this.name(),
      fallback: this.accept('=') ? this.expression() : undefined,
    });
    const parameters = this.sees(':') ? [] : this.itemsAfter(parameter(), ':', parameter);
    this.expect(':');
    return { kind: 'lambda', parameters, body: this.expression() };
  }

  private leftAssociative(levels: string[][], level: number, operand: () => Expression): Expression {
    if (level === levels.length) return operand();
    let left = this.leftAssociative(levels, level + 1, operand);
    while (this.sees(...levels[level])) {
      const operator = this.next().text;
      left = { kind: 'binary', operator, left, right: this.leftAssociative(levels, level + 1, operand) };
    }
    return left;
  }

  private logical(): Expression {
    return this.leftAssociative(LOGICAL, 0, () => this.comparison());
  }

  private comparison(): Expression {
    if (this.accept('not')) return { kind: 'unary', operator: 'not', operand: nested(() => this.comparison()) };
    const first = this.arithmetic();
    const rest: [Comparison, Expression][] = [];
    while (this.sees('==', '!=', '<', '<=', '>', '>=', 'in', 'not', 'is')) {
      let operator = this.next().text;
      if (operator === 'is' && this.accept('not')) operator = 'is not';
      if (operator === 'not') operator = this.accept('in') ? 'not in' : this.reject();
      rest.push([operator as Comparison, this.arithmetic()]);
    }
    return rest.length === 0 ? first : { kind: 'comparison', first, rest };
  }

  private arithmetic(): Expression {
    return this.leftAssociative(ARITHMETIC, 0, () => this.factor());
  }

  private factor(): Expression {
    const operand = (): Expression => nested(() => this.factor());
    if (this.sees('+', '-', '~')) return { kind: 'unary', operator: this.next().text, operand: operand() };
    const left = this.primary();
    return this.accept('**') ? { kind: 'binary', operator: '**', left, right: operand() } : left;
  }

  private primary(): Expression {
    let owner = this.atom();
    while (true) {
      if (this.accept('.')) owner = { kind: 'attribute', owner, name: this.name() };
      else if (this.accept('(')) {
        const inputs = this.sees(')') ? [] : this.itemsAfter(this.argument(), ')', () => this.argument());
        this.expect(')');
        owner = { kind: 'call', callee: owner, inputs };
      } else if (this.accept('[')) {
        owner = { kind: 'subscript', owner, key: this.sequence(']', () => this.slice()) };
        this.expect(']');
      } else return owner;
    }
  }

  private argument(): Expression {
    if (this.accept('**')) return { kind: 'spread', operator: '**', operand: this.expression() };
    if (this.peek(1).text !== '=' || this.peek().kind !== 'name') return this.comprehension('tuple', this.item());
    const name = this.name();
    this.expect('=');
    return { kind: 'keyword', name, operand: this.expression() };
  }

  private slice(): Expression {
    const bound = (): Expression => (this.sees(':', ',', ']') ? NONE : this.expression());
    const start = this.sees(':') ? NONE : this.expression();
    return this.accept(':') ? { kind: 'slice', bounds: [start, bound(), this.accept(':') ? bound() : NONE] } : start;
  }

  /** Just the item, if no `for` follows. A comprehension of type tuple is a generator. */
  private comprehension(type: Collection, item: Expression): Expression {
    const clauses: Clause[] = [];
    while (this.accept('for')) {
      const target = this.sequence('in', () => (this.sees('*') ? this.item() : this.atom()));
      this.expect('in');
      const clause: Clause = { target, source: this.logical(), conditions: [] };
      while (this.accept('if')) clause.conditions.push(this.logical());
      clauses.push(clause);
    }
    return clauses.length === 0 ? item : { kind: 'comprehension', type, item, clauses };
  }

  private entry(key?: Expression): Expression {
    if (!key && this.accept('**')) return { kind: 'spread', operator: '**', operand: this.arithmetic() };
    const first = key ?? this.expression();
    this.expect(':');
    return { kind: 'collection', type: 'tuple', items: [first, this.expression()] };
  }

  private enclosed(opened: Collection, closer: string): Expression {
    if (this.accept(closer)) return { kind: 'collection', type: opened === 'set' ? 'dict' : opened, items: [] };
    const leading = opened === 'set' && this.sees('**') ? undefined : this.item();
    const type = opened === 'set' && (!leading || this.sees(':')) ? 'dict' : opened;
    const first = leading && type !== 'dict' ? leading : this.entry(leading);
    const item = (): Expression => (type === 'dict' ? this.entry() : this.item());
    const isSingle = this.sees('for') || (type === 'tuple' && !this.sees(','));
    const result: Expression = isSingle
      ? this.comprehension(type, first)
      : { kind: 'collection', type, items: this.itemsAfter(first, closer, item) };
    this.expect(closer);
    return result;
  }

  private strings(): Expression {
    let template: Template<Expression> = [];
    for (let token = this.peek(); token.kind === 'string'; token = this.peek()) {
      template = template.concat(token.isTemplate ? parseTemplate(token.value, parseExpression, true) : token.value);
      this.next();
    }
    return { kind: 'template', template };
  }

  private atom(): Expression {
    const token = this.peek();
    if (token.kind === 'string') return this.strings();
    if (this.accept('(')) return this.enclosed('tuple', ')');
    if (this.accept('[')) return this.enclosed('list', ']');
    if (this.accept('{')) return this.enclosed('set', '}');
    const value = token.kind === 'number' ? token.value : CONSTANTS.get(token.text);
    if (value === undefined) return { kind: 'name', name: this.name() };
    this.next();
    return { kind: 'constant', value };
  }
}

export function parseExpression(source: string): Expression {
  if (source.trim() === '') raise('the expression is empty');
  const parser = new Parser(tokenize(source));
  const expression = parser.sequence('');
  parser.expect('');
  return expression;
}

import type { Diagnostics } from '../../support/diagnostics.js';
import type { Dictionary, Value } from '../layer.js';
import { checkLimit } from '../limits.js';
import { reportUnknownType } from '../read-report.js';
import { findValueType, VALUE_TYPES, type ValueType } from '../value-types.js';
import { NumberReader } from './read-numbers.js';
import type { Scanner } from './scanner.js';

const BOOLEANS = new Map([
  ['true', true],
  ['yes', true],
  ['1', true],
  ['false', false],
  ['no', false],
  ['0', false],
]);

/** Reads values whose type is known. */
export class ValueReader {
  private readonly numbers: NumberReader;

  constructor(
    readonly scanner: Scanner,
    readonly diagnostics: Diagnostics,
  ) {
    this.numbers = new NumberReader(scanner);
  }

  value(type: ValueType): Value {
    const { scanner } = this;
    switch (type.component) {
      case 'opaque':
        return scanner.fail(`The type ${type.name} has no values.`);
      case 'bool':
        return this.oneOrArray(type, () => this.boolean());
      case 'asset':
        return this.oneOrArray(type, () => (scanner.seesString() ? scanner.string() : scanner.assetPath()));
      case 'string':
      case 'token':
      case 'pathExpression':
        return this.oneOrArray(type, () => scanner.string());
      default:
        return this.numbers.read(type);
    }
  }

  number(): number {
    return this.numbers.read(VALUE_TYPES.double) as number;
  }

  /** `word` has been read, and may be followed by `[]`. */
  typeName(word: string): string {
    if (!this.scanner.take('[')) return word;
    this.scanner.expect(']');
    return `${word}[]`;
  }

  dictionary(depth = 0): Dictionary {
    const { scanner } = this;
    checkLimit('dictionaryDepth', depth, scanner.location());
    const dictionary: Dictionary = new Map();
    scanner.expect('{');
    scanner.statements('}', () => {
      const typeName = this.typeName(scanner.word('a type or "}"'));
      const key = scanner.seesString() ? scanner.string() : scanner.word('a key');
      const type = findValueType(typeName);
      scanner.expect('=');
      if (type) dictionary.set(key, { typeName: type.name, value: this.value(type) });
      else if (typeName === 'dictionary') dictionary.set(key, { typeName, value: this.dictionary(depth + 1) });
      else {
        reportUnknownType(this.diagnostics, key, typeName, scanner.location());
        scanner.skipValue();
      }
    });
    return dictionary;
  }

  /** `None`, one item, or any number of them in brackets. */
  list<T>(readItem: () => T): T[] {
    if (this.scanner.takeWord('None')) return [];
    return this.scanner.sees('[') ? this.array(readItem) : [readItem()];
  }

  private oneOrArray<T>(type: ValueType, readItem: () => T): T | T[] {
    return type.isArray ? this.array(readItem) : readItem();
  }

  private array<T>(readItem: () => T): T[] {
    const items: T[] = [];
    this.scanner.expect('[');
    this.scanner.items(']', () => items.push(readItem()));
    return items;
  }

  private boolean(): boolean {
    const { scanner } = this;
    if (/[-.\d]/.test(String.fromCharCode(scanner.peekByte()))) return this.number() !== 0;
    const word = scanner.seesString() ? scanner.string() : scanner.word('true or false');
    return BOOLEANS.get(word.toLowerCase()) ?? scanner.fail(`"${word}" is neither true nor false.`);
  }
}

import { NumberScanner } from '../../support/number-scanner.js';
import type { TypedNumbers } from '../components.js';
import { roundToHalf } from '../half.js';
import { INTEGER_RANGES, type ValueType } from '../value-types.js';
import type { Scanner } from './scanner.js';

const SPACE = 0x20;
const OPEN = 0x28;
const CLOSE = 0x29;
const COMMA = 0x2c;
const CLOSE_BRACKET = 0x5d;
/** `NumberScanner` is exact for a number of this many characters. */
const EXACT_LENGTH = 15;

const NAMED_NUMBERS = new Map([
  ['inf', Infinity],
  ['-inf', -Infinity],
  ['nan', NaN],
]);

/** Reads numbers, tuples, matrices and arrays of them, allocating nothing for each element. */
export class NumberReader {
  private readonly decimals: NumberScanner;
  private values = new Float64Array(1024);
  private count = 0;
  private needsAllDigits = true;

  constructor(private readonly scanner: Scanner) {
    this.decimals = new NumberScanner(scanner.bytes);
  }

  read(type: ValueType): number | TypedNumbers {
    const line = this.scanner.line();
    this.count = 0;
    this.needsAllDigits = type.component !== 'float';
    if (type.isArray) this.array(type);
    else this.element(type);

    const values = this.values.subarray(0, this.count);
    const range = INTEGER_RANGES[type.component];
    const stray = range ? truncateWithin(values, ...range) : undefined;
    if (stray !== undefined) this.scanner.fail(`${stray} is outside the range of ${type.component}.`, undefined, line);
    if (type.shape === 'quaternion') moveRealLast(values);
    if (type.isArray) this.scanner.allowance.allocate(values.length * 4, this.scanner.location(line));
    const numbers = toStorage(type, values);
    return type.isArray || type.width > 1 ? numbers : numbers[0];
  }

  private array(type: ValueType): void {
    const { scanner } = this;
    scanner.expect('[');
    while (!this.take(CLOSE_BRACKET)) {
      this.element(type);
      if (!this.take(COMMA) && !scanner.sees(']')) scanner.failExpecting('"," or "]"');
    }
  }

  private element(type: ValueType): void {
    const { width, shape } = type;
    if (this.count + width > this.values.length) {
      this.scanner.allowance.allocate(this.values.byteLength, this.scanner.location());
      const larger = new Float64Array(this.values.length * 2);
      larger.set(this.values);
      this.values = larger;
    }
    if (width === 1) this.number();
    else if (shape !== 'matrix') this.tuple(type, width);
    else {
      const order = Math.sqrt(width);
      if (!this.take(OPEN)) this.failShape(type, '"("');
      for (let row = 0; row < order; row++) {
        if (row > 0 && !this.take(COMMA)) this.failShape(type, '","');
        this.tuple(type, order);
      }
      this.close(type);
    }
  }

  private tuple(type: ValueType, width: number): void {
    if (!this.take(OPEN)) this.failShape(type, '"("');
    this.number();
    for (let i = 1; i < width; i++) {
      if (!this.take(COMMA)) this.failShape(type, '","');
      this.number();
    }
    this.close(type);
  }

  private close(type: ValueType): void {
    if (!this.take(CLOSE) && !(this.take(COMMA) && this.take(CLOSE))) this.failShape(type, '")"');
  }

  private number(): void {
    const { scanner, decimals } = this;
    const start = scanner.bytes[scanner.at] === SPACE ? scanner.at + 1 : scanner.at;
    let value = decimals.readFloat(start);
    if (Number.isNaN(value) || (this.needsAllDigits && decimals.end - start > EXACT_LENGTH)) value = this.anyNumber();
    else scanner.at = decimals.end;
    this.values[this.count++] = value;
  }

  private anyNumber(): number {
    const { scanner, decimals } = this;
    scanner.peekByte();
    const start = scanner.at;
    const value = decimals.readFloat(start);
    if (!Number.isNaN(value)) {
      scanner.at = decimals.end;
      return scanner.at - start > EXACT_LENGTH ? Number(scanner.bytes.toString('latin1', start, scanner.at)) : value;
    }
    for (const [name, named] of NAMED_NUMBERS) if (scanner.takeWord(name)) return named;
    const quoted = scanner.seesString() ? NAMED_NUMBERS.get(scanner.string()) : undefined;
    if (quoted !== undefined) return quoted;
    scanner.at = start;
    return scanner.failExpecting('a number');
  }

  private take(byte: number): boolean {
    const { scanner } = this;
    if (scanner.bytes[scanner.at] !== byte && scanner.peekByte() !== byte) return false;
    scanner.at++;
    return true;
  }

  private failShape({ name, width }: ValueType, expected: string): never {
    this.scanner.failExpecting(`${expected} in the ${width} numbers of a ${name.replace('[]', '')}`);
  }
}

/** Drops fractions, as OpenUSD does. Returns the first value that is out of range. */
function truncateWithin(values: Float64Array, min: number, max: number): number | undefined {
  for (let i = 0; i < values.length; i++) {
    const whole = Math.trunc(values[i]) + 0;
    if (!(whole >= min && whole <= max)) return values[i];
    values[i] = whole;
  }
  return undefined;
}

function moveRealLast(quaternions: Float64Array): void {
  for (let i = 0; i < quaternions.length; i += 4) {
    const real = quaternions[i];
    quaternions.copyWithin(i, i + 1, i + 4);
    quaternions[i + 3] = real;
  }
}

function toStorage({ component }: ValueType, values: Float64Array): TypedNumbers {
  if (component === 'float') return new Float32Array(values);
  if (component === 'half') return new Float32Array(values.map(roundToHalf));
  if (component === 'int') return new Int32Array(values);
  return component === 'uint' || component === 'uchar' ? new Uint32Array(values) : values.slice();
}

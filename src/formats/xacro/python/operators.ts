import { asSet } from './compare.js';
import { percentFormat } from './format-percent.js';
import { joinText, raise, reserveBits, reserveItems, reserveText } from './limits.js';
import { bitLength, isNegative, magnitude } from './numbers.js';
import { asFloat, asIndex, asInt, Dict, isNumeric, PySet, Sequence, typeName, type Value } from './values.js';

function nonZero<T extends number | bigint>(divisor: T): T {
  return Number(divisor) === 0 ? raise('division by zero') : divisor;
}

/** The remainder has the divisor's sign. */
function intRemainder(a: bigint, b: bigint): bigint {
  return ((a % nonZero(b)) + b) % b;
}

function floatRemainder(a: number, b: number): number {
  const rest = a % nonZero(b);
  if (rest === 0) return b < 0 ? -0 : 0;
  return rest < 0 === b < 0 ? rest : rest + b;
}

function floatQuotient(a: number, b: number): number {
  const rest = a % nonZero(b);
  const quotient = Math.round((a - rest) / b) - (rest !== 0 && rest < 0 !== b < 0 ? 1 : 0);
  return quotient === 0 ? (isNegative(a / b) ? -0 : 0) : quotient;
}

export function floatPower(a: number, b: number): number {
  if (a === 1 || (a === -1 && Math.abs(b) === Infinity)) return 1;
  const result = a ** b;
  if (Number.isFinite(result) || !Number.isFinite(a) || !Number.isFinite(b)) return result;
  if (Number.isNaN(result)) raise('a negative number to a fractional power is not a real number');
  raise(a === 0 ? 'zero cannot be raised to a negative power' : 'the result is too large');
}

function intPower(a: bigint, b: bigint): Value {
  if (b < 0n) return floatPower(asFloat(a), asFloat(b));
  if (magnitude(a) <= 1n) return a ** (b > 2n ? 2n - (b % 2n) : b);
  reserveBits((bitLength(a) - 1) * Number(b));
  return a ** b;
}

function intDivide(a: bigint, b: bigint): number {
  if (Number.isSafeInteger(Number(a)) && Number.isSafeInteger(Number(b))) return Number(a) / Number(nonZero(b));
  // A quotient of 64 bits, whose lowest says whether there was a remainder, rounds as the exact one does.
  const shift = 64 - bitLength(a) + bitLength(b);
  const top = magnitude(a) << BigInt(Math.max(shift, 0));
  const bottom = magnitude(nonZero(b)) << BigInt(Math.max(-shift, 0));
  const size = Number((top / bottom) | (top % bottom === 0n ? 0n : 1n)) * 2 ** -64 * 2 ** (64 - shift);
  if (size === Infinity) raise('the result is too large');
  return a < 0n === b < 0n ? size : -size;
}

const shiftCount = (count: bigint): bigint => (count < 0n ? raise('negative shift count') : count);

type Operations<T> = Partial<Record<string, (a: T, b: T) => Value>>;

const ON_INTS: Operations<bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': intDivide,
  '//': (a, b) => (a - intRemainder(a, b)) / b,
  '%': intRemainder,
  '**': intPower,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '>>': (a, b) => a >> shiftCount(b),
  '<<': (a, b) => {
    reserveBits(Number(shiftCount(b)));
    return a << b;
  },
};

const ON_FLOATS: Operations<number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / nonZero(b),
  '//': floatQuotient,
  '%': floatRemainder,
  '**': floatPower,
};

const without = (a: PySet, b: PySet): Value[] => [...a.members.values()].filter((item) => !b.has(item));

const ON_SETS: Operations<PySet> = {
  '|': (a, b) => new PySet([...a.members.values(), ...b.members.values()], a.type),
  '&': (a, b) =>
    new PySet(
      [...a.members.values()].filter((item) => b.has(item)),
      a.type,
    ),
  '-': (a, b) => new PySet(without(a, b), a.type),
  '^': (a, b) => new PySet([...without(a, b), ...without(b, a)], a.type),
};

function onNumbers(operator: string, a: boolean | bigint | number, b: boolean | bigint | number): Value | undefined {
  if (typeof a === 'number' || typeof b === 'number') return ON_FLOATS[operator]?.(asFloat(a), asFloat(b));
  const result = ON_INTS[operator]?.(BigInt(a), BigInt(b));
  if (typeof result !== 'bigint') return result;
  if (!Number.isSafeInteger(Number(result))) reserveBits(bitLength(result));
  return typeof a === 'boolean' && typeof b === 'boolean' && '&|^'.includes(operator) ? result === 1n : result;
}

const isListOrTuple = (value: Value): value is Sequence =>
  value instanceof Sequence && (value.type === 'list' || value.type === 'tuple');

function repeat(value: Value, times: Value): Value | undefined {
  if (typeof times !== 'bigint' && typeof times !== 'boolean') return undefined;
  const count = Math.max(asIndex(times), 0);
  if (typeof value === 'string') {
    if (value === '') return '';
    reserveText(value.length * count);
    return value.repeat(count);
  }
  if (!isListOrTuple(value)) return undefined;
  const { type, items } = value;
  const length = items.length && items.length * count;
  reserveItems(length);
  return new Sequence(
    type,
    Array.from({ length }, (_, at) => items[at % items.length]),
  );
}

function onCollections(operator: string, a: Value, b: Value): Value | undefined {
  if (operator === '*') return repeat(a, b) ?? repeat(b, a);
  if (operator === '%' && typeof a === 'string') return percentFormat(a, b);
  if (operator === '+' && typeof a === 'string' && typeof b === 'string') return joinText([a, b]);
  if (operator === '+' && isListOrTuple(a) && isListOrTuple(b) && a.type === b.type) {
    reserveItems(a.items.length + b.items.length);
    return new Sequence(a.type, [...a.items, ...b.items]);
  }
  if (operator === '|' && a instanceof Dict && b instanceof Dict) {
    return new Dict([...a.entries.values(), ...b.entries.values()]);
  }
  const [setA, setB] = [asSet(a), asSet(b)];
  return setA && setB && ON_SETS[operator]?.(setA, setB);
}

export function binary(operator: string, a: Value, b: Value): Value {
  return (
    (isNumeric(a) && isNumeric(b) ? onNumbers(operator, a, b) : onCollections(operator, a, b)) ??
    raise(`unsupported operand types for ${operator}: '${typeName(a)}' and '${typeName(b)}'`)
  );
}

export function unary(operator: string, value: Value): Value {
  if (!isNumeric(value)) raise(`bad operand type for unary ${operator}: '${typeName(value)}'`);
  if (operator === '~') return ~asInt(value);
  const number = typeof value === 'boolean' ? BigInt(value) : value;
  return operator === '-' ? -number : number;
}

import { defineAll, type Definition } from './functions.js';
import { raise, spend } from './limits.js';
import { floatToInt, isNegative, magnitude } from './numbers.js';
import { binary, floatPower } from './operators.js';
import { asFloat, asInt, itemsOf, tuple, type Value } from './values.js';

/** Where JavaScript gives NaN or infinity for finite inputs, Python raises. */
function real(signature: string, compute: (...inputs: number[]) => number): Definition {
  const body = (...values: Value[]): number => {
    const inputs = values.map(asFloat);
    const result = compute(...inputs);
    const isFault = Number.isNaN(result)
      ? !inputs.some(Number.isNaN)
      : !Number.isFinite(result) && inputs.every(Number.isFinite);
    if (isFault) raise('math domain or range error');
    return result;
  };
  return [signature, body];
}

const rounding = (round: (x: number) => number): Definition => [
  'x',
  (x) => (typeof x === 'number' ? floatToInt(round(x)) : asInt(x)),
];
const floats = (items: Value): number[] => itemsOf(items).map(asFloat);
const product = (items: Value[], start: Value = 1n): Value => items.reduce((a, b) => binary('*', a, b), start);
const norm = (parts: number[]): number => parts.reduce((length, part) => Math.hypot(length, part), 0);
const copySign = (x: number, y: number): number => (isNegative(y) ? -Math.abs(x) : Math.abs(x));
const naturalLog = real('x', Math.log)[1];

function natural(value: Value): bigint {
  if (asInt(value) < 0n) raise('the value must not be negative');
  return asInt(value);
}

function gcd(first: bigint, second: bigint): bigint {
  let [a, b] = [magnitude(first), magnitude(second)];
  while (b !== 0n) {
    spend();
    [a, b] = [b, a % b];
  }
  return a;
}

const lcm = (a: bigint, b: bigint): bigint => (a && b ? magnitude(asInt(binary('*', a / gcd(a, b), b))) : 0n);

/** n × (n - 1) × …, with `count` factors. */
function falling(n: bigint, count: bigint): bigint {
  let result = 1n;
  for (let at = 0n; at < count && result !== 0n; at++) result = asInt(binary('*', result, n - at));
  return result;
}

function integerRoot(value: Value): bigint {
  const n = natural(value);
  let root = n;
  for (let next = (n + 1n) / 2n; next < root; next = (root + n / root) / 2n) {
    spend(n.toString(16).length);
    root = next;
  }
  return root;
}

/** Neumaier's compensated sum. */
function accurateSum(items: Value): number {
  let [sum, lost] = [0, 0];
  for (const item of floats(items)) {
    const next = sum + item;
    lost += Math.abs(sum) >= Math.abs(item) ? sum - next + item : item - next + sum;
    sum = next;
  }
  return Number.isFinite(sum) ? sum + lost : sum;
}

function isClose(first: Value, second: Value, relative: Value = 1e-9, absolute: Value = 0): boolean {
  const [a, b] = [asFloat(first), asFloat(second)];
  const tolerance = Math.max(asFloat(relative) * Math.max(Math.abs(a), Math.abs(b)), asFloat(absolute));
  return a === b || (Number.isFinite(a - b) && Math.abs(a - b) <= tolerance);
}

function remainder(x: number, y: number): number {
  const size = Math.abs(y);
  const rest = Math.abs(x % (2 * size));
  const nearest = rest <= size / 2 ? rest : rest - size < size / 2 ? rest - size : rest - 2 * size;
  return isNegative(x) ? -nearest : nearest;
}

function distance(p: Value, q: Value): number {
  const [from, to] = [floats(p), floats(q)];
  if (from.length !== to.length) raise('both points must have the same number of dimensions');
  return norm(from.map((x, at) => x - to[at]));
}

const SAME_IN_JAVASCRIPT = [
  ...(['sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'sinh', 'cosh', 'tanh', 'asinh', 'acosh', 'atanh'] as const),
  ...(['sqrt', 'cbrt', 'exp', 'expm1', 'log2', 'log10', 'log1p'] as const),
];

const FUNCTIONS = defineAll({
  ...Object.fromEntries(SAME_IN_JAVASCRIPT.map((name) => [name, real('x', (x) => Math[name](x))])),
  fabs: real('x', Math.abs),
  exp2: real('x', (x) => 2 ** x),
  radians: real('x', (x) => x * (Math.PI / 180)),
  degrees: real('x', (x) => x * (180 / Math.PI)),
  atan2: real('y x', Math.atan2),
  pow: real('x y', floatPower),
  fmod: real('x y', (x, y) => x % y),
  remainder: real('x y', remainder),
  copysign: real('x y', copySign),
  ldexp: real('x i', (x, i) => x * 2 ** i),
  log: [
    'x base?',
    (x, base?: Value) => (base === undefined ? naturalLog(x) : binary('/', naturalLog(x), naturalLog(base))),
  ],
  floor: rounding(Math.floor),
  ceil: rounding(Math.ceil),
  trunc: rounding(Math.trunc),
  modf: ['x', (x) => tuple([asFloat(x) % 1, Math.trunc(asFloat(x))])],
  isnan: ['x', (x) => Number.isNaN(asFloat(x))],
  isinf: ['x', (x) => Math.abs(asFloat(x)) === Infinity],
  isfinite: ['x', (x) => Number.isFinite(asFloat(x))],
  isclose: ['a b rel_tol? abs_tol?', isClose],
  hypot: ['*parts', (parts) => norm(floats(parts))],
  dist: ['p q', distance],
  fsum: ['items', accurateSum],
  prod: ['items start?', (items, start) => product(itemsOf(items), start)],
  gcd: ['*values', (values) => itemsOf(values).map(asInt).reduce(gcd, 0n)],
  lcm: ['*values', (values) => itemsOf(values).map(asInt).reduce(lcm, 1n)],
  isqrt: ['n', integerRoot],
  factorial: ['n', (n) => falling(natural(n), natural(n))],
  perm: ['n k?', (n, k = null) => falling(natural(n), natural(k ?? n))],
  comb: ['n k', (n, k) => falling(natural(n), natural(k)) / falling(natural(k), natural(k))],
});

const CONSTANTS = { pi: Math.PI, e: Math.E, tau: 2 * Math.PI, inf: Infinity, nan: NaN };

export const MATH: ReadonlyMap<string, Value> = new Map([...FUNCTIONS, ...Object.entries(CONSTANTS)]);

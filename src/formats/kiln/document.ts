// The whole Asset as JSON, at full precision. What JSON lacks is an object with one key that starts with `$`.
import type { Asset } from '../../model/asset.js';
import { remember } from '../../support/collections.js';
import type { UnpackingBudget } from '../expansion.js';
import type { Container, Dtype, Numbers, Tensors } from './safetensors.js';

const DOCUMENT = 'asset_json';
const ARRAYS = { F32: Float32Array, U32: Uint32Array, U8: Uint8Array } as const;
/** Objects under these keys may be shared, and are written once. */
const SHARED_KEYS = new Set(['mesh', 'visual', 'material', 'image']);

const MOST_DEPTH = 64;

type Pooled = keyof typeof ARRAYS;
type Slice = [dtype: Pooled, tensor: string, start: number, length: number];

interface Tagged {
  $number?: string;
  $map?: [string, unknown][];
  $array?: Slice;
  $shared?: number;
}

const dtypeOf = (array: Numbers): Pooled =>
  array instanceof Float32Array ? 'F32' : array instanceof Uint8Array ? 'U8' : 'U32';

/** Source locations stay out, since they hold absolute paths. */
const isKept = ([key, value]: [string, unknown]): boolean =>
  value !== undefined && !(key === 'source' && typeof value === 'object' && value !== null && 'file' in value);

/** The tensors that hold `asset`. An array that is a piece of one of `written` is not stored again. */
export function encodeDocument(asset: Asset, written: Tensors): Tensors {
  const slices = new Map<Numbers, Slice>();
  for (const [name, { pieces }] of Object.entries(written)) {
    let start = 0;
    for (const piece of pieces) {
      slices.set(piece, [dtypeOf(piece), name, start, piece.length]);
      start += piece.length;
    }
  }
  const pools = new Map<string, { dtype: Dtype; row: []; pieces: Numbers[]; length: number }>();
  const pool = (array: Numbers): Slice => {
    const dtype = dtypeOf(array);
    const name = `asset_${dtype.toLowerCase()}`;
    const target = remember(pools, name, () => ({ dtype, row: [] as [], pieces: [] as Numbers[], length: 0 }));
    target.pieces.push(array);
    target.length += array.length;
    return [dtype, name, target.length - array.length, array.length];
  };

  const shared: unknown[] = [];
  const numbers = new Map<object, number>();
  const encode = (value: unknown, key = ''): unknown => {
    if (typeof value === 'number' && Object.is(value, -0)) return { $number: '-0' };
    if (typeof value === 'number' && !Number.isFinite(value)) return { $number: String(value) };
    if (typeof value !== 'object' || value === null) return value;
    if (SHARED_KEYS.has(key)) return { $shared: remember(numbers, value, () => shared.push(encode(value)) - 1) };
    if (Array.isArray(value)) return value.map((item) => encode(item));
    if (value instanceof Map) return { $map: encode([...value]) };
    if (ArrayBuffer.isView(value)) return { $array: remember(slices, value as Numbers, () => pool(value as Numbers)) };
    const entries = Object.entries(value).filter(isKept);
    return Object.fromEntries(entries.map(([name, item]) => [name.replace(/^\$/, '$$$$'), encode(item, name)]));
  };
  const text = JSON.stringify({ asset: encode(asset), shared });
  return { ...Object.fromEntries(pools), [DOCUMENT]: { dtype: 'U8', row: [], pieces: [Buffer.from(text)] } };
}

/** Throws a plain error if the document is not well formed. Arrays are views of the container's tensors. */
export function decodeDocument({ tensors }: Container, budget: UnpackingBudget): Partial<Asset> {
  const text = new TextDecoder().decode(tensors.get(DOCUMENT));
  const document = JSON.parse(text) as { asset: unknown; shared: unknown[] };
  const view = ([dtype, name, start, length]: Slice): Numbers => {
    const slice = tensors.get(name)?.subarray(start, start + length);
    if (slice?.length !== length || slice.BYTES_PER_ELEMENT !== ARRAYS[dtype].BYTES_PER_ELEMENT) {
      throw new RangeError(`an array lies outside the tensor ${name}`);
    }
    return new ARRAYS[dtype](slice.buffer as ArrayBuffer, slice.byteOffset, length);
  };

  const views = new Map<string, Numbers>();
  // Each refers only to earlier ones, so there can be no cycle.
  const shared: unknown[] = [];
  const decode = (value: unknown, depth: number, key = ''): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    if (depth > MOST_DEPTH) throw new RangeError(`its values nest over ${MOST_DEPTH} deep`);
    if (Array.isArray(value)) return value.map((item) => decode(item, depth + 1));
    const { $number, $map, $array, $shared } = value as Tagged;
    if ($number !== undefined) return Number($number);
    if ($map) return new Map($map.map(([name, item]) => [name, decode(item, depth + 1)]));
    if ($array) {
      const array = remember(views, $array.join(), () => view($array));
      budget.spend(array.byteLength);
      return array;
    }
    if ($shared !== undefined) {
      // Anywhere else, a writer would copy it for each use.
      const item = SHARED_KEYS.has(key) && Number.isInteger($shared) ? shared[$shared] : undefined;
      if (item === undefined) throw new RangeError(`there is no shared object ${$shared} for "${key}"`);
      return item;
    }
    const entries = Object.entries(value).filter(isKept);
    return Object.fromEntries(entries.map(([name, item]) => [name.replace(/^\$/, ''), decode(item, depth + 1, name)]));
  };
  for (const item of document.shared) shared.push(decode(item, 0));
  return decode(document.asset, 0) as Partial<Asset>;
}

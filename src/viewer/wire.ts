// Plain data as bytes: the length of a JSON text, that text, and the typed arrays that it points into.
const ARRAY_TYPES = { Uint8Array, Int32Array, Uint32Array, Float32Array, Float64Array };
const ALIGNMENT = 8;

type ArrayName = keyof typeof ARRAY_TYPES;
/** Stands for what JSON cannot hold. No key of an asset starts with a NUL. */
type Mark = { '\0': ['array', ArrayName, number, number] | ['map', [unknown, unknown][]] | ['number', string] };

const aligned = (offset: number): number => Math.ceil(offset / ALIGNMENT) * ALIGNMENT;

/** An array that is there twice is stored once. `change` may replace each text, by its key. */
export function toBytes(data: unknown, change: (key: string, text: string) => string): Uint8Array {
  const places = new Map<ArrayBufferView, number>();
  let size = 0;
  function replace(this: Record<string, unknown>, key: string, replaced: unknown): unknown {
    // A Buffer has been through its `toJSON` by now.
    const value = this[key];
    if (typeof value === 'string') return change(key, value);
    if (typeof value === 'number' && !Number.isFinite(value)) return { '\0': ['number', String(value)] };
    if (value instanceof Map) return { '\0': ['map', [...value]] };
    if (!ArrayBuffer.isView(value)) return replaced;
    if (!places.has(value)) {
      places.set(value, size);
      size = aligned(size + value.byteLength);
    }
    const [name, type] = Object.entries(ARRAY_TYPES).find(([, each]) => value instanceof each) ?? [
      'Uint8Array',
      Uint8Array,
    ];
    return { '\0': ['array', name, places.get(value), value.byteLength / type.BYTES_PER_ELEMENT] };
  }
  const text = new TextEncoder().encode(JSON.stringify(data, replace));
  const start = aligned(4 + text.length);
  const bytes = new Uint8Array(start + size);
  new DataView(bytes.buffer).setUint32(0, text.length, true);
  bytes.set(text, 4);
  for (const [{ buffer, byteOffset, byteLength }, place] of places)
    bytes.set(new Uint8Array(buffer, byteOffset, byteLength), start + place);
  return bytes;
}

export function fromBytes(buffer: ArrayBuffer): unknown {
  const length = new DataView(buffer).getUint32(0, true);
  const start = aligned(4 + length);
  const arrays = new Map<string, ArrayBufferView>();
  return JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, length)), (_, value: unknown) => {
    const mark = (value as Partial<Mark> | null)?.['\0'];
    if (!mark) return value;
    if (mark[0] !== 'array') return mark[0] === 'map' ? new Map(mark[1]) : Number(mark[1]);
    const key = mark.join();
    if (!arrays.has(key)) arrays.set(key, new ARRAY_TYPES[mark[1]](buffer, start + mark[2], mark[3]));
    return arrays.get(key);
  });
}

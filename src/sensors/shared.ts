export type Numbers = Uint8Array | Int32Array | Uint32Array | Float32Array | Float64Array;

export interface ArrayType<T extends Numbers> {
  new (buffer: SharedArrayBuffer): T;
  BYTES_PER_ELEMENT: number;
}

export const sharedArray = <T extends Numbers>(type: ArrayType<T>, length: number): T =>
  new type(new SharedArrayBuffer(length * type.BYTES_PER_ELEMENT));

/** A copy in memory that threads share. */
export function shared<T extends Numbers>(values: T): T {
  const copy = sharedArray(values.constructor as unknown as ArrayType<T>, values.length);
  copy.set(values);
  return copy;
}

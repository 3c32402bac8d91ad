/** The content of one input file. */
export interface SourceFile {
  /** Absolute. */
  path: string;
  bytes: Uint8Array;
}

/** A `Buffer` over the same memory, for its native search and decoding. */
export function asBuffer(bytes: ArrayBufferView): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** The line of a byte offset. It scans from the start, so call it only to report a problem. */
export function lineAtByte(bytes: Uint8Array, offset: number): number {
  let line = 1;
  for (let at = 0; at < offset; at++) {
    if (bytes[at] === 0x0a || (bytes[at] === 0x0d && bytes[at + 1] !== 0x0a)) line++;
  }
  return line;
}

const PAGE_SIZE = 1 << 16;
const MIN_BORROWED_SIZE = 1 << 10;

/** Collects a file in pieces, so that it is copied only once however large it grows. Numbers are little-endian. */
export class ByteSink {
  /** Hot loops call `reserve`, then write to `page` and advance `cursor`. */
  page = Buffer.alloc(PAGE_SIZE);
  cursor = 0;
  private pieceStart = 0;
  private readonly pieces: Uint8Array[] = [];
  private piecesLength = 0;

  get length(): number {
    return this.piecesLength + this.cursor - this.pieceStart;
  }

  /** Makes room for `size` more bytes in `page`, which may be replaced. */
  reserve(size: number): void {
    if (this.cursor + size <= this.page.length) return;
    this.endPiece();
    this.page = Buffer.alloc(Math.max(size, PAGE_SIZE));
    this.cursor = this.pieceStart = 0;
  }

  uint8(value: number): void {
    this.reserve(1);
    this.page[this.cursor++] = value;
  }

  uint32(value: number): void {
    this.reserve(4);
    for (let shift = 0; shift < 32; shift += 8) this.page[this.cursor++] = value >>> shift;
  }

  uint64(value: number): void {
    this.uint32(value);
    this.uint32(Math.floor(value / 2 ** 32));
  }

  text(text: string): void {
    this.reserve(text.length * 3);
    this.cursor += this.page.write(text, this.cursor);
  }

  /** Large arrays are borrowed, and must stay unchanged until `finish`. */
  bytes(array: ArrayBufferView): void {
    const bytes = bytesOf(array);
    if (bytes.length < MIN_BORROWED_SIZE) {
      this.reserve(bytes.length);
      this.page.set(bytes, this.cursor);
      this.cursor += bytes.length;
    } else {
      this.endPiece();
      this.addPiece(bytes);
    }
  }

  align(multiple: number): void {
    while (this.length % multiple !== 0) this.uint8(0);
  }

  finish(): Uint8Array {
    this.endPiece();
    // Every byte is about to be set.
    const file = new Uint8Array(Buffer.allocUnsafeSlow(this.piecesLength).buffer);
    let offset = 0;
    for (const piece of this.pieces) {
      file.set(piece, offset);
      offset += piece.length;
    }
    return file;
  }

  private endPiece(): void {
    this.addPiece(this.page.subarray(this.pieceStart, this.cursor));
    this.pieceStart = this.cursor;
  }

  private addPiece(piece: Uint8Array): void {
    this.pieces.push(piece);
    this.piecesLength += piece.length;
  }
}

export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

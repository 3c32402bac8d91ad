import { Growable } from '../../geometry/growable.js';
import type { TriangleMesh } from '../../geometry/triangle-mesh.js';
import { Welder } from '../../geometry/welder.js';
import { fail } from '../../support/diagnostics.js';
import { PlainScanner } from '../../support/kernels.js';
import { failOnMeshNumber, fitsFloat32, NumberScanner, wordAt } from '../../support/number-scanner.js';
import { asBuffer, lineAtByte, type SourceFile } from '../../support/source-file.js';
import { decodeText } from '../../support/text.js';
import { checkMeshCount } from '../mesh-limits.js';
import type { Solid } from './solid.js';

// Keywords are told apart by their first three letters, packed into one number.
const pack = (word: string): number => Buffer.from(word).readUIntBE(0, 3);
const SOLID = pack('solid');
const FACET = pack('facet');
const LOOP = pack('loop');
const VERTEX = pack('vertex');
const END = pack('end');

const OUTSIDE = -1;
const TYPICAL_FACET_SIZE = 200;
const BATCH_COORDINATES = 9 * 1024;
const LONGEST_NAME = 1024;

class AsciiParser {
  private readonly bytes: Uint8Array;
  private readonly scanner: NumberScanner;
  private readonly plain: PlainScanner | undefined;
  /** The coordinates that wait to be welded. */
  private readonly corners = new Growable(Float32Array);
  private readonly indices: Growable<Uint32Array>;
  private at = 0;

  constructor(private readonly source: SourceFile) {
    this.bytes = source.bytes;
    this.scanner = new NumberScanner(source.bytes);
    this.plain = PlainScanner.over(source.bytes);
    this.indices = new Growable(Uint32Array, (source.bytes.length / TYPICAL_FACET_SIZE) * 3);
  }

  readSolids(): Solid[] {
    const solids: Solid[] = [];
    do {
      if (this.keyword() !== SOLID) this.unexpected('"solid"');
      const start = this.at;
      checkMeshCount(solids.length + 1, 'solids', () => ({
        file: this.source.path,
        line: lineAtByte(this.bytes, start),
      }));
      const name = this.readName();
      // Only a first solid is likely to fill the file.
      const triangles = this.readFacets(solids.length === 0 ? this.bytes.length / TYPICAL_FACET_SIZE / 2 : 0);
      if (this.closedKeyword() !== SOLID) this.unexpected('"facet" or "endsolid"');
      this.readName();
      solids.push({ name, triangles });
    } while (this.keyword() !== OUTSIDE);
    return solids;
  }

  private readFacets(expectedVertices: number): TriangleMesh {
    const { corners, plain } = this;
    const welder = new Welder(3, expectedVertices);
    this.indices.length = 0;
    while (this.keyword() === FACET) {
      const start = this.at;
      if (plain) {
        this.at = plain.scan('scanFacets', start);
        corners.length = plain.copy(0, corners.reserve(plain.count(0)), corners.length);
      }
      if (this.at === start) this.readFacet();
      if (corners.length >= BATCH_COORDINATES) this.weldCorners(welder);
    }
    this.weldCorners(welder);
    return { positions: welder.values(), indices: this.indices.view().slice() };
  }

  private weldCorners(welder: Welder): void {
    const { corners, indices } = this;
    const count = corners.length / 3;
    welder.add(new Int32Array(corners.data.buffer, 0, corners.length), indices.reserve(count).subarray(indices.length));
    indices.length += count;
    corners.length = 0;
  }

  private readFacet(): void {
    // The normal is skipped unread: the winding says the same, and exporters write NaN there.
    let keyword: number;
    do {
      this.skipWord();
      keyword = this.keyword();
    } while (keyword !== VERTEX && keyword !== END && keyword !== OUTSIDE);

    const data = this.corners.reserve(9);
    let length = this.corners.length;
    for (let corner = 0; corner < 3; corner++) {
      if (this.keyword() !== VERTEX) this.unexpected('"vertex"');
      this.skipWord();
      for (let axis = 0; axis < 3; axis++) data[length++] = this.readCoordinate();
    }
    this.corners.length = length;

    keyword = this.closedKeyword();
    if (keyword === LOOP) {
      this.skipWord();
      keyword = this.closedKeyword();
    }
    if (keyword !== FACET) this.unexpected('the end of the facet, after three vertices,');
    this.skipWord();
  }

  private readCoordinate(): number {
    const { bytes, scanner } = this;
    const start = this.skipSpace();
    const value = scanner.readFloat(start);
    const { end } = scanner;
    if (!fitsFloat32(value) || (end < bytes.length && bytes[end] > 0x20)) failOnMeshNumber(this.source, start);
    this.at = end;
    return value;
  }

  /** The rest of the line after the current word, short of any statement that shares the line. */
  private readName(): string {
    const { bytes } = this;
    this.skipWord();
    const start = this.at;
    let end = start;
    const limit = Math.min(start + LONGEST_NAME, bytes.length);
    while (end < limit && bytes[end] !== 0x0a && bytes[end] !== 0x0d) end++;
    const statement = asBuffer(bytes)
      .toString('latin1', start, end)
      .search(/\sfacet\s+normal\s|\sendsolid\b|solid\s+(\S+\s+)?facet\s+normal\s/i);
    if (statement < 0 && end === start + LONGEST_NAME) {
      const at = { file: this.source.path, line: lineAtByte(bytes, start) };
      fail('limit-exceeded', `the name of a solid takes ${LONGEST_NAME} bytes or more`, at, 'Shorten it.');
    }
    this.at = statement < 0 ? end : start + statement;
    return decodeText(bytes.subarray(start, this.at)).text.replaceAll('\0', '').trim();
  }

  private skipSpace(): number {
    const { bytes } = this;
    let { at } = this;
    while (at < bytes.length && bytes[at] <= 0x20) at++;
    return (this.at = at);
  }

  private skipWord(): void {
    const { bytes } = this;
    let { at } = this;
    while (at < bytes.length && bytes[at] > 0x20) at++;
    this.at = at;
  }

  /** Moves to the next word, and gives its packed lower-case start. */
  private keyword(): number {
    const { bytes } = this;
    const at = this.skipSpace();
    if (at + 2 >= bytes.length) return at < bytes.length ? 0 : OUTSIDE;
    return (bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2] | 0x202020;
  }

  /** What the next word ends, be it written "endfacet" or "end facet". */
  private closedKeyword(): number {
    if (this.keyword() !== END) return OUTSIDE;
    this.at += 3;
    return this.keyword();
  }

  private unexpected(expected: string): never {
    const { bytes, path } = this.source;
    let start = this.at;
    while (start > 0 && bytes[start - 1] > 0x20) start--;
    const word = wordAt(bytes, start);
    const at = { file: path, line: lineAtByte(bytes, start) };
    if (start + word.length >= bytes.length) {
      fail('mesh-invalid', 'the STL file is truncated: it ends before "endsolid"', at, 'Copy or export it again.');
    }
    fail(
      'mesh-invalid',
      `expected ${expected} but found "${word}"`,
      at,
      'Check that this is an STL file, and correct this line or export it again.',
    );
  }
}

/** Reads ASCII STL from text that has single bytes for ASCII. */
export function readAsciiSolids(source: SourceFile): Solid[] {
  return new AsciiParser(source).readSolids();
}

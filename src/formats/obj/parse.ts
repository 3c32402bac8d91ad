import { Growable } from '../../geometry/growable.js';
import type { DiagnosticCode, Diagnostics, SourceLocation } from '../../support/diagnostics.js';
import { PlainScanner } from '../../support/kernels.js';
import { wordAt } from '../../support/number-scanner.js';
import type { SourceFile } from '../../support/source-file.js';
import { LineReader } from './line-reader.js';
import { PlainLines } from './plain-lines.js';
import { Pool } from './pool.js';

/** The argument of a statement, and where in the file it is. */
export interface Named {
  name: string;
  offset: number;
}

/** Consecutive faces under the same `o`, `g` and `usemtl` statements. */
export interface FaceRun {
  firstFace: number;
  faceCount: number;
  firstCorner: number;
  cornerCount: number;
  object?: Named;
  group?: Named;
  material?: Named;
}

export interface ObjContent {
  positions: Pool;
  uvs: Pool;
  normals: Pool;
  /** Empty, or r, g, b as typed for each entry of `positions`, with -1 where there are none. */
  colors: Growable<Float32Array>;
  /** The number of corners of each face. */
  faceSizes: Growable<Uint32Array>;
  /** The smoothing group of each face, or 0. */
  smoothing: Growable<Uint32Array>;
  runs: FaceRun[];
  /** By the text of the statement, which files that were joined together repeat. */
  libraries: Map<string, Named>;
}

const [F, N, T, V, SLASH, SPACE] = Buffer.from('fntv/ ');

const MOST_RUNS = 500_000;
export const MOST_LIBRARIES = 1000;

const NAMING = /^(o|g|usemtl|mtllib|s)$/;
const FREE_FORM = /^(vp|cstype|deg|bmat|step|curv2?|surf|parm|trim|hole|scrv|sp|end|con|mg|ctech|stech)$/;
const DISPLAY_HINT = /^(bevel|c_interp|d_interp|lod|shadow_obj|trace_obj)$/;
const TRIANGULATE = 'Convert them to polygons before exporting if they matter.';

class ObjParser {
  private readonly reader: LineReader;
  private readonly content: ObjContent;
  private readonly reported = new Set<string>();
  private run: FaceRun = { firstFace: 0, faceCount: 0, firstCorner: 0, cornerCount: 0 };
  private smoothingGroup = 0;
  private unknown?: Named;

  constructor(
    source: SourceFile,
    private readonly diagnostics: Diagnostics,
  ) {
    this.reader = new LineReader(source);
    // Room for a typical file, since untouched memory costs nothing and growing costs a copy.
    const capacity = source.bytes.length >>> 4;
    this.content = {
      positions: new Pool('vertex', 3, capacity),
      uvs: new Pool('texture coordinate', 2, capacity),
      normals: new Pool('normal', 3, capacity),
      colors: new Growable(Float32Array),
      faceSizes: new Growable(Uint32Array, capacity >>> 1),
      smoothing: new Growable(Uint32Array),
      runs: [],
      libraries: new Map(),
    };
  }

  parse(): ObjContent {
    const { reader, content } = this;
    const scanner = PlainScanner.over(reader.bytes);
    const plain =
      scanner && new PlainLines(scanner, [content.positions, content.uvs, content.normals], content.faceSizes);
    while (reader.nextStatement()) {
      const start = reader.at;
      if (plain) reader.at = plain.read(start);
      if (reader.at === start) this.readStatement();
    }
    this.startRun({});
    this.startSmoothingGroup(0);
    if (content.colors.length > 0) this.padColors(content.positions.values.length);
    for (const pool of [content.positions, content.uvs, content.normals]) this.checkIndices(pool);
    this.reportUnknown();
    return content;
  }

  private readStatement(): void {
    const { reader } = this;
    const start = reader.at;
    const first = reader.bytes[start];
    const second = reader.byteAt(start + 1);
    if (first === V && reader.endsWord(start + 1)) this.readPosition();
    else if (first === F && reader.endsWord(start + 1)) this.readFace();
    else if (first === V && second === N && reader.endsWord(start + 2)) this.readNormal();
    else if (first === V && second === T && reader.endsWord(start + 2)) this.readUv();
    else this.readRareStatement();
  }

  private readPosition(): void {
    const { reader } = this;
    reader.at += 1;
    this.content.positions.addTriple(reader.readNumber(), reader.readNumber(), reader.readNumber());
    if (reader.nextWord()) this.readColor();
  }

  /** One more number is a weight, which only curves use. Three or more are a colour. */
  private readColor(): void {
    const { reader } = this;
    const { colors, positions } = this.content;
    const red = reader.readNumberOrNaN();
    if (!reader.nextWord()) return;
    const green = reader.readNumberOrNaN();
    if (!reader.nextWord()) return;
    this.padColors(positions.values.length - 3);
    colors.push(red);
    colors.push(green);
    colors.push(reader.readNumberOrNaN());
    reader.skipStatement();
  }

  private padColors(length: number): void {
    while (this.content.colors.length < length) this.content.colors.push(-1);
  }

  private readNormal(): void {
    const { reader } = this;
    reader.at += 2;
    this.content.normals.addTriple(reader.readNumberOrNaN(), reader.readNumberOrNaN(), reader.readNumberOrNaN());
    reader.skipStatement();
  }

  private readUv(): void {
    const { reader } = this;
    reader.at += 2;
    const u = reader.readNumberOrNaN();
    const v = reader.nextWord() ? reader.readNumberOrNaN() : 0;
    if (Number.isNaN(u + v)) this.warnOnce('mesh-repaired', 'texture coordinates that are not finite were set to 0');
    this.content.uvs.addPair(u || 0, v || 0);
    reader.skipStatement();
  }

  private readFace(): void {
    const { reader } = this;
    const { positions, uvs, normals, faceSizes } = this.content;
    reader.at += 1;
    let size = 0;
    for (; reader.nextWord(); size++) {
      const start = reader.at;
      const position = this.readIndex(positions);
      positions.corners.push(position);
      uvs.corners.push(this.readOptionalIndex(uvs));
      normals.corners.push(this.readOptionalIndex(normals));
      if (position === 0 || !reader.endsWord(reader.at)) this.failOnCorner(start);
    }
    if (size < 3 || reader.byteAt(reader.at - 1) === SLASH) this.checkTruncation();
    if (size < 3) {
      for (const { corners } of [positions, uvs, normals]) corners.length -= size;
      this.warnOnce('mesh-feature-dropped', 'faces with fewer than three corners were dropped');
      return;
    }
    faceSizes.push(size);
  }

  private readOptionalIndex(pool: Pool): number {
    const { reader } = this;
    if (reader.byteAt(reader.at) !== SLASH) return 0;
    const next = reader.byteAt(++reader.at);
    return next === SLASH || next <= SPACE ? 0 : this.readIndex(pool);
  }

  /** An index counted from 1, or 0 if there is none. */
  private readIndex(pool: Pool): number {
    const { reader } = this;
    const start = reader.at;
    const index = reader.scanner.readInteger(start);
    if (Number.isNaN(index)) return 0;
    reader.at = reader.scanner.end;
    if (index > pool.largestIndex) {
      pool.largestIndex = index;
      pool.largestIndexOffset = start;
    }
    if (index >= 0) return index;
    if (-index > pool.count)
      reader.fail(start, `a face uses ${pool.noun} ${index}, but only ${pool.count} come before it`);
    return pool.count + 1 + index;
  }

  private failOnCorner(start: number): never {
    const word = wordAt(this.reader.bytes, start);
    this.reader.fail(start, `"${word}" is not a face corner: expected v, v/vt, v//vn or v/vt/vn, counted from 1`);
  }

  private checkTruncation(): void {
    const { reader } = this;
    if (reader.at < reader.bytes.length) return;
    reader.fail(reader.bytes.length, 'the file is truncated: it ends inside a face', 'Copy or export it again.');
  }

  private readRareStatement(): void {
    const { reader } = this;
    const offset = reader.at;
    const keyword = wordAt(reader.bytes, offset);
    reader.at += keyword.length;
    const argument = { name: NAMING.test(keyword) ? reader.readText() : '', offset };
    reader.skipText();
    if (keyword === 'o') this.startRun({ object: argument });
    else if (keyword === 'g') this.startRun({ group: argument });
    else if (keyword === 'usemtl') this.startRun({ material: argument });
    else if (keyword === 'mtllib') this.addLibrary(argument);
    else if (keyword === 's') this.startSmoothingGroup(argument.name === 'on' ? 1 : parseInt(argument.name) >>> 0);
    else if (keyword === 'l') this.warnOnce('mesh-feature-dropped', 'lines were dropped', TRIANGULATE);
    else if (keyword === 'p') this.warnOnce('mesh-feature-dropped', 'points were dropped', TRIANGULATE);
    else if (FREE_FORM.test(keyword)) {
      this.warnOnce('mesh-feature-dropped', 'free-form curves and surfaces were dropped', TRIANGULATE);
    } else if (!DISPLAY_HINT.test(keyword)) this.unknown ??= { name: keyword, offset };
  }

  private addLibrary(statement: Named): void {
    const { libraries } = this.content;
    if (statement.name && !libraries.has(statement.name)) libraries.set(statement.name, statement);
    if (libraries.size <= MOST_LIBRARIES) return;
    this.reader.refuse(
      statement.offset,
      `the file names more than ${MOST_LIBRARIES} material libraries`,
      'Join them into one.',
    );
  }

  private startRun(change: Partial<FaceRun>): void {
    const { runs, faceSizes, positions } = this.content;
    const { run } = this;
    run.faceCount = faceSizes.length - run.firstFace;
    run.cornerCount = positions.corners.length - run.firstCorner;
    if (run.faceCount > 0) runs.push(run);
    if (runs.length > MOST_RUNS) {
      const message = `the faces change their object, group or material more than ${MOST_RUNS} times`;
      this.reader.refuse(this.reader.at, message, 'Sort the faces by material, or join the objects.');
    }
    const { object = run.object, group = run.group, material = run.material } = change;
    const [firstFace, firstCorner] = [faceSizes.length, positions.corners.length];
    this.run = { firstFace, faceCount: 0, firstCorner, cornerCount: 0, object, group, material };
  }

  private startSmoothingGroup(group: number): void {
    const { smoothing, faceSizes } = this.content;
    smoothing
      .reserve(faceSizes.length - smoothing.length)
      .fill(this.smoothingGroup, smoothing.length, faceSizes.length);
    smoothing.length = faceSizes.length;
    this.smoothingGroup = group;
  }

  private checkIndices(pool: Pool): void {
    const { noun, count, largestIndex, largestIndexOffset } = pool;
    if (largestIndex <= count) return;
    if (count > 0 || pool === this.content.positions) {
      this.reader.fail(largestIndexOffset, `a face uses ${noun} ${largestIndex}, but the file has only ${count}`);
    }
    // Some tools strip the vt or vn lines and leave the faces as they were.
    const message = `faces have ${noun} indices, but the file has no ${noun}s; the indices were ignored`;
    this.diagnostics.info('mesh-repaired', message, this.reader.locate(largestIndexOffset));
  }

  private reportUnknown(): void {
    if (!this.unknown) return;
    const { name, offset } = this.unknown;
    if (this.content.positions.count === 0) {
      this.reader.fail(offset, `"${name}" is not an OBJ statement`, 'Check that this is a Wavefront OBJ file.');
    }
    const message = `unknown statements were ignored, starting with "${name}"`;
    this.diagnostics.warn('mesh-feature-dropped', message, this.reader.locate(offset));
  }

  private warnOnce(code: DiagnosticCode, message: string, hint?: string): void {
    if (this.reported.has(message)) return;
    this.reported.add(message);
    this.diagnostics.warn(code, message, this.reader.locate(this.reader.at), hint);
  }
}

/** Where a face is, counted from 0. It reads the file again, so call it only to report a problem. */
export function locateFace(source: SourceFile, face: number): SourceLocation {
  const reader = new LineReader(source);
  for (let left = face; reader.nextStatement();) {
    const start = reader.at;
    let corners = 0;
    if (reader.bytes[start] === F && reader.endsWord(++reader.at)) {
      for (; reader.nextWord(); corners++) while (!reader.endsWord(reader.at)) reader.at++;
    }
    if (corners >= 3 && left-- === 0) return reader.locate(start);
    reader.skipText();
  }
  return { file: source.path };
}

/** Parses OBJ text that has single bytes for ASCII. The indices into every pool that is not empty are in range. */
export function parseObj(source: SourceFile, diagnostics: Diagnostics): ObjContent {
  return new ObjParser(source, diagnostics).parse();
}

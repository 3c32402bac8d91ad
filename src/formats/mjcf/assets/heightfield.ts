import { basename } from 'node:path';
import type { Heightfield } from '../../../model/shape.js';
import { fail } from '../../../support/diagnostics.js';
import { asBuffer, type SourceFile } from '../../../support/source-file.js';
import type { ReadContext } from '../../format.js';
import type { Budget } from '../limits.js';
import type { Spec } from '../spec.js';
import { choice, locationOf, number, numbers, requiredText, text } from '../values.js';
import { pngSize } from './png-size.js';
import { reject } from './references.js';

type Grid = Pick<Heightfield, 'rows' | 'columns' | 'heights'>;

const HEADER = 8;
/** A field whose heights differ by less is flat. */
const LEAST_SPAN = 1e-14;

/** Pictures and XML list the row at +Y first. */
function fromTopDown(rows: number, columns: number, heightAt: (index: number) => number): Grid {
  const heights = new Float32Array(rows * columns);
  for (let row = 0, to = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) heights[to++] = heightAt((rows - 1 - row) * columns + column);
  }
  return { rows, columns, heights };
}

function readBinary({ path, bytes }: SourceFile): Grid {
  const [rows, columns] = [0, 4].map((at) => (bytes.length < HEADER ? 0 : asBuffer(bytes).readUInt32LE(at)));
  if (bytes.length !== HEADER + 4 * rows * columns) {
    const message = `the height field has ${bytes.length} bytes, which does not fit its ${rows} rows and ${columns} columns`;
    fail('mesh-invalid', message, { file: path }, "Use a PNG file, or MuJoCo's binary format.");
  }
  return { rows, columns, heights: new Float32Array(new Uint8Array(bytes.subarray(HEADER)).buffer) };
}

async function readFile(spec: Spec, path: string, context: ReadContext, budget: Budget): Promise<Grid> {
  const type = choice(spec, 'content_type', ['image/png', 'image/vnd.mujoco.hfield']);
  const source = context.files.read(path, locationOf(spec));
  if (type ? type !== 'image/png' : !/\.png$/i.test(path)) {
    budget.spend('heights', (source.bytes.length - HEADER) / 4, locationOf(spec));
    return readBinary(source);
  }
  const [columns, rows] = pngSize(source.bytes);
  budget.spend('heights', rows * columns, locationOf(spec));
  const { decodePng } = await import('../../../support/png.js');
  const { width, height, rgb } = decodePng(source.bytes, basename(path), locationOf(spec));
  // MuJoCo takes the red of a coloured picture, and 8 bits of a deeper one.
  return fromTopDown(height, width, (index) => rgb[index * 3]);
}

function readInline(spec: Spec, context: ReadContext, budget: Budget): Grid {
  const [rows, columns] = ['nrow', 'ncol'].map((name) => number(spec, name) ?? 0);
  if (![rows, columns].every((count) => Number.isInteger(count) && count > 1)) {
    reject(spec, `has ${rows} rows and ${columns} columns`, 'Give it a file, or nrow and ncol.');
  }
  budget.spend('heights', rows * columns, locationOf(spec));
  const elevation = numbers(spec, 'elevation', rows * columns);
  if (!elevation) {
    const message = `hfield "${spec.name}" has no heights, so it is flat, as in MuJoCo until a program fills it`;
    context.diagnostics.info('missing-value', message, locationOf(spec));
  }
  return fromTopDown(rows, columns, (index) => elevation?.[index] ?? 0);
}

/** `path` is that of its file, if it names one. Undefined if that is missing. */
export async function readHeightfield(
  spec: Spec,
  path: string | undefined,
  context: ReadContext,
  budget: Budget,
): Promise<Heightfield | undefined> {
  if (text(spec, 'file') && path === undefined) return undefined;
  const typed = requiredText(spec, 'size');
  const size = numbers(spec, 'size', 4) ?? [];
  if (!size.every((value) => value > 0 && value < Infinity))
    reject(spec, `has size "${typed}"`, 'Give four positive numbers.');
  const { rows, columns, heights } =
    path === undefined ? readInline(spec, context, budget) : await readFile(spec, path, context, budget);
  if (rows < 2 || columns < 2) reject(spec, `has ${rows} rows and ${columns} columns`, 'A surface needs two of each.');
  let [low, high] = [Infinity, -Infinity];
  for (const height of heights) {
    low = Math.min(low, height);
    high = Math.max(high, height);
  }
  const span = Math.fround(high - low);
  if (!Number.isFinite(span)) reject(spec, 'has a height that is not finite', 'Repair its data.');
  return {
    type: 'heightfield',
    rows,
    columns,
    heights: heights.map((height) => Math.fround(height - low) / (span > LEAST_SPAN ? span : 1)),
    size: [2 * size[0], 2 * size[1]],
    range: [0, size[2]],
    base: size[3],
  };
}

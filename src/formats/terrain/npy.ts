// NumPy's format, versions 1 to 3: a signature, a Python dictionary, and the values.
import { fail } from '../../support/diagnostics.js';
import { asBuffer, type SourceFile } from '../../support/source-file.js';
import { halfFromBits, roundToHalf } from '../../usd/half.js';
import type { GridFile } from './grid.js';

const SIGNATURE = '\x93NUMPY';
const MOST_HEADER = 65_536;
const SAVE_AGAIN = 'Write it with numpy.save(path, heights), from a 2D array of numbers.';

type ReadValue = (view: DataView, at: number, isLittle: boolean) => number;

const TYPES = new Map<string, ReadValue>([
  ['f2', (view, at, isLittle) => halfFromBits(view.getUint16(at, isLittle))],
  ['f4', (view, at, isLittle) => view.getFloat32(at, isLittle)],
  ['f8', (view, at, isLittle) => view.getFloat64(at, isLittle)],
  ['i1', (view, at) => view.getInt8(at)],
  ['i2', (view, at, isLittle) => view.getInt16(at, isLittle)],
  ['i4', (view, at, isLittle) => view.getInt32(at, isLittle)],
  ['i8', (view, at, isLittle) => Number(view.getBigInt64(at, isLittle))],
  ['b1', (view, at) => view.getUint8(at)],
  ['u1', (view, at) => view.getUint8(at)],
  ['u2', (view, at, isLittle) => view.getUint16(at, isLittle)],
  ['u4', (view, at, isLittle) => view.getUint32(at, isLittle)],
  ['u8', (view, at, isLittle) => Number(view.getBigUint64(at, isLittle))],
]);

const ROUNDING = new Map([
  ['f2', roundToHalf],
  ['f4', Math.fround],
]);

function splitHeader({ path, bytes }: SourceFile): { header: string; data: Uint8Array } {
  const at = { file: path };
  const buffer = asBuffer(bytes);
  if (buffer.toString('latin1', 0, 2) === 'PK') fail('unsupported-format', 'this is an .npz archive', at, SAVE_AGAIN);
  if (bytes.length < 12 || buffer.toString('latin1', 0, SIGNATURE.length) !== SIGNATURE) {
    fail('terrain-invalid', 'this is not a NumPy array', at, SAVE_AGAIN);
  }
  const version = bytes[SIGNATURE.length];
  if (version < 1 || version > 3) fail('unsupported-format', `this is version ${version} of .npy`, at, SAVE_AGAIN);
  const [start, length] = version === 1 ? [10, buffer.readUInt16LE(8)] : [12, buffer.readUInt32LE(8)];
  if (length > MOST_HEADER) fail('terrain-invalid', `the header claims to have ${length} bytes`, at, SAVE_AGAIN);
  return { header: buffer.toString('latin1', start, start + length), data: bytes.subarray(start + length) };
}

/** `heights[row, column]`, with rows along +Y, as Newton and MuJoCo's `hfield_data` take an array. */
export function readNpyGrid(source: SourceFile): GridFile {
  const at = { file: source.path };
  const { header, data } = splitHeader(source);
  const entry = (key: string, value: string): string =>
    new RegExp(`['"]${key}['"] *: *(${value})`).exec(header)?.[1] ??
    fail('terrain-invalid', `the header has no ${key}`, at, SAVE_AGAIN);

  const type = entry('descr', `['"][^'"]{0,20}['"]|\\[`).slice(1, -1);
  const code = type.replace(/^[<>|=]/, '');
  const read = TYPES.get(code);
  if (!read) {
    const message = `the array holds ${type ? `values of type "${type}"` : 'records'}, which are no heights`;
    fail('terrain-invalid', message, at, 'Convert it with .astype(float).');
  }
  const shape = entry('shape', '\\([\\dL, ]{0,200}\\)');
  const sides = (shape.match(/\d+/g) ?? []).map(Number).filter((side, _, all) => side !== 1 || all.length === 2);
  if (sides.length !== 2) fail('terrain-invalid', `the array has the shape ${shape}, and is no grid`, at, SAVE_AGAIN);
  const [rows, columns] = sides;
  const width = Number(code[1]);
  if (data.length !== rows * columns * width) {
    const message = `the array has ${data.length} bytes, and its shape ${shape} needs ${rows * columns * width}`;
    fail('terrain-invalid', message, at, 'Copy or save it again, with one array in the file.');
  }

  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const [rowStep, columnStep] = entry('fortran_order', 'True|False') === 'True' ? [1, rows] : [columns, 1];
  const isLittle = !type.startsWith('>');
  const valueAt = (row: number, column: number): number =>
    read(view, (row * rowStep + column * columnStep) * width, isLittle);
  return { rows, columns, valueAt, firstRow: 'south', isOrderAssumed: true, asStored: ROUNDING.get(code) };
}

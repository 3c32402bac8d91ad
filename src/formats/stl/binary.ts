import { Welder } from '../../geometry/welder.js';
import { fail, type Diagnostics } from '../../support/diagnostics.js';
import { asBuffer, type SourceFile } from '../../support/source-file.js';
import { decodeFaceColors } from './face-colors.js';
import type { Solid } from './solid.js';

export const COUNT_OFFSET = 80;
export const HEADER_SIZE = 84;
export const RECORD_SIZE = 50;
export const NORMAL_SIZE = 12;
const EXPONENT_BITS = 0x7f800000;
const BATCH = 1024;

export function hasBinaryLength(bytes: Uint8Array): boolean {
  return (
    bytes.length >= HEADER_SIZE &&
    bytes.length === HEADER_SIZE + RECORD_SIZE * asBuffer(bytes).readUInt32LE(COUNT_OFFSET)
  );
}

function countTriangles({ path, bytes }: SourceFile, diagnostics: Diagnostics): number {
  const at = { file: path };
  if (bytes.length < HEADER_SIZE) {
    fail('mesh-invalid', 'the binary STL file is truncated: it ends inside its header', at, 'Copy or export it again.');
  }
  const declared = asBuffer(bytes).readUInt32LE(COUNT_OFFSET);
  const room = (bytes.length - HEADER_SIZE) / RECORD_SIZE;
  if (declared > room) {
    const message = `the binary STL file is truncated: it declares ${declared} triangles and holds ${Math.floor(room)}`;
    fail('mesh-invalid', message, at, 'Copy or export it again, and check that it is an STL file.');
  }
  const rest = bytes.subarray(HEADER_SIZE + declared * RECORD_SIZE);
  if (rest.length < RECORD_SIZE || rest.every((byte) => byte <= 0x20)) return declared;

  // Exporters that write to a stream cannot go back to fill in the count.
  if (declared === 0 && Number.isInteger(room)) {
    diagnostics.warn('mesh-repaired', `the header declares no triangles; the ${room} that follow it were read`, at);
    return room;
  }
  const message = `${rest.length} bytes after the ${declared} declared triangles were ignored`;
  diagnostics.warn('mesh-feature-dropped', message, at, 'If part of the shape is missing, export the file again.');
  return declared;
}

/** Fills `corners` and `attributes` from the records at `start`. Returns the first with a NaN or an infinity, or -1. */
function copyRecords(view: DataView, start: number, corners: Int32Array, attributes: Uint16Array): number {
  for (let triangle = 0, to = 0; triangle < attributes.length; triangle++) {
    let from = start + triangle * RECORD_SIZE + NORMAL_SIZE;
    for (const end = to + 9; to < end; from += 4) {
      const bits = view.getInt32(from, true);
      if ((bits & EXPONENT_BITS) === EXPONENT_BITS) return triangle;
      corners[to++] = bits;
    }
    attributes[triangle] = view.getUint16(from, true);
  }
  return -1;
}

export function readBinarySolid(source: SourceFile, diagnostics: Diagnostics): Solid {
  const { path, bytes } = source;
  const count = countTriangles(source, diagnostics);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const corners = new Int32Array(Math.min(count, BATCH) * 9);
  const attributes = new Uint16Array(count);
  const indices = new Uint32Array(count * 3);
  // A closed surface has half as many vertices as triangles.
  const welder = new Welder(3, count / 2 + corners.length / 3);
  for (let first = 0; first < count; first += BATCH) {
    const batch = attributes.subarray(first, first + BATCH);
    const broken = copyRecords(view, HEADER_SIZE + first * RECORD_SIZE, corners, batch);
    if (broken >= 0) {
      const message = `triangle ${first + broken + 1} has a coordinate that is not a finite number`;
      fail('mesh-invalid', message, { file: path }, 'Repair the mesh and export it again.');
    }
    welder.add(corners.subarray(0, batch.length * 9), indices.subarray(first * 3));
  }
  const faceColors = decodeFaceColors(bytes.subarray(0, COUNT_OFFSET), attributes);
  return { name: '', triangles: { positions: welder.values(), indices }, faceColors };
}

import { fail, type Diagnostics } from '../../support/diagnostics.js';
import { asBuffer, type SourceFile } from '../../support/source-file.js';
import { decodeFaceColors } from './face-colors.js';
import type { Solid } from './solid.js';

const COUNT_OFFSET = 80;
const HEADER_SIZE = 84;
const RECORD_SIZE = 50;
const NORMAL_SIZE = 12;
const EXPONENT_BITS = 0x7f800000;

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

/** Fills `corners` and `attributes`. Returns the first triangle with a NaN or an infinity, or -1. */
function copyRecords(view: DataView, corners: Int32Array, attributes: Uint16Array): number {
  for (let triangle = 0, to = 0; triangle < attributes.length; triangle++) {
    let from = HEADER_SIZE + triangle * RECORD_SIZE + NORMAL_SIZE;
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
  const bits = new Int32Array(count * 9);
  const attributes = new Uint16Array(count);
  const broken = copyRecords(new DataView(bytes.buffer, bytes.byteOffset, bytes.length), bits, attributes);
  if (broken >= 0) {
    const message = `triangle ${broken + 1} has a coordinate that is not a finite number`;
    fail('mesh-invalid', message, { file: path }, 'Repair the mesh and export it again.');
  }
  const faceColors = decodeFaceColors(bytes.subarray(0, COUNT_OFFSET), attributes);
  return { name: '', corners: new Float32Array(bits.buffer), faceColors };
}

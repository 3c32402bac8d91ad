// Nearly every line of an OBJ file is a few plain numbers. These small loops, which the JIT compiles early, read runs of
// such lines. They stop before any other line, valid or not, and leave it to the full parser.
import type { Growable } from '../../geometry/growable.js';
import { fitsFloat32 } from '../../support/number-scanner.js';
import type { LineReader } from './line-reader.js';
import type { Pool } from './pool.js';

const LINE_FEED = 0x0a;
const RETURN = 0x0d;
const SPACE = 0x20;
const SLASH = 0x2f;
const ZERO = 0x30;
const F = 0x66;
const V = 0x76;

/** Reads lines that start with "v" and the byte `second`, and hold exactly one entry of `pool`. */
export function readPlainVectors(reader: LineReader, second: number, pool: Pool): void {
  const { bytes, scanner, lastLineFeed } = reader;
  const { width } = pool;
  const { data } = pool.values;
  let { length } = pool.values;
  let line = reader.at;
  lines: while (
    line < lastLineFeed &&
    bytes[line] === V &&
    bytes[line + 1] === second &&
    length + width <= data.length
  ) {
    let at = second === SPACE ? line + 1 : line + 2;
    for (let axis = 0; axis < width; axis++) {
      if (bytes[at] !== SPACE) break lines;
      while (bytes[at] === SPACE) at++;
      const value = scanner.readFloat(at);
      if (!fitsFloat32(value)) break lines;
      data[length + axis] = value;
      at = scanner.end;
    }
    while (bytes[at] === SPACE) at++;
    if (bytes[at] === RETURN) at++;
    if (bytes[at] !== LINE_FEED) break;
    length += width;
    line = at + 1;
  }
  pool.values.length = length;
  pool.count = length / width - 1;
  reader.at = line;
}

/** Reads "f" lines whose indices are positive and refer to earlier lines. Appends their sizes to `faceSizes`. */
export function readPlainFaces(
  reader: LineReader,
  positions: Pool,
  uvs: Pool,
  normals: Pool,
  faceSizes: Growable<Uint32Array>,
): void {
  const { bytes, lastLineFeed } = reader;
  const positionIndices = positions.corners.data;
  const uvIndices = uvs.corners.data;
  const normalIndices = normals.corners.data;
  const sizes = faceSizes.data;
  const room = Math.min(positionIndices.length, uvIndices.length, normalIndices.length);
  let first = positions.corners.length;
  let face = faceSizes.length;
  let line = reader.at;
  lines: while (line < lastLineFeed && bytes[line] === F && face < sizes.length) {
    let at = line + 1;
    let corner = first;
    while (bytes[at] === SPACE) {
      const next = bytes[++at];
      if (next <= SPACE) continue;
      let position = 0;
      let uv = 0;
      let normal = 0;
      let digit: number;
      for (; (digit = bytes[at] - ZERO) >= 0 && digit <= 9; at++) position = position * 10 + digit;
      if (bytes[at] === SLASH) while ((digit = bytes[++at] - ZERO) >= 0 && digit <= 9) uv = uv * 10 + digit;
      if (bytes[at] === SLASH) while ((digit = bytes[++at] - ZERO) >= 0 && digit <= 9) normal = normal * 10 + digit;
      if (position === 0 || position > positions.count || uv > uvs.count || normal > normals.count || corner === room)
        break lines;
      positionIndices[corner] = position;
      uvIndices[corner] = uv;
      normalIndices[corner++] = normal;
    }
    if (bytes[at] === RETURN) at++;
    if (bytes[at] !== LINE_FEED || corner - first < 3) break;
    sizes[face++] = corner - first;
    first = corner;
    line = at + 1;
  }
  positions.corners.length = uvs.corners.length = normals.corners.length = first;
  faceSizes.length = face;
  reader.at = line;
}

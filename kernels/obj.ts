// Outputs 0 to 2 get positions, UVs and normals, 3 to 5 the corners' indices into them, and 6 the sizes of the faces.
import { byteAt, finishOutput, output } from './memory';
import { countDigits, digitsValue, scanFloat } from './numbers';

const SLASH: u32 = 0x2f;
const SPARE = memory.data(4, 4);

function isBlank(at: usize): bool {
  return byteAt(at) == 0x20 || byteAt(at) == 0x09;
}

function endsLine(at: usize): bool {
  return byteAt(at) == 0x0a || byteAt(at) == 0x0d;
}

function skipBlanks(start: usize): usize {
  let at = start;
  while (isBlank(at)) at++;
  return at;
}

/** Returns the end of the line, or 0. */
function scanVector(start: usize, to: usize, width: usize): usize {
  let at = start;
  for (let axis: usize = 0; axis < width; axis++) {
    if (!isBlank(at)) return 0;
    at = inline.always(scanFloat(skipBlanks(at + 1), to + axis * 4));
    if (at == 0) return 0;
  }
  const next = skipBlanks(at);
  if (endsLine(next)) return next;
  // A third texture coordinate is common, and means nothing on a surface.
  return width == 2 ? scanVector(at, SPARE, 1) : 0;
}

/** Stores an index to one of the `known` entries so far, counted from 1. Returns its end, or 0. */
function scanIndex(start: usize, to: usize, known: u32): usize {
  let at = start;
  const fromEnd = byteAt(at) == 0x2d;
  if (fromEnd) at++;
  const word = load<u64>(at);
  const count = countDigits(word);
  const index = digitsValue(word, count);
  if (count == 0 || index - 1 >= known) return 0;
  store<u32>(to, fromEnd ? known + 1 - index : index);
  return at + count;
}

export function scanObjLines(start: usize, positionCount: u32, uvCount: u32, normalCount: u32): usize {
  let positions = output(0);
  let uvs = output(1);
  let normals = output(2);
  let sizes = output(6);
  let corners: usize = 0;
  let line = start;
  while (true) {
    while (byteAt(line) <= 0x20) line++;
    let at: usize = 0;
    if (byteAt(line) == 0x76) {
      const kind = byteAt(line + 1);
      if (kind == 0x74) {
        if ((at = scanVector(line + 2, uvs, 2)) == 0) break;
        uvs += 8;
        uvCount++;
      } else if (kind == 0x6e) {
        if ((at = scanVector(line + 2, normals, 3)) == 0) break;
        normals += 12;
        normalCount++;
      } else {
        if ((at = scanVector(line + 1, positions, 3)) == 0) break;
        positions += 12;
        positionCount++;
      }
    } else if (byteAt(line) == 0x66) {
      let corner = corners;
      for (at = line + 1; isBlank(at); corner += 4) {
        at = skipBlanks(at + 1);
        if (endsLine(at)) break;
        store<u32>(output(4) + corner, 0);
        store<u32>(output(5) + corner, 0);
        // Address 0 holds no slash, blank or line end, so a failure falls through.
        at = inline.always(scanIndex(at, output(3) + corner, positionCount));
        if (byteAt(at) != SLASH) continue;
        if (byteAt(++at) != SLASH) at = inline.always(scanIndex(at, output(4) + corner, uvCount));
        if (byteAt(at) == SLASH) at = inline.always(scanIndex(at + 1, output(5) + corner, normalCount));
      }
      if (!endsLine(at) || corner - corners < 12) break;
      store<u32>(sizes, u32((corner - corners) >> 2));
      sizes += 4;
      corners = corner;
    } else {
      break;
    }
    line = at + 1;
  }
  finishOutput(0, positions);
  finishOutput(1, uvs);
  finishOutput(2, normals);
  for (let index: usize = 3; index < 6; index++) finishOutput(index, output(index) + corners);
  finishOutput(6, sizes);
  return line;
}

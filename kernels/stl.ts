// Whole facets of an ASCII STL file. Their nine coordinates go to output 0.
import { byteAt, finishOutput, output } from './memory';
import { scanFloat } from './numbers';

// As in the full parser, the first three letters tell keywords apart. They are packed lowest first.
const FACET = 0x636166;
const LOOP = 0x6f6f6c;
const VERTEX = 0x726576;
const END = 0x646e65;

/** A bit for each of 16 bytes, set where it is no white space. */
function printable(at: usize): i32 {
  return i8x16.bitmask(i8x16.gt_u(v128.load(at), i8x16.splat(0x20)));
}

function skipSpace(start: usize): usize {
  let at = start;
  let bits: i32;
  while ((bits = printable(at)) == 0) at += 16;
  return at + ctz(bits);
}

function skipWord(start: usize): usize {
  let at = start;
  let bits: i32;
  while ((bits = printable(at) ^ 0xffff) == 0) at += 16;
  return at + ctz(bits);
}

function nextWord(at: usize): usize {
  return skipSpace(skipWord(at));
}

function keyword(at: usize): i32 {
  return (load<i32>(at) & 0xffffff) | 0x202020;
}

function closes(at: usize, what: i32): bool {
  return keyword(at) == END && byteAt(at + 3) > 0x20 && keyword(at + 3) == what;
}

/** Returns the end of the facet, or 0. */
function scanFacet(start: usize, to: usize, limit: usize): usize {
  let at = start;
  if (keyword(at) != FACET) return 0;
  do {
    at = nextWord(at);
    if (at >= limit || keyword(at) == END) return 0;
  } while (keyword(at) != VERTEX);
  for (let corner: usize = 0; corner < 3; corner++) {
    if (keyword(at) != VERTEX) return 0;
    at = skipWord(at);
    for (let axis: usize = 0; axis < 3; axis++) {
      at = inline.always(scanFloat(skipSpace(at), to + corner * 12 + axis * 4));
      if (at == 0 || byteAt(at) > 0x20) return 0;
    }
    at = skipSpace(at);
  }
  if (closes(at, LOOP)) at = nextWord(at);
  if (!closes(at, FACET)) return 0;
  at = skipWord(at);
  return at < limit ? at : 0;
}

/** `limit` is the end of the window. */
export function scanFacets(start: usize, limit: usize): usize {
  let at = start;
  let to = output(0);
  for (let end: usize; (end = scanFacet(skipSpace(at), to, limit)) != 0; at = end) to += 36;
  finishOutput(0, to);
  return at;
}

import { ATTRIBUTE_NAMES, ATTRIBUTE_WIDTHS, type MeshAttribute, type TriangleMesh } from './triangle-mesh.js';
import { Welder } from './welder.js';

// The loops are small functions that take a batch at a time, since the JIT compiles those soonest, and only once.
const BATCH = 4096;
const batchBits = new Int32Array(BATCH * 3);
const batchTuples = new Uint32Array(BATCH);
const batchNumbers = new Uint32Array(BATCH);

export interface Welded {
  values: Float32Array;
  indices: Uint32Array;
}

const bitsOf = ({ buffer, byteOffset, length }: Float32Array): Int32Array => new Int32Array(buffer, byteOffset, length);

function gatherTuples(from: Int32Array, width: number, tuples: Uint32Array, to: Int32Array): Int32Array {
  const last = width - 1;
  for (let at = 0; at < tuples.length; at++) {
    const start = tuples[at] * width;
    to[at * width] = from[start];
    to[at * width + 1] = from[start + 1];
    to[at * width + last] = from[start + last];
  }
  return to.subarray(0, tuples.length * width);
}

/** Lists the tuples that `uses` is the first to use, and marks them in `known`. */
function findFirstUses(uses: Uint32Array, known: Uint32Array, firsts: Uint32Array): Uint32Array {
  let count = 0;
  for (let use = 0; use < uses.length; use++) {
    if (known[uses[use]] !== 0) continue;
    known[uses[use]] = 1;
    firsts[count++] = uses[use];
  }
  return firsts.subarray(0, count);
}

function rememberNumbers(tuples: Uint32Array, numbers: Uint32Array, known: Uint32Array): void {
  for (let at = 0; at < tuples.length; at++) known[tuples[at]] = numbers[at] + 1;
}

function recallNumbers(uses: Uint32Array, known: Uint32Array, numbers: Uint32Array): void {
  for (let use = 0; use < uses.length; use++) numbers[use] = known[uses[use]] - 1;
}

/**
 * Makes equal tuples of 2 or 3 numbers one, drops unused ones, and orders the rest by first use.
 * Without `indices`, every tuple is used once, in order. Indices must be in range.
 */
export function weldValues(values: Float32Array, width: 2 | 3, indices?: Uint32Array): Welded {
  const tupleCount = Math.floor(values.length / width);
  const useCount = indices?.length ?? tupleCount;
  const bits = bitsOf(values);
  const welder = new Welder(width, Math.min(tupleCount, useCount));
  const welded = new Uint32Array(useCount);
  // Remembering each tuple's number, plus one, saves hashing it again, but not for a small mesh in a large pool.
  const known = indices && tupleCount < useCount ? new Uint32Array(tupleCount) : undefined;
  for (let first = 0; first < useCount; first += BATCH) {
    const end = Math.min(first + BATCH, useCount);
    const numbers = welded.subarray(first, end);
    const uses = indices?.subarray(first, end);
    if (!uses) {
      welder.add(bits.subarray(first * width, end * width), numbers);
    } else if (!known) {
      welder.add(gatherTuples(bits, width, uses, batchBits), numbers);
    } else {
      const firsts = findFirstUses(uses, known, batchTuples);
      welder.add(gatherTuples(bits, width, firsts, batchBits), batchNumbers);
      rememberNumbers(firsts, batchNumbers, known);
      recallNumbers(uses, known, numbers);
    }
  }
  return { values: welder.values(), indices: welded };
}

/** Fills `chosen` with a tuple for each vertex, as long as its corners agree. Vertices are in order of first use. */
function chooseTuples(
  values: Float32Array,
  width: number,
  tuples: Uint32Array,
  vertices: Uint32Array,
  chosen: Uint32Array,
): boolean {
  for (let corner = 0, count = 0; corner < vertices.length; corner++) {
    const vertex = vertices[corner];
    if (vertex === count) chosen[count++] = tuples[corner];
    if (chosen[vertex] === tuples[corner]) continue;
    for (let axis = 0; axis < width; axis++) {
      if (values[chosen[vertex] * width + axis] !== values[tuples[corner] * width + axis]) return false;
    }
  }
  return true;
}

function clearNegativeZeros(values: Float32Array): Float32Array {
  for (let at = 0; at < values.length; at++) values[at] += 0;
  return values;
}

/** Stores one value per position if it can, and otherwise each distinct value once. */
function weldAttribute(values: Float32Array, width: 2 | 3, tuples: Uint32Array, positions: Welded): MeshAttribute {
  const chosen = new Uint32Array(positions.values.length / 3);
  if (!chooseTuples(values, width, tuples, positions.indices, chosen)) return weldValues(values, width, tuples);
  const perPosition = new Float32Array(chosen.length * width);
  gatherTuples(bitsOf(values), width, chosen, bitsOf(perPosition));
  return { values: clearNegativeZeros(perPosition) };
}

/**
 * The compact form of a mesh: no repeated or unused position, normal, UV or colour. Triangles keep their order.
 * The result shares no memory with the input, which may be a view of a larger pool.
 */
export function weldMesh(mesh: TriangleMesh): TriangleMesh {
  const positions = weldValues(mesh.positions, 3, mesh.indices);
  const result: TriangleMesh = { positions: positions.values, indices: positions.indices };
  for (const name of ATTRIBUTE_NAMES) {
    const attribute = mesh[name];
    if (!attribute) continue;
    const tuples = attribute.indices ?? mesh.indices;
    result[name] = weldAttribute(attribute.values, ATTRIBUTE_WIDTHS[name], tuples, positions);
  }
  return result;
}

// Exact welding through an open-addressing hash table over the bits of each tuple.
import { ATTRIBUTE_NAMES, ATTRIBUTE_WIDTHS, type MeshAttribute, type TriangleMesh } from './triangle-mesh.js';

const NEGATIVE_ZERO = 0x80000000 | 0;

export interface Welded {
  values: Float32Array;
  indices: Uint32Array;
}

/**
 * Makes equal tuples of 2 or 3 numbers one, drops unused ones, and orders the rest by first use.
 * Without `indices`, every tuple is used once, in order. Indices must be in range.
 */
export function weldValues(values: Float32Array, width: 2 | 3, indices?: Uint32Array): Welded {
  const tupleCount = Math.floor(values.length / width);
  const useCount = indices?.length ?? tupleCount;
  const most = Math.min(tupleCount, useCount);
  const bits = new Int32Array(values.buffer, values.byteOffset, values.length);
  const unique = new Int32Array(most * width);
  const welded = new Uint32Array(useCount);
  // Slots and `known` hold an index plus one, so that zeroed memory reads as empty.
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(most * 1.25 + 2)));
  // Remembering each tuple saves hashing it again, but not for a small mesh in a large pool.
  const remember = indices !== undefined && tupleCount <= useCount;
  const known = new Int32Array(remember ? tupleCount : 0);
  const mask = slots.length - 1;
  let count = 0;

  for (let use = 0; use < useCount; use++) {
    const tuple = indices ? indices[use] : use;
    let entry = remember ? known[tuple] : 0;
    if (entry === 0) {
      let x = bits[tuple * width];
      let y = bits[tuple * width + 1];
      let z = width === 3 ? bits[tuple * width + 2] : 0;
      if (x === NEGATIVE_ZERO) x = 0;
      if (y === NEGATIVE_ZERO) y = 0;
      if (z === NEGATIVE_ZERO) z = 0;
      let hash = Math.imul(x ^ (x >>> 15), 0x85ebca6b);
      hash = Math.imul(hash ^ (hash >>> 13) ^ y ^ (y >>> 15), 0xc2b2ae35);
      hash = Math.imul(hash ^ (hash >>> 13) ^ z ^ (z >>> 15), 0x27d4eb2f);
      let slot = (hash ^ (hash >>> 15)) & mask;
      for (; (entry = slots[slot]) !== 0; slot = (slot + 1) & mask) {
        const at = (entry - 1) * width;
        if (unique[at] === x && unique[at + 1] === y && (width === 2 || unique[at + 2] === z)) break;
      }
      if (entry === 0) {
        unique[count * width] = x;
        unique[count * width + 1] = y;
        if (width === 3) unique[count * width + 2] = z;
        entry = slots[slot] = ++count;
      }
      if (remember) known[tuple] = entry;
    }
    welded[use] = entry - 1;
  }
  return { values: new Float32Array(unique.buffer.slice(0, count * width * 4)), indices: welded };
}

/** Stores one value per position, if every corner of each position agrees. */
function followPositions(attribute: Welded, width: number, positions: Welded): MeshAttribute {
  const chosen = new Int32Array(positions.values.length / 3).fill(-1);
  for (let corner = 0; corner < positions.indices.length; corner++) {
    const vertex = positions.indices[corner];
    if (chosen[vertex] === -1) chosen[vertex] = attribute.indices[corner];
    else if (chosen[vertex] !== attribute.indices[corner]) return attribute;
  }
  const values = new Float32Array(chosen.length * width);
  for (let vertex = 0; vertex < chosen.length; vertex++) {
    for (let axis = 0; axis < width; axis++) {
      values[vertex * width + axis] = attribute.values[chosen[vertex] * width + axis];
    }
  }
  return { values };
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
    const width = ATTRIBUTE_WIDTHS[name];
    const welded = weldValues(attribute.values, width, attribute.indices ?? mesh.indices);
    result[name] = followPositions(welded, width, positions);
  }
  return result;
}

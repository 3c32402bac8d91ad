/** For each tuple of `width` numbers, the index of the first that equals it. */
export function firstOfEach(tuples: Uint32Array, width: number): Uint32Array {
  const firsts = new Uint32Array(tuples.length / width);
  const mask = 2 ** Math.ceil(Math.log2(2 * firsts.length + 2)) - 1;
  const slots = new Int32Array(mask + 1).fill(-1);
  const equals = (a: number, b: number): boolean => {
    for (let at = 0; at < width; at++) if (tuples[a * width + at] !== tuples[b * width + at]) return false;
    return true;
  };
  for (let tuple = 0; tuple < firsts.length; tuple++) {
    let hash = 0;
    for (let at = 0; at < width; at++) {
      hash = Math.imul(hash ^ tuples[tuple * width + at], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    let slot = hash & mask;
    while (slots[slot] >= 0 && !equals(slots[slot], tuple)) slot = (slot + 1) & mask;
    if (slots[slot] < 0) slots[slot] = tuple;
    firsts[tuple] = slots[slot];
  }
  return firsts;
}

/** Each tuple in ascending order. */
export function sortEach(tuples: Uint32Array, width: number): Uint32Array {
  const sorted = new Uint32Array(tuples.length);
  for (let next = 0; next < tuples.length; next++) {
    let at = next;
    for (; at % width > 0 && sorted[at - 1] > tuples[next]; at--) sorted[at] = sorted[at - 1];
    sorted[at] = tuples[next];
  }
  return sorted;
}

/** Each triangle from its lowest vertex on, wound as before. */
export function rotateEach(triangles: Uint32Array): Uint32Array {
  const rotated = new Uint32Array(triangles.length);
  for (let at = 0; at < triangles.length; at += 3) {
    let start = triangles[at + 1] < triangles[at] ? 1 : 0;
    if (triangles[at + 2] < triangles[at + start]) start = 2;
    for (let step = 0; step < 3; step++) rotated[at + step] = triangles[at + ((start + step) % 3)];
  }
  return rotated;
}

// A bounding volume hierarchy by the binned surface area heuristic (Wald, On Fast Construction of SAH-based Bounding
// Volume Hierarchies, 2007). A box is six numbers: its least x, y and z, and then its greatest.

const BINS = 12;
/** Deeper than this, a range is halved, so that no input can overrun the stack of a walk. */
const DEEPEST_SPLIT = 48;
export const BVH_DEPTH = DEEPEST_SPLIT + 34;

export interface Bvh {
  /** A box for each node. Children come after their parent. */
  boxes: Float32Array;
  /** For each node: the first of its two children and 0, or for a leaf its first place in `order` and how many. */
  links: Uint32Array;
  /** The items, leaf by leaf. */
  order: Uint32Array;
}

function clear(boxes: Float32Array, at: number): void {
  boxes[at] = boxes[at + 1] = boxes[at + 2] = Infinity;
  boxes[at + 3] = boxes[at + 4] = boxes[at + 5] = -Infinity;
}

function grow(boxes: Float32Array, at: number, others: Float32Array, from: number): void {
  for (let axis = 0; axis < 3; axis++) {
    if (others[from + axis] < boxes[at + axis]) boxes[at + axis] = others[from + axis];
    if (others[from + 3 + axis] > boxes[at + 3 + axis]) boxes[at + 3 + axis] = others[from + 3 + axis];
  }
}

function halfArea(box: Float32Array): number {
  const x = box[3] - box[0];
  const y = box[4] - box[1];
  const z = box[5] - box[2];
  return x * y + y * z + z * x;
}

/** Gives the nodes the boxes of items that have moved. */
export function refitBvh({ boxes, links, order }: Bvh, items: Float32Array): void {
  for (let node = links.length / 2 - 1; node >= 0; node--) {
    const first = links[2 * node];
    const count = links[2 * node + 1];
    clear(boxes, 6 * node);
    for (let at = first; at < first + count; at++) grow(boxes, 6 * node, items, 6 * order[at]);
    for (let child = first; count === 0 && child < first + 2; child++) grow(boxes, 6 * node, boxes, 6 * child);
  }
}

class Splitter {
  private readonly bins = new Float32Array(6 * BINS);
  private readonly counts = new Uint32Array(BINS);
  private readonly costs = new Float64Array(BINS);
  private readonly box = new Float32Array(6);

  constructor(
    private readonly items: Float32Array,
    private readonly order: Uint32Array,
  ) {}

  /** Sorts a range into two, along the axis on which its centres are furthest apart. Returns where the second starts. */
  split(start: number, end: number): number {
    const { items, order, bins, counts, box } = this;
    clear(box, 0);
    for (let at = start; at < end; at++) {
      for (let axis = 0, item = 6 * order[at]; axis < 3; axis++) {
        const centre = items[item + axis] + items[item + 3 + axis];
        if (centre < box[axis]) box[axis] = centre;
        if (centre > box[3 + axis]) box[3 + axis] = centre;
      }
    }
    let axis = box[4] - box[1] > box[3] - box[0] ? 1 : 0;
    if (box[5] - box[2] > box[3 + axis] - box[axis]) axis = 2;
    const least = box[axis];
    const factor = BINS / (box[3 + axis] - least);
    if (!(factor > 0 && factor < Infinity)) return start;
    const binOf = (item: number): number =>
      Math.min(((items[6 * item + axis] + items[6 * item + 3 + axis] - least) * factor) >>> 0, BINS - 1);

    counts.fill(0);
    for (let bin = 0; bin < BINS; bin++) clear(bins, 6 * bin);
    for (let at = start; at < end; at++) {
      const bin = binOf(order[at]);
      counts[bin]++;
      grow(bins, 6 * bin, items, 6 * order[at]);
    }
    const cut = this.cheapestCut();
    let middle = start;
    for (let at = start; at < end; at++) {
      const item = order[at];
      if (binOf(item) >= cut) continue;
      order[at] = order[middle];
      order[middle++] = item;
    }
    return middle;
  }

  /** The first bin of the second half. */
  private cheapestCut(): number {
    const { bins, counts, costs, box } = this;
    clear(box, 0);
    for (let bin = BINS - 1, count = 0; bin > 0; bin--) {
      grow(box, 0, bins, 6 * bin);
      count += counts[bin];
      costs[bin] = count * halfArea(box);
    }
    clear(box, 0);
    let best = 1;
    for (let bin = 1, count = 0; bin < BINS; bin++) {
      grow(box, 0, bins, 6 * (bin - 1));
      count += counts[bin - 1];
      costs[bin] += count * halfArea(box);
      if (costs[bin] < costs[best]) best = bin;
    }
    return best;
  }
}

/** Over the boxes of `items`. With none, it has no nodes. */
export function buildBvh(items: Float32Array, leafSize: number): Bvh {
  const order = new Uint32Array(items.length / 6).map((_, item) => item);
  const links = new Uint32Array(4 * order.length);
  const splitter = new Splitter(items, order);
  let count = Math.min(order.length, 1);
  // Each entry is a node, its range and its depth.
  for (const pending = count > 0 ? [0, 0, order.length, 0] : []; pending.length > 0;) {
    const [node, start, end, depth] = pending.splice(-4);
    links[2 * node] = start;
    links[2 * node + 1] = end - start;
    if (end - start <= leafSize) continue;
    let middle = depth < DEEPEST_SPLIT ? splitter.split(start, end) : start;
    if (middle === start || middle === end) middle = (start + end) >>> 1;
    links[2 * node] = count;
    links[2 * node + 1] = 0;
    pending.push(count + 1, middle, end, depth + 1, count, start, middle, depth + 1);
    count += 2;
  }
  const bvh = { boxes: new Float32Array(6 * count), links: links.slice(0, 2 * count), order };
  refitBvh(bvh, items);
  return bvh;
}

export function triangleBoxes(positions: Float32Array, indices: Uint32Array): Float32Array {
  const boxes = new Float32Array(2 * indices.length);
  for (let corner = 0; corner < indices.length; corner += 3) {
    for (let axis = 0; axis < 3; axis++) {
      const a = positions[3 * indices[corner] + axis];
      const b = positions[3 * indices[corner + 1] + axis];
      const c = positions[3 * indices[corner + 2] + axis];
      boxes[2 * corner + axis] = Math.min(a, b, c);
      boxes[2 * corner + 3 + axis] = Math.max(a, b, c);
    }
  }
  return boxes;
}

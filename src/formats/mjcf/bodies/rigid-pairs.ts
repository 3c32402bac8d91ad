import type { Bounds } from '../../../geometry/bounds.js';
import { compose } from '../../../geometry/pose.js';
import { add, type Vec3 } from '../../../geometry/vector.js';
import { looseBounds } from '../../../model/shape-bounds.js';
import type { Shape } from '../../../model/shape.js';
import type { BodyNode } from './tree.js';

// Up to this many links, listing every two of them costs little.
const FEW_LINKS = 64;
// In metres. Engines look for contacts a little way off a surface.
const CLEARANCE = 0.05;

/** The colliders of one MuJoCo body. */
export interface Link {
  node: BodyNode;
  /** The body of the Asset that carries them. */
  body: string | null;
  shapes: Shape[];
  /** The union of their masks. */
  type: number;
  affinity: number;
}

function reach({ node, body, shapes }: Link): Bounds {
  const placed =
    body === null ? shapes : shapes.map((shape) => ({ ...shape, pose: compose(node.worldPose, shape.pose) }));
  const pad = shapes.reduce(
    (most, { geometry, collider }) =>
      Math.max(most, geometry.type === 'plane' ? Infinity : CLEARANCE + (collider?.margin ?? 0) + (collider?.gap ?? 0)),
    0,
  );
  const { min, max } = looseBounds(placed);
  const padded = (corner: Vec3, by: number): Vec3 => add(corner, [by, by, by]);
  return { min: padded(min, -pad), max: padded(max, pad) };
}

/** The pairs that need a filter among links that are welded together. Of many links, those far apart never meet. */
export function* rigidPairs(links: readonly Link[]): Generator<[Link, Link]> {
  if (links.length <= FEW_LINKS) {
    for (const [index, first] of links.entries()) for (const second of links.slice(index + 1)) yield [first, second];
    return;
  }
  // Sweep along X.
  const boxes = links.map((link) => ({ link, ...reach(link) })).sort((a, b) => a.min[0] - b.min[0] || 0);
  for (const [index, { link, min, max }] of boxes.entries()) {
    for (let next = index + 1; next < boxes.length && boxes[next].min[0] <= max[0]; next++) {
      const other = boxes[next];
      if (other.min[1] <= max[1] && min[1] <= other.max[1] && other.min[2] <= max[2] && min[2] <= other.max[2]) {
        yield [link, other.link];
      }
    }
  }
}

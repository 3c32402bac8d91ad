import { compose, rotate } from '../../geometry/pose.js';
import { hasResolution, spacingOf } from '../../model/heightfield.js';
import type { Heightfield, Shape } from '../../model/shape.js';
import { isFixedToWorld, walkTree, weldedGroups } from '../../model/tree.js';
import type { PrimBuilder } from '../../usd/build.js';
import type { Stage } from './stage.js';

/** Isaac Lab gives Newton a height field in place of a mesh that has this, sampled along the world's X and Y. */
export const RESOLUTION = 'newton:heightfield:resolution';
/** Newton samples a longer side more coarsely. */
const MOST_NODES = 4096;
const SQUARE = 1e-6;

/** Cells that are nearly square may still have one spacing that rounds to both counts. */
function resolutionOf(field: Heightfield): number {
  const [spacing] = spacingOf(field);
  if (hasResolution(field, spacing)) return spacing;
  const bounds = (slack: number): number[] =>
    [field.columns, field.rows].map((count, axis) => field.size[axis] / (count - 1 + slack));
  return (Math.max(...bounds(0.5)) + Math.min(...bounds(-0.5))) / 2;
}

/** Why sampling at `resolution` would not give this very field, if it would not. */
function obstacleTo(resolution: number, { asset }: Stage, shape: Shape, field: Heightfield): string | undefined {
  const { rows, columns } = field;
  let { pose } = shape;
  if (shape.body !== null) {
    const still = weldedGroups(walkTree(asset)).filter(([root]) => isFixedToWorld(root));
    const carrier = still.flat().find(({ body }) => body.name === shape.body);
    if (!carrier) return 'it can move';
    pose = compose(carrier.body.pose, pose);
  }
  // A half turn keeps the diagonals of the cells, which a quarter turn does not.
  const [east, up] = [rotate(pose.rotation, [1, 0, 0]), rotate(pose.rotation, [0, 0, 1])];
  if (Math.hypot(east[1], east[2], up[0], up[1], up[2] - 1) > SQUARE) return 'it is turned';
  if (!hasResolution(field, resolution)) return 'its cells are not square';
  return Math.max(rows, columns) > MOST_NODES ? `it has over ${MOST_NODES} heights along a side` : undefined;
}

/** Tags the collider of a height field, unless that would change its surface. */
export function tagHeightfield(stage: Stage, prim: PrimBuilder, shape: Shape, field: Heightfield): void {
  if (shape.collider?.props?.collisionEnabled === false) return;
  const resolution = resolutionOf(field);
  const obstacle = obstacleTo(resolution, stage, shape, field);
  if (!obstacle) {
    prim.set('float', RESOLUTION, resolution, { custom: true });
    return;
  }
  const message = `height field "${shape.name}" stays a mesh under Isaac Lab's Newton backend, as ${obstacle}`;
  stage.diagnostics.info(
    'engine-specific',
    message,
    shape.source,
    'Make an upright, square grid with --sample-terrain.',
  );
}

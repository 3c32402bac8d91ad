import { compose, identityPose } from '../../../geometry/pose.js';
import type { Material } from '../../../model/appearance.js';
import { asHeightfield, hasResolution } from '../../../model/heightfield.js';
import { RESOLUTION } from '../heightfields.js';
import type { Solid } from './gprims.js';
import type { Prim } from './prim.js';
import type { Reading } from './reading.js';

type Dressed = Solid & { material?: Material };

/** A collider that is tagged as terrain is a height field, if it is a grid at that resolution and no look is lost. */
export function asTaggedTerrain(reading: Reading, prim: Prim, solid: Dressed): Dressed {
  const { geometry, pose } = solid;
  if (prim.type !== 'Mesh') return solid;
  const resolution = [...prim.lineage()].map((each) => each.number(RESOLUTION)).find((value) => value !== undefined);
  if (resolution === undefined || geometry.type !== 'mesh') return solid;
  const { parts, colors } = geometry.mesh;
  const material = parts.at(0)?.material ?? solid.material;
  const grid = parts.length > 1 || colors || material?.textures ? undefined : asHeightfield(geometry);
  if (grid && hasResolution(grid.field, resolution)) {
    return { geometry: grid.field, pose: compose(pose, { ...identityPose(), position: grid.position }), material };
  }
  const hint = `To make a height field of it, add --sample-terrain ${Number(resolution.toPrecision(6))}.`;
  reading.remark('warn', 'unsupported-feature', prim, `% is no plain grid, so its ${RESOLUTION} was left out`, hint);
  return solid;
}

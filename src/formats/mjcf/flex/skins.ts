// A <skin> whose bones are the nodes of one flex is that soft body's visual mesh.
import { compose, identityPose, invert, normalizeQuat, transformPoint, type Pose } from '../../../geometry/pose.js';
import { vectorAt, type Vec3 } from '../../../geometry/vector.js';
import { weldMesh } from '../../../geometry/weld.js';
import type { Mesh } from '../../../model/mesh.js';
import type { Diagnostics } from '../../../support/diagnostics.js';
import type { BodyNode } from '../bodies/tree.js';
import { describe, refuse } from '../mechanism/references.js';
import type { Spec } from '../spec.js';
import { number, numbers, requiredText } from '../values.js';
import { flipped } from './defaults.js';
import { indexRows } from './pins.js';
import type { FlexNode, ReadFlex } from './ties.js';

function bindPose(bone: Spec): Pose {
  const [w, x, y, z] = numbers(bone, 'bindquat', 4) ?? [1, 0, 0, 0];
  if (!(Math.hypot(w, x, y, z) > 0)) refuse(bone, 'has a bindquat of zero', 'Use "1 0 0 0" for no rotation.');
  return { position: (numbers(bone, 'bindpos', 3) ?? [0, 0, 0]) as Vec3, rotation: normalizeQuat([x, y, z, w]) };
}

/** Where the bones put the vertices at rest. `poses` are theirs in the frame of the soft body. */
function restPositions(skin: Spec, poses: readonly Pose[]): Float32Array {
  const vertex = numbers(skin, 'vertex') ?? [];
  if (vertex.length % 3 !== 0) refuse(skin, `has ${vertex.length} coordinates`, 'Give x, y and z for each vertex.');
  const [sums, totals] = [new Float64Array(vertex.length), new Float64Array(vertex.length / 3)];
  skin.children.forEach((bone, index) => {
    const [ids, weights] = [indexRows(bone, 'vertid', [totals.length]), numbers(bone, 'vertweight') ?? []];
    if (ids.length !== weights.length)
      refuse(bone, `has ${weights.length} weights for ${ids.length} vertices`, 'Give one for each.');
    const move = compose(poses[index], invert(bindPose(bone)));
    ids.forEach((id, at) => {
      totals[id] += weights[at];
      transformPoint(move, vectorAt(vertex, id)).forEach((value, axis) => (sums[3 * id + axis] += weights[at] * value));
    });
  });
  if (!totals.every((total) => total > 1e-15)) refuse(skin, 'has a vertex without weight', 'Give each vertex a bone.');
  return Float32Array.from(sums, (sum, at) => sum / totals[Math.floor(at / 3)]);
}

/** Undefined if it follows no flex, or several. */
export function readSkin(
  skin: Spec,
  nodes: ReadonlyMap<string, FlexNode>,
  bodies: ReadonlyMap<string, BodyNode>,
  diagnostics: Diagnostics,
): { flex: ReadFlex; mesh: Mesh } | undefined {
  const names = skin.children.map((bone) => requiredText(bone, 'body'));
  const flexes = [...new Set(names.flatMap((name) => nodes.get(name)?.flex ?? []))];
  if (flexes.length !== 1 || names.some((name) => !nodes.has(name) && !bodies.has(name))) return undefined;
  const [flex] = flexes;
  const { soft, host } = flex;
  const toSoft = invert(compose(host.worldPose, soft.pose));
  const poses = names.map((name) => {
    const position = transformPoint(soft.pose, vectorAt(soft.nodes, nodes.get(name)?.node ?? 0));
    return compose(toSoft, bodies.get(name)?.worldPose ?? compose(host.worldPose, { ...identityPose(), position }));
  });
  const positions = restPositions(skin, poses);
  const count = positions.length / 3;
  const indices = Uint32Array.from(indexRows(skin, 'face', [count, count, count]));
  if (indices.length === 0) return undefined;
  const texcoord = numbers(skin, 'texcoord', 2 * count);
  if (number(skin, 'inflate'))
    diagnostics.warn('unsupported-feature', `inflate of ${describe(skin)} is left out`, skin);
  const mesh = weldMesh({ positions, indices, ...(texcoord && { uvs: { values: flipped(texcoord) } }) });
  return { flex, mesh: { ...mesh, name: skin.name || soft.name, parts: [] } };
}

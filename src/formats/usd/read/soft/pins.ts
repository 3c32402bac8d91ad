import { boundsOf, diagonalOf } from '../../../../geometry/bounds.js';
import { transformPoint, type Pose } from '../../../../geometry/pose.js';
import { norm, subtract, vectorAt } from '../../../../geometry/vector.js';
import type { Numbers } from '../../../../usd/layer.js';
import type { Prim } from '../prim.js';
import type { Reading } from '../reading.js';
import { movePoint } from '../transforms.js';
import { PIN_NAMESPACES } from './find.js';

interface Attachment {
  nodes: Numbers;
  /** Where each node is held, in the frame of `target`. */
  places?: Numbers;
  /** Absent for the world. */
  target?: Prim;
}

export interface Pins {
  pinned: Uint32Array;
  /** The rigid body that holds them. Absent for the world. */
  holder?: Prim;
}

/** Undefined for one that is off, or that joins anything but nodes to a frame. */
function readAttachment(reading: Reading, prim: Prim): Attachment | undefined {
  const namespace = PIN_NAMESPACES.get(prim.type) ?? '';
  const isNewtons = namespace === 'physics';
  if (isNewtons && (prim.text('physics:type0') !== 'point' || prim.text('physics:type1') !== 'xform')) return undefined;
  if (prim.flag(`${namespace}:attachmentEnabled`) === false) return undefined;
  const path = prim.targets(`${namespace}:src1`).at(0) ?? '/';
  const target = reading.primAt(path);
  if (!target && path !== '/')
    prim.refuse(`${namespace}:src1`, `is <${path}>, which is not on the stage`, 'Correct the path.');
  const [nodes = [], places] = (isNewtons ? ['indices0', 'coords1'] : ['vtxIndicesSrc0', 'localPositionsSrc1']).map(
    (name) => prim.array(`${namespace}:${name}`),
  );
  return { nodes, places, target };
}

/**
 * Takes the attachments that hold nodes to one body, or to the world. The others stay unclaimed, and so are reported.
 * `pose` places the nodes in the asset's frame.
 */
export function readPins(reading: Reading, attachments: readonly Prim[], points: Float32Array, pose: Pose): Pins {
  const pinned = new Set<number>();
  const tolerance = attachments.length > 0 ? 1e-3 * diagonalOf(boundsOf(points)) : 0;
  let holder: Prim | undefined;
  for (const prim of attachments) {
    const attachment = readAttachment(reading, prim);
    if (!attachment) continue;
    const { nodes, places, target } = attachment;
    const body = target?.body && reading.bodies.has(target.body) ? target.body : undefined;
    if (pinned.size > 0 && body !== holder) continue;
    holder = body;
    reading.softPrims.add(prim);
    const toAsset = target?.world ?? reading.traversal.top;
    for (let at = 0; at < nodes.length; at++) {
      const node = nodes[at];
      if (!(Number.isInteger(node) && node >= 0 && node < points.length / 3)) {
        prim.refuse('the list of nodes', `names ${node}, and the mesh has ${points.length / 3}`, 'Correct it.');
      }
      pinned.add(node);
      const place = movePoint(toAsset, places?.length ? vectorAt(places, at) : [0, 0, 0]);
      if (norm(subtract(place, transformPoint(pose, vectorAt(points, node)))) <= tolerance) continue;
      reading.remark(
        'warn',
        'unsupported-feature',
        prim,
        '% pulls its nodes elsewhere, and they were pinned where they rest',
      );
    }
  }
  return { pinned: Uint32Array.from(pinned).sort(), holder };
}

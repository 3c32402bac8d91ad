// A visual mesh as a <skin>. Each vertex is a blend of the nodes of an element, so it moves as that element does.
import { embedPoints } from '../../../geometry/embed.js';
import { movePoints } from '../../../geometry/move-points.js';
import { scalarFirst, type Pose } from '../../../geometry/pose.js';
import type { SoftBody } from '../../../model/deformable.js';
import type { Mesh } from '../../../model/mesh.js';
import { nodesPerElement } from '../../../model/soft-geometry.js';
import { remember } from '../../../support/collections.js';
import { xmlNode, type XmlNode } from '../../../support/xml-writer.js';
import { shortest, tidy } from './attributes.js';
import { texcoordsOf } from './flex-looks.js';
import { looksOf } from './looks.js';
import type { MaterialLibrary } from './materials.js';
import type { Model } from './model.js';

/** The body that moves a node, and its pose in the world at rest. */
export interface Bone {
  body: string;
  pose: Pose;
}

const LEAST_WEIGHT = 1e-5;

function boneNodes(soft: SoftBody, points: Float32Array, bones: readonly Bone[]): XmlNode[] {
  const width = nodesPerElement(soft);
  const { nodes, weights } = embedPoints(points, soft.nodes, soft.elements, width);
  const used = new Map<string, { pose: Pose; shares: Map<number, number> }>();
  weights.forEach((weight, at) => {
    if (Math.abs(weight) < LEAST_WEIGHT) return;
    const { body, pose } = bones[nodes[at]];
    const { shares } = remember(used, body, () => ({ pose, shares: new Map<number, number>() }));
    const vertex = Math.floor(at / width);
    shares.set(vertex, (shares.get(vertex) ?? 0) + weight);
  });
  return Array.from(used, ([body, { pose, shares }]) =>
    xmlNode('bone', {
      body,
      bindpos: tidy(pose.position),
      bindquat: tidy(scalarFirst(pose.rotation)),
      vertid: [...shares.keys()],
      vertweight: [...shares.values()].map((weight) => Number(weight.toFixed(5))),
    }),
  );
}

/** One skin for each material. `pose` is the soft body's in the world, and `bones` has one entry for each node. */
export function skinNodes(
  model: Model,
  materials: MaterialLibrary,
  soft: SoftBody & { visual: Mesh },
  pose: Pose,
  bones: readonly Bone[],
): XmlNode[] {
  const looks = looksOf({ geometry: { type: 'mesh', mesh: soft.visual, scale: [1, 1, 1] }, material: soft.appearance });
  return looks.flatMap((look) => {
    if (look.geometry.type !== 'mesh') return [];
    const { mesh } = look.geometry;
    const texture = texcoordsOf(mesh, look.material);
    // MuJoCo has one pair of coordinates for a vertex, and smooths across every vertex that faces share.
    const numbers = new Map<string, number>();
    const firsts: number[] = [];
    const face = Array.from(mesh.indices, (vertex, corner) =>
      remember(
        numbers,
        `${vertex} ${texture?.indices[corner]} ${mesh.normals?.indices?.[corner]}`,
        () => firsts.push(corner) - 1,
      ),
    );
    const gather = (values: Float32Array, indices: Uint32Array, width: number): Float32Array =>
      new Float32Array(width * firsts.length).map(
        (_, at) => values[width * indices[firsts[Math.floor(at / width)]] + (at % width)],
      );
    const points = gather(mesh.positions, mesh.indices, 3);
    const attributes = {
      name: model.claim('skin', soft.name),
      ...materials.attributesOf(look),
      vertex: shortest(movePoints(points, pose)),
      texcoord: texture && shortest(gather(texture.values, texture.indices, 2)),
      face,
    };
    return xmlNode('skin', attributes, boneNodes(soft, points, bones));
  });
}

import type { GLTF } from '@gltf-transform/core';
import { Matrix4 } from 'three/src/math/Matrix4.js';
import { Quaternion } from 'three/src/math/Quaternion.js';
import { Vector3 } from 'three/src/math/Vector3.js';
import { checkNodeCount, checkPlacementCount } from '../expansion.js';
import { readFloats } from './accessors.js';
import { reportDropped, type GltfFile } from './file.js';
import { extensionOf, invalid, itemAt, nameOf, vectorOr } from './json.js';

export const INSTANCING_EXTENSION = 'EXT_mesh_gpu_instancing';

/** One use of a mesh in the scene. */
export interface Placement {
  mesh: number;
  /** That of the node. Empty when it has none. */
  name: string;
  matrix: Matrix4;
}

function compose(translation: ArrayLike<number>, rotation: ArrayLike<number>, scale: ArrayLike<number>): Matrix4 {
  const turn = new Quaternion(rotation[0], rotation[1], rotation[2], rotation[3]).normalize();
  return new Matrix4().compose(new Vector3().fromArray(translation), turn, new Vector3().fromArray(scale));
}

function localMatrix({ at }: GltfFile, node: GLTF.INode): Matrix4 {
  if (node.matrix) return new Matrix4().fromArray(vectorOr(node.matrix, new Matrix4().toArray(), 'matrix', at));
  return compose(
    vectorOr(node.translation, [0, 0, 0], 'translation', at),
    vectorOr(node.rotation, [0, 0, 0, 1], 'rotation', at),
    vectorOr(node.scale, [1, 1, 1], 'scale', at),
  );
}

function rootNodes(file: GltfFile): number[] {
  const { scenes = [], scene = 0, nodes = [] } = file.json;
  if (scenes.filter((candidate) => (candidate as Partial<GLTF.IScene>).nodes?.length).length > 1) {
    reportDropped(file, 'scenes other than the default one were dropped');
  }
  if (scenes.length > 0) return itemAt<Partial<GLTF.IScene>>(scenes, scene, 'scene', file.at).nodes ?? [];
  const children = new Set(nodes.flatMap((node) => node.children ?? []));
  const roots = [...nodes.keys()].filter((index) => !children.has(index));
  const reached = new Set(roots);
  for (const index of reached)
    for (const child of itemAt(nodes, index, 'node', file.at).children ?? []) reached.add(child);
  // What no root reaches hangs on a cycle, which the walk then shows.
  return [...roots, ...[...nodes.keys()].filter((index) => !reached.has(index))];
}

/** `above` is the parent from which the node is reached a second time. */
function refuseRepeat(
  file: GltfFile,
  parents: ReadonlyMap<number, number | undefined>,
  index: number,
  above?: number,
): never {
  const trail = [index];
  for (let node = above; node !== undefined; node = parents.get(node)) {
    trail.push(node);
    if (node !== index) continue;
    const names = trail.reverse().map((one) => nameOf(file.json.nodes?.[one] ?? {}, file.at) || `node ${one}`);
    invalid(`the nodes form a cycle: ${names.join(' → ')}`, file.at);
  }
  invalid(`node ${index} appears in the scene more than once`, file.at);
}

/** The world transform of each node of the scene, parents first. */
function worldMatrices(file: GltfFile): Map<number, Matrix4> {
  const world = new Map<number, Matrix4>();
  const parents = new Map<number, number | undefined>();
  const origin = new Matrix4();
  const pending = rootNodes(file)
    .map((index): { index: number; above?: number; parent: Matrix4 } => ({ index, parent: origin }))
    .reverse();
  for (let next = pending.pop(); next; next = pending.pop()) {
    const node = itemAt(file.json.nodes, next.index, 'node', file.at);
    if (world.has(next.index)) refuseRepeat(file, parents, next.index, next.above);
    parents.set(next.index, next.above);
    const matrix = localMatrix(file, node).premultiply(next.parent);
    world.set(next.index, matrix);
    for (const index of (node.children ?? []).toReversed()) pending.push({ index, above: next.index, parent: matrix });
  }
  return world;
}

/** A skinned mesh follows its joints, not its node. In the bind pose every joint moves it alike. */
function skinMatrix(file: GltfFile, index: number, world: ReadonlyMap<number, Matrix4>): Matrix4 {
  reportDropped(file, 'skins were dropped; meshes have their bind pose');
  const { joints, inverseBindMatrices } = itemAt(file.json.skins, index, 'skin', file.at);
  const joint = world.get(joints[0]);
  if (!joint || inverseBindMatrices === undefined) return joint ?? new Matrix4();
  return new Matrix4().fromArray(readFloats(file, inverseBindMatrices, 16)).premultiply(joint);
}

function instanceMatrices(file: GltfFile, node: GLTF.INode, placed: number): Matrix4[] {
  const instancing: { attributes?: Partial<Record<string, number>> } | undefined = extensionOf(
    node,
    INSTANCING_EXTENSION,
  );
  const { TRANSLATION, ROTATION, SCALE } = instancing?.attributes ?? {};
  const counts = new Set<number>();
  const column = (index: number | undefined, fallback: number[]): ((instance: number) => ArrayLike<number>) => {
    if (index === undefined) return () => fallback;
    const width = fallback.length;
    const values = readFloats(file, index, width);
    counts.add(values.length / width);
    return (instance) => values.subarray(instance * width, (instance + 1) * width);
  };
  const translation = column(TRANSLATION, [0, 0, 0]);
  const rotation = column(ROTATION, [0, 0, 0, 1]);
  const scale = column(SCALE, [1, 1, 1]);
  if (counts.size > 1) invalid('the attributes of a set of instances differ in length', file.at);
  const [length = 1] = counts;
  checkPlacementCount(placed + length, file.at);
  return Array.from({ length }, (_, instance) => compose(translation(instance), rotation(instance), scale(instance)));
}

/** The meshes of the default scene, in document order. A file without nodes is a library: each mesh is used once. */
export function listPlacements(file: GltfFile): Placement[] {
  const { nodes = [], meshes = [] } = file.json;
  checkPlacementCount(meshes.length, file.at);
  checkNodeCount(nodes.length, file.at);
  if (nodes.length === 0) return meshes.map((_, mesh) => ({ mesh, name: '', matrix: new Matrix4() }));
  const world = worldMatrices(file);
  const placements: Placement[] = [];
  for (const [index, nodeMatrix] of world) {
    const { mesh, skin } = nodes[index];
    if (mesh === undefined) continue;
    const name = nameOf(nodes[index], file.at);
    const matrix = skin === undefined ? nodeMatrix : skinMatrix(file, skin, world);
    for (const instance of instanceMatrices(file, nodes[index], placements.length)) {
      placements.push({ mesh, name, matrix: instance.premultiply(matrix) });
    }
  }
  return placements;
}

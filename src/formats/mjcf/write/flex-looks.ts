import { weldValues } from '../../../geometry/weld.js';
import type { Material } from '../../../model/appearance.js';
import type { SoftBody } from '../../../model/deformable.js';
import { materialRuns, type Mesh } from '../../../model/mesh.js';
import { surfaceTriangles } from '../../../model/soft-geometry.js';
import type { XmlAttributes } from '../../../support/xml-writer.js';
import { flipped } from '../flex/defaults.js';
import { shortest } from './attributes.js';
import { leadingTexture, type MaterialLibrary } from './materials.js';
import { movedUvs } from './meshes.js';

/** The corner of `visual` at each corner of the surface. Undefined if it is another mesh than the surface. */
function matchingCorners(nodes: Float32Array, surface: Uint32Array, visual: Mesh): number[] | undefined {
  if (visual.indices.length !== surface.length) return undefined;
  const all = new Float32Array(nodes.length + visual.positions.length);
  all.set(nodes);
  all.set(visual.positions, nodes.length);
  const { indices: places } = weldValues(all, 3);
  const keyOf = (triangles: Uint32Array, first: number, corner: number): string =>
    [0, 1, 2].map((step) => places[first + triangles[corner - (corner % 3) + ((corner + step) % 3)]]).join();
  const known = new Map(
    Array.from(visual.indices, (_, corner) => [keyOf(visual.indices, nodes.length / 3, corner), corner]),
  );
  const corners = Array.from(surface, (_, corner) => known.get(keyOf(surface, 0, corner)) ?? -1);
  return corners.includes(-1) ? undefined : corners;
}

/** In MuJoCo's terms, with the texture's transform applied. */
export function texcoordsOf(
  { uvs, indices }: Mesh,
  material?: Material,
): { values: Float32Array; indices: Uint32Array } | undefined {
  const moved = uvs && movedUvs(uvs, leadingTexture(material?.textures)?.transform);
  return moved && { values: flipped(moved.values), indices: moved.indices ?? indices };
}

/** Its colour alone. */
export function plainLook(
  materials: MaterialLibrary,
  { name, nodes, appearance }: SoftBody,
  material = appearance,
): XmlAttributes {
  const mesh = { name, positions: nodes, indices: new Uint32Array(), parts: [] };
  return materials.attributesOf({
    geometry: { type: 'mesh', mesh, scale: [1, 1, 1] },
    material: material && { ...material, textures: undefined },
  });
}

/**
 * A flex draws its own surface, with one material, and only a `<flex>` that is a sheet can have seams in its texture.
 * Undefined if the soft body's visual mesh is more than that.
 */
export function surfaceLook(
  materials: MaterialLibrary,
  soft: SoftBody,
  allowsSeams: boolean,
): XmlAttributes | undefined {
  const { nodes, visual } = soft;
  if (!visual) return plainLook(materials, soft);
  const surface = surfaceTriangles(soft);
  const corners = matchingCorners(nodes, surface, visual);
  const [material, ...others] = new Set(materialRuns(visual).map((run) => run.material ?? soft.appearance));
  if (!corners || others.length > 0) return undefined;
  const texture = texcoordsOf(visual, material);
  if (!texture) return plainLook(materials, soft, material);

  const ofCorner = corners.map((corner) => texture.indices[corner]);
  const ofNode = new Uint32Array(nodes.length / 3);
  surface.forEach((node, corner) => (ofNode[node] = ofCorner[corner]));
  const hasSeams = surface.some((node, corner) => ofNode[node] !== ofCorner[corner]);
  if (hasSeams && !(allowsSeams && soft.type === 'surface')) return undefined;
  const look = materials.attributesOf({ geometry: { type: 'mesh', mesh: visual, scale: [1, 1, 1] }, material });
  if (hasSeams) return { ...look, texcoord: shortest(texture.values), elemtexcoord: ofCorner };
  return {
    ...look,
    texcoord: [...ofNode].flatMap((pair) => shortest(texture.values.subarray(2 * pair, 2 * pair + 2))),
  };
}

import { weldValues } from '../../../geometry/weld.js';
import type { SoftBody } from '../../../model/deformable.js';
import { materialRuns, type Mesh } from '../../../model/mesh.js';
import { surfaceTriangles } from '../../../model/soft-geometry.js';
import type { XmlAttributes } from '../../../support/xml-writer.js';
import { shortest } from './attributes.js';
import { leadingTexture, type MaterialLibrary } from './materials.js';
import { movedUvs } from './meshes.js';
import type { Model } from './model.js';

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

/** A flex draws its own surface, with one material. Only a `<flex>` that is a sheet can have seams in its texture. */
export function surfaceLook(
  model: Model,
  materials: MaterialLibrary,
  soft: SoftBody,
  allowsSeams: boolean,
): XmlAttributes {
  const { nodes, visual } = soft;
  const surface = visual ? surfaceTriangles(soft) : new Uint32Array();
  const corners = visual && matchingCorners(nodes, surface, visual);
  const used = new Set(visual ? materialRuns(visual).map(({ material = soft.appearance }) => material) : []);
  const [material = soft.appearance] = used;
  if (visual && (!corners || used.size > 1)) {
    model.leaveOut(
      `the visual mesh of soft body "${soft.name}"`,
      soft,
      'MuJoCo draws the surface of the flex in its place.',
    );
  }
  const look = (mesh: Mesh, look = material): XmlAttributes =>
    materials.attributesOf({ geometry: { type: 'mesh', mesh, scale: [1, 1, 1] }, material: look });
  if (!corners || !visual.uvs) {
    return look(
      { name: soft.name, positions: nodes, indices: surface, parts: [] },
      material && { ...material, textures: undefined },
    );
  }

  const { values, indices = visual.indices } = movedUvs(visual.uvs, leadingTexture(material?.textures)?.transform);
  const flipped = values.map((value, at) => (at % 2 ? 1 - value : value));
  const ofCorner = corners.map((corner) => indices[corner]);
  const ofNode = new Uint32Array(nodes.length / 3);
  surface.forEach((node, corner) => (ofNode[node] = ofCorner[corner]));
  const hasSeams = surface.some((node, corner) => ofNode[node] !== ofCorner[corner]);
  if (hasSeams && allowsSeams && soft.type === 'surface') {
    return { ...look(visual), texcoord: shortest(flipped), elemtexcoord: ofCorner };
  }
  if (hasSeams) model.leaveOut(`the seams in the texture of soft body "${soft.name}"`, soft);
  return {
    ...look(visual),
    texcoord: shortest([...ofNode].flatMap((pair) => [flipped[2 * pair], flipped[2 * pair + 1]])),
  };
}

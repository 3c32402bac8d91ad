import type { TriangleMesh } from '../../geometry/triangle-mesh.js';
import { weldMesh } from '../../geometry/weld.js';
import { joinMeshes, withMaterial } from '../../model/join-meshes.js';
import type { Mesh } from '../../model/mesh.js';
import { child, children, type XmlElement } from '../../support/xml.js';
import { countNodes, descend, indexBy, nameOf, type ColladaDocument } from './document.js';
import { isDoubleSided, type BoundMaterial, type Materials } from './materials.js';
import { SURFACE_KINDS } from './faces.js';
import { readPrimitive } from './primitive.js';
import { Sources } from './sources.js';

export function materialBindings(instance: XmlElement): XmlElement[] {
  const technique = descend(instance, 'bind_material', 'technique_common');
  return technique ? children(technique, 'instance_material') : [];
}

/** The binding of each primitive's symbol. As in Assimp, a lone binding also serves when no symbol matches it. */
function matchBindings(primitives: XmlElement[], bindings: XmlElement[]): (XmlElement | undefined)[] {
  const bySymbol = indexBy(bindings, ({ attributes }) => attributes.get('symbol'));
  const matches = primitives.map(({ attributes }) => bySymbol.get(attributes.get('material')));
  return bindings.length === 1 && !matches.some(Boolean) ? matches.fill(bindings[0]) : matches;
}

function usesLittle({ positions, indices, normals, uvs, colors }: TriangleMesh): boolean {
  return [positions, normals?.values, uvs?.values, colors?.values].some(
    (values) => values && indices.length * 9 < values.length,
  );
}

/** One welded mesh in the geometry's own frame, or undefined if it has no surface. */
export function readGeometry(
  document: ColladaDocument,
  materials: Materials,
  sharedSources: Sources,
  geometry: XmlElement,
  bindings: XmlElement[],
): Mesh | undefined {
  document.limits.elements.spend(countNodes(geometry), geometry);
  const hint = 'Convert them to polygons before exporting, if they should show.';
  const mesh = child(geometry, 'mesh') ?? child(geometry, 'convex_mesh');
  if (!mesh || mesh.attributes.has('convex_hull_of')) {
    const shape = mesh ?? child(geometry, 'spline') ?? child(geometry, 'brep');
    if (shape) document.dropped(`<${shape.name}> geometries`, shape, hint);
    return undefined;
  }
  const lines = children(mesh).find((element) => /^line(s|strips)$/.test(element.name) && child(element, 'p'));
  if (lines) document.dropped('loose edges', lines, undefined, 'info');

  const name = nameOf(geometry) ?? 'mesh';
  const sources = new Sources(document, mesh, sharedSources);
  const doubleSided = children(geometry, 'extra').some(isDoubleSided);
  const primitives = children(mesh).filter((element) => SURFACE_KINDS.includes(element.name));
  const matched = matchBindings(primitives, bindings);
  const vertices = child(mesh, 'vertices');
  const pieces = primitives.flatMap((primitive, index) => {
    const bind = (): BoundMaterial => materials.bind(primitive, matched[index], doubleSided);
    const triangles = readPrimitive(document, sources, vertices, primitive, () => bind().uvSet);
    if (!triangles) return [];
    // Joining copies each piece's sources whole, which many small pieces of one large source cannot afford.
    return [withMaterial(usesLittle(triangles) ? weldMesh(triangles) : triangles, name, bind().material)];
  });
  return pieces.length > 0 ? joinMeshes(name, pieces) : undefined;
}

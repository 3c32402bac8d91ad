import { weldMesh } from '../../geometry/weld.js';
import { joinMeshes, withMaterial } from '../../model/join-meshes.js';
import type { Mesh } from '../../model/mesh.js';
import { child, children, type XmlElement } from '../../support/xml.js';
import { descend, nameOf, type ColladaDocument } from './document.js';
import { isDoubleSided, type BoundMaterial, type Materials } from './materials.js';
import { SURFACE_KINDS } from './faces.js';
import { readPrimitive } from './primitive.js';
import { Sources } from './sources.js';

export function materialBindings(instance: XmlElement): XmlElement[] {
  const technique = descend(instance, 'bind_material', 'technique_common');
  return technique ? children(technique, 'instance_material') : [];
}

/** The binding of a primitive's symbol. As in Assimp, a lone binding also serves when no symbol matches it. */
function bindingFor(primitive: XmlElement, primitives: XmlElement[], bindings: XmlElement[]): XmlElement | undefined {
  const matches = (binding: XmlElement, user: XmlElement): boolean =>
    binding.attributes.get('symbol') === user.attributes.get('material');
  if (bindings.length === 1 && !primitives.some((other) => matches(bindings[0], other))) return bindings[0];
  return bindings.find((binding) => matches(binding, primitive));
}

/** One welded mesh in the geometry's own frame, or undefined if it has no surface. */
export function readGeometry(
  document: ColladaDocument,
  materials: Materials,
  geometry: XmlElement,
  bindings: XmlElement[],
): Mesh | undefined {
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
  const sources = new Sources(document, mesh);
  const doubleSided = children(geometry, 'extra').some(isDoubleSided);
  const primitives = children(mesh).filter((element) => SURFACE_KINDS.includes(element.name));
  const pieces = primitives.flatMap((primitive) => {
    const bind = (): BoundMaterial =>
      materials.bind(primitive, bindingFor(primitive, primitives, bindings), doubleSided);
    const triangles = readPrimitive(document, sources, mesh, primitive, () => bind().uvSet);
    if (!triangles) return [];
    // Joining copies each piece's sources whole, which many small pieces of one large source cannot afford.
    const usesLittle = triangles.indices.length * 9 < triangles.positions.length;
    return [withMaterial(usesLittle ? weldMesh(triangles) : triangles, name, bind().material)];
  });
  return pieces.length > 0 ? joinMeshes(name, pieces) : undefined;
}

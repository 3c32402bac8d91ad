import { Matrix4 } from 'three/src/math/Matrix4.js';
import { Vector3 } from 'three/src/math/Vector3.js';
import { fail } from '../../support/diagnostics.js';
import { child, children, type XmlElement } from '../../support/xml.js';
import { descend, nameOf, remember, type ColladaDocument } from './document.js';
import { EXPORT_AGAIN, shortList } from './numbers.js';

// A few nested instances can stand for billions of nodes.
const MOST_REPEATED_NODES = 250_000;
const MOST_DEPTH = 1000;
export const FEWER_INSTANCES = 'Export fewer instances, or join them into one mesh.';

export interface Placement {
  name: string | undefined;
  geometry: XmlElement;
  /** The element that places it, and binds its materials. */
  instance: XmlElement;
  matrix: Matrix4;
}

const rowMajor = (element: XmlElement): Matrix4 => new Matrix4().fromArray(shortList(element, 16)).transpose();

function readTransform(document: ColladaDocument, element: XmlElement): Matrix4 | undefined {
  switch (element.name) {
    case 'matrix':
      return rowMajor(element);
    case 'translate':
      return new Matrix4().makeTranslation(new Vector3().fromArray(shortList(element, 3)));
    case 'scale':
      return new Matrix4().scale(new Vector3().fromArray(shortList(element, 3)));
    case 'rotate': {
      const [x, y, z, degrees] = shortList(element, 4);
      if (x === 0 && y === 0 && z === 0) return undefined;
      return new Matrix4().makeRotationAxis(new Vector3(x, y, z).normalize(), (degrees * Math.PI) / 180);
    }
    case 'lookat': {
      const numbers = shortList(element, 9);
      const [eye, target, up] = [0, 3, 6].map((offset) => new Vector3().fromArray(numbers, offset));
      return new Matrix4().lookAt(eye, target, up).setPosition(eye);
    }
    case 'skew':
      if (shortList(element, 7)[0] !== 0) document.dropped('<skew> transforms', element, 'Export baked matrices.');
      return undefined;
    default:
      return undefined;
  }
}

function localMatrix(document: ColladaDocument, node: XmlElement): Matrix4 {
  const matrix = new Matrix4();
  for (const element of children(node)) {
    const step = readTransform(document, element);
    if (step) matrix.multiply(step);
  }
  return matrix;
}

function reportUnresolved(document: ColladaDocument, url: string | undefined, at: XmlElement): void {
  if (url !== undefined && /^[^#]+#/.test(url)) {
    document.dropped('parts kept in other files', at, `Export the mesh as one file, with "${url}" inside it.`);
  } else {
    document.dropped('instances of missing parts', at, `"${url ?? ''}" is not in the file. ${EXPORT_AGAIN}`);
  }
}

/** Follows skins and morphs down to their geometry, with the matrix that puts it in its bind shape. */
function resolveGeometry(
  document: ColladaDocument,
  instance: XmlElement,
): Pick<Placement, 'geometry' | 'matrix'> | undefined {
  const matrix = new Matrix4();
  const followed = new Set<XmlElement>();
  let url = instance.attributes.get('url');
  while (true) {
    const geometry = document.find('geometry', url);
    const controller = document.find('controller', url);
    const wantsController = instance.name === 'instance_controller' && followed.size === 0 && controller;
    if (geometry && !wantsController) return { geometry, matrix };
    const deformer = descend(controller, 'skin') ?? descend(controller, 'morph');
    if (!deformer) {
      reportUnresolved(document, url, instance);
      return undefined;
    }
    if (followed.has(deformer)) fail('mesh-invalid', 'a controller is its own source', deformer, EXPORT_AGAIN);
    followed.add(deformer);
    const things = deformer.name === 'skin' ? 'skin weights' : 'morph targets';
    document.dropped(things, deformer, 'The mesh keeps its bind shape. Apply a pose before exporting to keep that.');
    const bindShape = child(deformer, 'bind_shape_matrix');
    if (bindShape) matrix.multiply(rowMajor(bindShape));
    url = deformer.attributes.get('source');
  }
}

function findScene(document: ColladaDocument): XmlElement | undefined {
  const url = descend(document.root, 'scene', 'instance_visual_scene')?.attributes.get('url');
  return document.find('visual_scene', url) ?? document.all('visual_scene').at(0);
}

function walkScene(document: ColladaDocument, scene: XmlElement, unit: Matrix4): Placement[] {
  const placements: Placement[] = [];
  const locals = new Map<XmlElement, Matrix4>();
  // A node's transform is read only for a surface below it, so that a broken light or camera does no harm.
  const path = new Map<XmlElement, Matrix4 | undefined>();
  const worldMatrix = (): Matrix4 => {
    let matrix = unit;
    for (const [node, known] of path) {
      matrix = known ?? matrix.clone().multiply(remember(locals, node, () => localMatrix(document, node)));
      path.set(node, matrix);
    }
    return matrix;
  };
  let budget =
    MOST_REPEATED_NODES +
    ['node', 'instance_geometry', 'instance_controller'].flatMap((kind) => document.all(kind)).length;
  const spend = (at: XmlElement): void => {
    if (--budget >= 0) return;
    fail('mesh-invalid', `instances multiply to more than ${MOST_REPEATED_NODES} nodes`, at, FEWER_INSTANCES);
  };

  const visit = (node: XmlElement, from: XmlElement): void => {
    if (path.has(node)) {
      fail('mesh-invalid', `the node "${nameOf(node) ?? ''}" contains itself`, from, 'Remove this <instance_node>.');
    }
    if (path.size > MOST_DEPTH) fail('mesh-invalid', `nodes nest over ${MOST_DEPTH} deep`, from, 'Flatten the scene.');
    spend(from);
    path.set(node, undefined);
    for (const element of children(node)) {
      if (element.name === 'node') {
        visit(element, element);
      } else if (element.name === 'instance_node') {
        const url = element.attributes.get('url');
        const target = document.find('node', url) ?? document.find('visual_scene', url);
        if (target) visit(target, element);
        else reportUnresolved(document, url, element);
      } else if (element.name === 'instance_geometry' || element.name === 'instance_controller') {
        spend(element);
        const found = resolveGeometry(document, element);
        if (!found) continue;
        const matrix = found.matrix.premultiply(worldMatrix());
        placements.push({ name: nameOf(node), geometry: found.geometry, instance: element, matrix });
      }
    }
    path.delete(node);
  };
  visit(scene, scene);
  return placements;
}

/** Every geometry that the scene shows, in order, with its matrix to metres in the scene's frame. */
export function placeGeometries(document: ColladaDocument, metresPerUnit: number): Placement[] {
  const unit = new Matrix4().makeScale(metresPerUnit, metresPerUnit, metresPerUnit);
  const geometries = document.all('geometry');
  const scene = findScene(document);
  if (!scene) {
    const message = 'the file has no visual scene, so each geometry is placed at the origin';
    if (geometries.length > 0) document.repaired(message, geometries[0], 'Export the mesh with its scene.');
    return geometries.map((geometry) => ({ name: undefined, geometry, instance: geometry, matrix: unit }));
  }
  const placements = walkScene(document, scene, unit);
  const placed = new Set(placements.map(({ geometry }) => geometry));
  const unplaced = geometries.find((geometry) => !placed.has(geometry));
  if (unplaced) {
    const hint = 'Add a node with an <instance_geometry> for any that should show.';
    document.dropped('geometries that no node places', unplaced, hint, placed.size > 0 ? 'info' : 'warning');
  }
  return placements;
}

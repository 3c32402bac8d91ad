import { Matrix4 } from 'three/src/math/Matrix4.js';
import { Vector3 } from 'three/src/math/Vector3.js';
import { fail } from '../../support/diagnostics.js';
import { child, children, type XmlElement } from '../../support/xml.js';
import { checkMeshCount } from '../mesh-limits.js';
import { descend, nameOf, remember, type ColladaDocument } from './document.js';
import { EXPORT_AGAIN, shortList } from './numbers.js';

const MOST_DEPTH = 1000;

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

/** The part of a path that leads from `repeated` back to it. */
function describeCycle(path: XmlElement[], repeated: XmlElement): string {
  const cycle = [...path.slice(path.indexOf(repeated)), repeated];
  return cycle.map((element) => `"${nameOf(element) ?? ''}" (line ${element.line})`).join(' -> ');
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
    if (!controller || !deformer) {
      reportUnresolved(document, url, instance);
      return undefined;
    }
    if (followed.has(controller)) {
      fail(
        'mesh-invalid',
        `a controller is its own source: ${describeCycle([...followed], controller)}`,
        deformer,
        EXPORT_AGAIN,
      );
    }
    followed.add(controller);
    document.limits.elements.spend(controller.content.length + deformer.content.length, instance);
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
  const path = new Set<XmlElement>();
  const resolved = new Map<XmlElement, ReturnType<typeof resolveGeometry>>();

  const visit = (node: XmlElement, from: XmlElement, parentMatrix: () => Matrix4): void => {
    if (path.has(node)) {
      const message = `the node "${nameOf(node) ?? ''}" contains itself: ${describeCycle([...path], node)}`;
      fail('mesh-invalid', message, from, 'Remove this <instance_node>.');
    }
    if (path.size > MOST_DEPTH)
      fail('limit-exceeded', `nodes nest over ${MOST_DEPTH} deep`, from, 'Flatten the scene.');
    document.limits.elements.spend(node.content.length, from);
    path.add(node);
    // A node's transform is read only for a surface below it, so that a broken light or camera does no harm.
    let world: Matrix4 | undefined;
    const worldMatrix = (): Matrix4 =>
      (world ??= parentMatrix()
        .clone()
        .multiply(remember(locals, node, () => localMatrix(document, node))));
    for (const element of children(node)) {
      if (element.name === 'node') {
        visit(element, element, worldMatrix);
      } else if (element.name === 'instance_node') {
        const url = element.attributes.get('url');
        const target = document.find('node', url) ?? document.find('visual_scene', url);
        if (target) visit(target, element, worldMatrix);
        else reportUnresolved(document, url, element);
      } else if (element.name === 'instance_geometry' || element.name === 'instance_controller') {
        const found = remember(resolved, element, () => resolveGeometry(document, element));
        if (!found) continue;
        checkMeshCount(placements.length + 1, 'instances of geometries', () => element);
        const matrix = worldMatrix().clone().multiply(found.matrix);
        placements.push({ name: nameOf(node), geometry: found.geometry, instance: element, matrix });
      }
    }
    path.delete(node);
  };
  visit(scene, scene, () => unit);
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

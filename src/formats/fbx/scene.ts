import type { Matrix4 } from 'three/src/math/Matrix4.js';
import { checkNodeCount, checkPlacementCount } from '../expansion.js';
import { inputsOf, type FbxDocument, type FbxObject } from './document.js';
import { childFrame, geometryMatrix, rootFrame, type Frame } from './transform.js';

/** One use of a geometry in the scene. */
export interface Placement {
  node: FbxObject;
  geometry: FbxObject;
  matrix: Matrix4;
}

interface Visit {
  node: FbxObject;
  parent: Frame;
  parentIsHidden: boolean;
}

const isMesh = ({ subtype }: FbxObject): boolean => subtype === 'Mesh';

const geometriesOf = (node: FbxObject): FbxObject[] => [...new Set(inputsOf(node, 'Geometry').filter(isMesh))];

function isHidden(document: FbxDocument, { node, parentIsHidden }: Visit): boolean {
  const properties = document.properties(node);
  if (parentIsHidden && properties.flag('Visibility Inheritance', true)) return true;
  return !properties.flag('Visibility', true) || !properties.flag('Show', true);
}

/** `start` is on a cycle, or below one. */
function refuseCycle(document: FbxDocument, start: FbxObject, parents: ReadonlyMap<FbxObject, FbxObject>): never {
  const trail = new Set<FbxObject>();
  let node = start;
  for (; !trail.has(node); node = parents.get(node) ?? node) trail.add(node);
  const cycle = [node, ...[...trail].slice([...trail].indexOf(node)).reverse()];
  return document.refuse(`the nodes form a cycle: ${cycle.map(({ name }) => name).join(' → ')}`, node.record);
}

/** Each node's children. A node that is given several parents keeps the first. */
function readTree(document: FbxDocument): { roots: FbxObject[]; below: Map<FbxObject, FbxObject[]> } {
  const nodes = document.all('Model');
  checkNodeCount(nodes.length, { file: document.source.path });
  const parents = new Map<FbxObject, FbxObject>();
  const below = new Map<FbxObject, FbxObject[]>();
  for (const parent of nodes) {
    const own = [...new Set(inputsOf(parent, 'Model'))].filter((node) => {
      if (parents.has(node)) document.dropped('further parents of nodes', node.record, 'Make real copies of them.');
      return !parents.has(node);
    });
    for (const node of own) parents.set(node, parent);
    below.set(parent, own);
  }
  const roots = nodes.filter((node) => !parents.has(node));
  const reached = new Set(roots);
  for (const node of reached) for (const next of below.get(node) ?? []) reached.add(next);
  const stray = nodes.find((node) => !reached.has(node));
  if (stray) refuseCycle(document, stray, parents);
  return { roots, below };
}

function reportUnplaced(document: FbxDocument): void {
  const used = new Set(document.all('Model').flatMap(geometriesOf));
  const unused = document.all('Geometry').find((geometry) => isMesh(geometry) && !used.has(geometry));
  if (unused) document.dropped('geometries that no node places', unused.record);
}

/** Every geometry that the scene shows, parents first. `base` is the matrix of the scene itself. */
export function listPlacements(document: FbxDocument, base: Matrix4): Placement[] {
  const { roots, below } = readTree(document);
  const placements: Placement[] = [];
  const pending = roots.map((node): Visit => ({ node, parent: rootFrame(base), parentIsHidden: false })).reverse();
  for (let visit = pending.pop(); visit; visit = pending.pop()) {
    const { node } = visit;
    const geometries = geometriesOf(node);
    let next = below.get(node) ?? [];
    // A broken light or camera does no harm.
    if (geometries.length === 0 && next.length === 0) continue;
    const properties = document.properties(node);
    const frame = childFrame(visit.parent, properties);
    const hidden = isHidden(document, visit);
    for (const geometry of geometries) {
      if (hidden) document.dropped('hidden meshes', node.record, 'Show them before exporting if they matter.');
      else placements.push({ node, geometry, matrix: geometryMatrix(frame, properties) });
    }
    checkPlacementCount(placements.length, { file: document.source.path });
    if (node.subtype === 'LodGroup' && next.length > 1) {
      document.dropped('lower levels of detail', node.record, undefined, 'info');
      next = next.slice(0, 1);
    }
    for (const one of next.toReversed()) pending.push({ node: one, parent: frame, parentIsHidden: hidden });
  }
  reportUnplaced(document);
  return placements;
}

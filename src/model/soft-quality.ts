import { tetQuality } from '../geometry/tet/quality.js';
import { TET_FACES, tetVolume } from '../geometry/tet/tet-mesh.js';
import { firstOfEach, rotateEach } from '../geometry/tuples.js';
import { cross, dot, norm, subtract, vectorAt } from '../geometry/vector.js';
import type { SoftBody } from './deformable.js';
import { nodesPerElement, triangleArea } from './soft-geometry.js';

type Elements = Pick<SoftBody, 'type' | 'nodes' | 'elements'>;

/** An element's thickness by its length, below which single precision cannot tell it from none. */
const FLATNESS = 1e-8;

export function isFlatElement(body: Elements, element: number): boolean {
  const { nodes, elements } = body;
  const width = nodesPerElement(body);
  const first = 3 * elements[width * element];
  let squares = 0;
  for (let corner = 1; corner < width; corner++) {
    const node = 3 * elements[width * element + corner];
    for (let axis = 0; axis < 3; axis++) squares += (nodes[node + axis] - nodes[first + axis]) ** 2;
  }
  const size = width === 4 ? Math.abs(tetVolume(body, element)) / Math.sqrt(squares) : triangleArea(body, element);
  return !(size > FLATNESS * squares);
}

/** In degrees: the extreme dihedral angles of tetrahedra, or the extreme corners of triangles. */
export function angleRange(body: Elements): [least: number, most: number] {
  if (body.type === 'volume') {
    const { minDihedral, maxDihedral } = tetQuality(body);
    return [minDihedral, maxDihedral];
  }
  const { nodes, elements } = body;
  let [least, most] = [Math.PI, 0];
  for (let corner = 0; corner < elements.length; corner++) {
    const [start, apex] = [corner - (corner % 3), vectorAt(nodes, elements[corner])];
    const a = subtract(vectorAt(nodes, elements[start + ((corner + 1) % 3)]), apex);
    const b = subtract(vectorAt(nodes, elements[start + ((corner + 2) % 3)]), apex);
    const angle = Math.atan2(norm(cross(a, b)), dot(a, b));
    least = Math.min(least, angle);
    most = Math.max(most, angle);
  }
  return [(least * 180) / Math.PI, (most * 180) / Math.PI];
}

/** The elements that are flat or inside out, or that lie on the same side of a face as a neighbour. */
export function invertedElements(body: Elements): number[] {
  const { elements } = body;
  const all = [...new Uint32Array(elements.length / nodesPerElement(body)).keys()];
  if (body.type === 'surface') return all.filter((triangle) => isFlatElement(body, triangle));
  const faces = new Uint32Array(3 * elements.length).map((_, at) => {
    const face = Math.floor(at / 3);
    return elements[(face & ~3) + TET_FACES[face & 3][at % 3]];
  });
  const firsts = firstOfEach(rotateEach(faces), 3);
  const isFolded = (tet: number): boolean => TET_FACES.some((_, side) => firsts[4 * tet + side] !== 4 * tet + side);
  return all.filter((tet) => isFolded(tet) || tetVolume(body, tet) < 0 || isFlatElement(body, tet));
}

import { identityPose } from '../../../geometry/pose.js';
import { tetVolume } from '../../../geometry/tet/tet-mesh.js';
import { weldMesh } from '../../../geometry/weld.js';
import { DEFAULT_SOFT_MATERIAL, type SoftBody } from '../../../model/deformable.js';
import type { Mesh } from '../../../model/mesh.js';
import { elementVolumes, lumpedMasses, surfaceTriangles, triangleArea } from '../../../model/soft-geometry.js';
import type { Diagnostics } from '../../../support/diagnostics.js';
import { describe, refuse } from '../mechanism/references.js';
import type { Flex, Spec } from '../spec.js';
import { locationOf, numbers } from '../values.js';
import { flipped } from './defaults.js';
import type { Lattice } from './lattices.js';
import { indexRows } from './pins.js';
import { readProperties } from './properties.js';

/** Masses that agree with a density this well were made from it. Nodes are in single precision. */
const SAME_MASS = 1e-4;

/** The elements and texture coordinates that the flex lists itself, over these points. */
export function listedLattice(flex: Spec, dim: 2 | 3, points: ArrayLike<number>): Lattice {
  if (points.length % 3 !== 0) refuse(flex, `has ${points.length} coordinates`, 'Give x, y and z for each point.');
  const corners = (count: number): number[] => new Array<number>(dim + 1).fill(count);
  const texcoord = numbers(flex, 'texcoord');
  const elemtexcoord =
    numbers(flex, 'elemtexcoord') && texcoord && indexRows(flex, 'elemtexcoord', corners(texcoord.length >> 1));
  return { dim, points, elements: indexRows(flex, 'element', corners(points.length / 3)), texcoord, elemtexcoord };
}

export function checkTexcoords(flex: Spec, { points, elements, texcoord, elemtexcoord }: Lattice): void {
  if (!texcoord) return;
  if (elemtexcoord ? elemtexcoord.length === elements.length : 3 * texcoord.length === 2 * points.length) return;
  refuse(flex, 'has too many or too few texture coordinates', 'Give two for each point, or an index for each corner.');
}

/** Which corner of the lattice each corner of the soft body is: tetrahedra are turned, and flat elements dropped. */
function soundCorners(flex: Spec, nodes: Float32Array, lattice: Lattice, diagnostics: Diagnostics): Uint32Array {
  const mesh = { nodes, elements: Uint32Array.from(lattice.elements) };
  const width = lattice.dim + 1;
  const corners = new Uint32Array(mesh.elements.length);
  let count = 0;
  for (let first = 0; first < corners.length; first += width) {
    const size = (width === 4 ? tetVolume : triangleArea)(mesh, first / width);
    if (size === 0) continue;
    for (let corner = 0; corner < width; corner++)
      corners[count++] = first + (size < 0 && corner < 2 ? 1 - corner : corner);
  }
  if (count === 0)
    refuse(
      flex,
      `has no elements with ${width === 4 ? 'a volume' : 'an area'}`,
      'Check its count, points and elements.',
    );
  if (count < corners.length) {
    const message = `${(corners.length - count) / width} elements of ${describe(flex)} are flat, and are left out`;
    diagnostics.warn('mesh-repaired', message, flex);
  }
  return corners.subarray(0, count);
}

/** The surface, with the flex's texture coordinates. */
function texturedSurface(soft: SoftBody, texcoord: ArrayLike<number>, ofCorner: Uint32Array): Mesh {
  const indices = surfaceTriangles(soft);
  const ofNode = new Uint32Array(soft.nodes.length / 3);
  soft.elements.forEach((node, corner) => (ofNode[node] = ofCorner[corner]));
  const uvs = {
    values: flipped(texcoord),
    indices: soft.type === 'surface' ? ofCorner : indices.map((node) => ofNode[node]),
  };
  return { ...weldMesh({ positions: soft.nodes, indices, uvs }), name: soft.name, parts: [] };
}

/** Without masses or pins. */
export function makeSoftBody(flex: Spec, lattice: Lattice, diagnostics: Diagnostics): Flex['soft'] {
  const { dim, points, elements, texcoord, elemtexcoord = elements } = lattice;
  const nodes = Float32Array.from(points);
  if (!nodes.every(Number.isFinite)) refuse(flex, 'has a point that is too far away', 'Check its scale and spacing.');
  const corners = soundCorners(flex, nodes, lattice, diagnostics);
  const soft: Flex['soft'] = {
    name: flex.name,
    source: locationOf(flex),
    body: null,
    pose: identityPose(),
    type: dim === 3 ? 'volume' : 'surface',
    nodes,
    elements: corners.map((corner) => elements[corner]),
    pinned: new Uint32Array(),
    ...readProperties(flex, dim, diagnostics),
  };
  if (texcoord)
    soft.visual = texturedSurface(
      soft,
      texcoord,
      corners.map((corner) => elemtexcoord[corner]),
    );
  return soft;
}

const sum = (values: Iterable<number>): number => [...values].reduce((total, value) => total + value, 0);

/** Sets the density, and the masses too unless they follow from it. `given` is zero for a node that has no body. */
export function weigh(soft: SoftBody, given: Float64Array, diagnostics: Diagnostics): void {
  const shares = lumpedMasses({ ...soft, material: { ...soft.material, density: 1 } });
  const known = Array.from(given.keys()).filter((node) => given[node] > 0);
  if (known.length === 0) {
    soft.material.density = DEFAULT_SOFT_MATERIAL.density;
    const message = `no node of flex "${soft.name}" has a mass of its own, so its density is ${soft.material.density} kg/m³`;
    diagnostics.info('mass-invented', message, soft.source);
    return;
  }
  const total = sum(known.map((node) => given[node]));
  const density = total / sum(known.map((node) => shares[node]));
  if (known.every((node) => Math.abs(density * shares[node] - given[node]) <= SAME_MASS * given[node])) {
    soft.material.density = density;
    return;
  }
  const masses = given.map((mass) => mass || total / known.length);
  soft.masses = Float32Array.from(masses);
  soft.material.density = sum(masses) / sum(elementVolumes(soft));
}

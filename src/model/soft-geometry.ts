// What follows from a soft body's nodes, elements and material.
import { boundaryFaces, tetVolume } from '../geometry/tet/tet-mesh.js';
import { cross, norm, subtract, vectorAt } from '../geometry/vector.js';
import { DEFAULT_THICKNESS, type SoftBody, type SoftMaterial } from './deformable.js';

export const nodesPerElement = ({ type }: Pick<SoftBody, 'type'>): 3 | 4 => (type === 'volume' ? 4 : 3);

/** Three nodes per triangle, facing outwards. */
export const surfaceTriangles = (body: SoftBody): Uint32Array =>
  body.type === 'volume' ? boundaryFaces(body) : body.elements;

export function triangleArea({ nodes, elements }: Pick<SoftBody, 'nodes' | 'elements'>, triangle: number): number {
  const [a, b, c] = [0, 1, 2].map((corner) => vectorAt(nodes, elements[3 * triangle + corner]));
  return norm(cross(subtract(b, a), subtract(c, a))) / 2;
}

/** A triangle's is its area times the sheet's thickness. */
export function elementVolumes(body: SoftBody): Float64Array {
  const thickness = body.material.thickness ?? DEFAULT_THICKNESS;
  return new Float64Array(body.elements.length / nodesPerElement(body)).map((_, element) =>
    body.type === 'volume' ? Math.abs(tetVolume(body, element)) : triangleArea(body, element) * thickness,
  );
}

/** The mass of each node: the body's own, or else equal shares of the elements that it is in. */
export function lumpedMasses(body: SoftBody): Float64Array {
  if (body.masses) return Float64Array.from(body.masses);
  const width = nodesPerElement(body);
  const volumes = elementVolumes(body);
  const masses = new Float64Array(body.nodes.length / 3);
  body.elements.forEach((node, corner) => {
    masses[node] += (body.material.density * volumes[Math.floor(corner / width)]) / width;
  });
  return masses;
}

export const softMass = (body: SoftBody): number => lumpedMasses(body).reduce((sum, mass) => sum + mass, 0);

/** The body with another total mass, shared out as before. */
export function withSoftMass(body: SoftBody, mass: number): SoftBody {
  const density = mass / elementVolumes(body).reduce((sum, volume) => sum + volume, 0);
  const factor = body.masses ? mass / softMass(body) : 1;
  const masses = body.masses?.map((own) => own * factor);
  return { ...body, material: { ...body.material, density }, ...(masses && { masses }) };
}

export function lameParameters({ youngsModulus, poissonsRatio }: SoftMaterial): { mu: number; lambda: number } {
  const mu = youngsModulus / (2 * (1 + poissonsRatio));
  return { mu, lambda: (2 * mu * poissonsRatio) / (1 - 2 * poissonsRatio) };
}

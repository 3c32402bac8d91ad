// The critical step of central differences on linear elements with lumped masses (Belytschko, Liu and Moran,
// "Nonlinear Finite Elements for Continua and Structures", 6.6).
import { largestEigenvalue } from '../geometry/lanczos.js';
import { cross, dot, normalize, scale, subtract, vectorAt } from '../geometry/vector.js';
import type { SoftBody } from './deformable.js';
import { elementVolumes, lameParameters, lumpedMasses, nodesPerElement } from './soft-geometry.js';
import { isFlatElement } from './soft-quality.js';

/**
 * Per element, three vectors: the gradients of the shape functions of all nodes but the first.
 * A triangle has its unit normal in place of the third. A flat element has zeros.
 */
function shapeGradients(body: SoftBody): Float64Array {
  const { nodes, elements } = body;
  const width = nodesPerElement(body);
  const gradients = new Float64Array((9 * elements.length) / width);
  for (let element = 0; element < elements.length / width; element++) {
    if (isFlatElement(body, element)) continue;
    const origin = vectorAt(nodes, elements[width * element]);
    const a = subtract(vectorAt(nodes, elements[width * element + 1]), origin);
    const b = subtract(vectorAt(nodes, elements[width * element + 2]), origin);
    const c = width === 4 ? subtract(vectorAt(nodes, elements[width * element + 3]), origin) : normalize(cross(a, b));
    const inverse = 1 / dot(cross(a, b), c);
    gradients.set(scale(cross(b, c), inverse), 9 * element);
    gradients.set(scale(cross(c, a), inverse), 9 * element + 3);
    gradients.set(scale(cross(a, b), inverse), 9 * element + 6);
  }
  return gradients;
}

/** Gives the product of the stiffness matrix with displacements, added to `forces`. A sheet is in plane stress. */
function stiffnessOf(body: SoftBody): (moves: Float64Array, forces: Float64Array) => void {
  const { elements, material } = body;
  const [width, gradients, volumes] = [nodesPerElement(body), shapeGradients(body), elementVolumes(body)];
  const { mu, lambda: solid } = lameParameters(material);
  const lambda = width === 4 ? solid : (2 * mu * material.poissonsRatio) / (1 - material.poissonsRatio);
  return (moves, forces) => {
    for (let element = 0; element < volumes.length; element++) {
      const first = 3 * elements[width * element];
      // The strain, with the shears doubled.
      let xx = 0, yy = 0, zz = 0, xy = 0, xz = 0, yz = 0; // prettier-ignore
      for (let corner = 1, at = 9 * element; corner < width; corner++, at += 3) {
        const node = 3 * elements[width * element + corner];
        let x = moves[node] - moves[first];
        let y = moves[node + 1] - moves[first + 1];
        let z = moves[node + 2] - moves[first + 2];
        if (width === 3) {
          const normal = 9 * element + 6;
          const across = x * gradients[normal] + y * gradients[normal + 1] + z * gradients[normal + 2];
          x -= across * gradients[normal];
          y -= across * gradients[normal + 1];
          z -= across * gradients[normal + 2];
        }
        xx += x * gradients[at];
        yy += y * gradients[at + 1];
        zz += z * gradients[at + 2];
        xy += x * gradients[at + 1] + y * gradients[at];
        xz += x * gradients[at + 2] + z * gradients[at];
        yz += y * gradients[at + 2] + z * gradients[at + 1];
      }
      const shear = mu * volumes[element];
      const pressure = lambda * volumes[element] * (xx + yy + zz);
      for (let corner = 1, at = 9 * element; corner < width; corner++, at += 3) {
        const node = 3 * elements[width * element + corner];
        const x = gradients[at];
        const y = gradients[at + 1];
        const z = gradients[at + 2];
        const alongX = pressure * x + shear * (2 * xx * x + xy * y + xz * z);
        const alongY = pressure * y + shear * (xy * x + 2 * yy * y + yz * z);
        const alongZ = pressure * z + shear * (xz * x + yz * y + 2 * zz * z);
        forces[node] += alongX;
        forces[node + 1] += alongY;
        forces[node + 2] += alongZ;
        forces[first] -= alongX;
        forces[first + 1] -= alongY;
        forces[first + 2] -= alongZ;
      }
    }
  };
}

/**
 * The longest step, in seconds, at which an explicit solver keeps small vibrations about the rest shape from growing.
 * Infinite if nothing is elastic, and zero for a solid that is incompressible.
 */
export function stableTimeStep(body: SoftBody): number {
  const { youngsModulus, poissonsRatio, damping } = body.material;
  if (youngsModulus === 0) return Infinity;
  if (poissonsRatio <= -1 || (body.type === 'volume' && poissonsRatio >= 0.5)) return 0;
  const weights = lumpedMasses(body).map((mass) => (mass > 0 ? mass ** -0.5 : 0));
  for (const node of body.pinned) weights[node] = 0;

  const stiffness = stiffnessOf(body);
  const moves = new Float64Array(body.nodes.length);
  const squared = largestEigenvalue(moves.length, (vector, product) => {
    for (let at = 0; at < moves.length; at++) moves[at] = vector[at] * weights[Math.floor(at / 3)];
    stiffness(moves, product.fill(0));
    for (let at = 0; at < moves.length; at++) product[at] *= weights[Math.floor(at / 3)];
  });
  const frequency = Math.sqrt(squared);
  const ratio = (damping * frequency) / 2;
  return 2 / (frequency * (Math.hypot(1, ratio) + ratio));
}

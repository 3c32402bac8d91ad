import { Euler, Matrix3, Matrix4, Vector3 } from 'three';
import { range } from './lists.js';
import { trianglesOf } from './shapes.js';

/** The centre and inertia tensor of `mass` spread evenly through the parts, summed over tetrahedra (Tonon, 2004). */
export function massProperties(parts, mass) {
  const tetrahedra = trianglesOf(parts).map((corners) => {
    const [a, b, c] = corners.map(({ position }) => position);
    return {
      volume: a.dot(b.clone().cross(c)) / 6,
      points: [a, b, c, a.clone().add(b).add(c)].map((point) => [...point]),
    };
  });
  const total = (term) => tetrahedra.reduce((sum, { volume, points }) => sum + volume * term(points), 0);
  const mean = (term) => total(term) / total(() => 1);
  const centre = range(3).map((i) => mean((points) => points[3][i] / 4));
  const covariance = (i, j) =>
    mean((points) => points.reduce((sum, point) => sum + point[i] * point[j], 0) / 20) - centre[i] * centre[j];
  const trace = covariance(0, 0) + covariance(1, 1) + covariance(2, 2);
  const entries = range(3).flatMap((i) => range(3).map((j) => mass * ((i === j ? trace : 0) - covariance(i, j))));
  return { centre, tensor: new Matrix3(...entries) };
}

/** Turns the tensor onto its principal axes by Jacobi's method, and returns their roll, pitch and yaw. */
export function diagonalize(tensor) {
  const axes = new Matrix3();
  for (const step of range(30)) {
    const [p, q] = [step % 3, (step + 1) % 3];
    const { elements } = tensor;
    if (Math.abs(elements[p * 3 + q]) < 1e-12) continue;
    const angle = Math.atan((2 * elements[p * 3 + q]) / (elements[p * 4] - elements[q * 4])) / 2;
    const axis = new Vector3().setComponent((step + 2) % 3, 1);
    const turn = new Matrix3().setFromMatrix4(new Matrix4().makeRotationAxis(axis, angle));
    tensor.multiply(turn).premultiply(turn.clone().transpose());
    axes.multiply(turn);
  }
  return new Euler().setFromRotationMatrix(new Matrix4().setFromMatrix3(axes), 'ZYX').toArray().slice(0, 3);
}

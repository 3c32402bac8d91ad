/** The value of `attribute` (the positions by default) at each triangle corner. */
export function atCorners(mesh, attribute?) {
  const { values, indices = mesh.indices } = attribute ? mesh[attribute] : { values: mesh.positions };
  const width = attribute === 'uvs' ? 2 : 3;
  return Array.from(indices, (index) =>
    Array.from(values.subarray(index * width, (index + 1) * width), (value) => value + 0),
  );
}

/** The normal of each triangle, with its area as length. */
export function areaVectors(mesh) {
  const corners = atCorners(mesh);
  return Array.from({ length: corners.length / 3 }, (_, triangle) => {
    const [a, b, c] = corners.slice(triangle * 3, triangle * 3 + 3);
    const [u, v] = [b, c].map((point) => point.map((value, axis) => value - a[axis]));
    return [0, 1, 2].map((i) => (u[(i + 1) % 3] * v[(i + 2) % 3] - u[(i + 2) % 3] * v[(i + 1) % 3]) / 2 + 0);
  });
}

export const area = (mesh) => areaVectors(mesh).reduce((sum, vector) => sum + Math.hypot(...vector), 0);

/** Positive when the faces point outward. */
export function volume(mesh) {
  const corners = atCorners(mesh);
  const cone = (vector, triangle) =>
    vector.reduce((sum, value, axis) => sum + value * corners[triangle * 3][axis], 0) / 3;
  return areaVectors(mesh).reduce((sum, vector, triangle) => sum + cone(vector, triangle), 0);
}

/** The corner of the unit cube at the origin, whose volume is 1/6. */
export const tetrahedron = () => ({
  positions: Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1),
  indices: Uint32Array.of(0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3),
});

/** Nested arrays of numbers, rounded so that `toEqual` overlooks 32-bit storage. */
export const rounded = (value) =>
  typeof value === 'number' ? Math.round(value * 1e4) / 1e4 + 0 : Array.from(value, rounded);

import { describe, expect, it } from 'vitest';
import { concatenateMeshes } from '../../src/geometry/concatenate.js';
import { combineMasses } from '../../src/geometry/inertia.js';
import { sheetMass, weighMesh } from '../../src/geometry/solid/weigh.js';
import { boxMesh } from '../../src/geometry/tessellate.js';
import { weldMesh } from '../../src/geometry/weld.js';
import { expectClose } from '../helpers.js';

const ONE = [1, 1, 1];
const meshOf = (triangles) =>
  weldMesh({
    positions: Float32Array.from(triangles.flat(2)),
    indices: Uint32Array.from({ length: triangles.length * 3 }, (_, at) => at),
  });

/** As a list of triangles, each of three points. */
function box(size, centre = [0, 0, 0]) {
  const { positions, indices } = boxMesh(size);
  const point = (at) => centre.map((value, axis) => value + positions[indices[at] * 3 + axis]);
  return Array.from({ length: indices.length / 3 }, (_, at) => [0, 1, 2].map((corner) => point(at * 3 + corner)));
}
const reversed = (triangles) => triangles.map((corners) => corners.toReversed());

function block([x, y, z], centerOfMass = [0, 0, 0], density = 1) {
  const mass = density * x * y * z;
  const moments = [y * y + z * z, x * x + z * z, x * x + y * y].map((sum) => (sum * mass) / 12);
  return { mass, centerOfMass, inertia: [...moments, 0, 0, 0] };
}

function expectWeight(weight, method, wanted, digits = 9) {
  const numbers = ({ mass, centerOfMass, inertia }) => [mass, ...centerOfMass, ...inertia];
  expect(weight.method).toBe(method);
  expectClose(numbers(weight.solid), numbers(wanted), digits);
}

describe('a closed mesh', () => {
  const hollow = [...box([4, 4, 4]), ...reversed(box([2, 2, 2], [0.5, 0, 0])), ...box(ONE, [0.5, 0, 0])];
  const parts = [block([4, 4, 4]), block([2, 2, 2], [0.5, 0, 0], -1), block(ONE, [0.5, 0, 0])];

  it.each([
    ['outwards', hollow],
    ['inside out', reversed(hollow)],
  ])('keeps a cavity and what lies in it, wound %s', (_, triangles) => {
    expectWeight(weighMesh(meshOf(triangles), ONE), 'exact', combineMasses(parts));
  });

  it('adds an inside-out solid that lies beside the others', () => {
    const mesh = meshOf([...hollow, ...reversed(box([1, 2, 3], [9, 0, 0]))]);
    expectWeight(weighMesh(mesh, ONE), 'exact', combineMasses([...parts, block([1, 2, 3], [9, 0, 0])]));
  });

  it('adds an inside-out solid that is within the bounds of another, but not in it', () => {
    const [a, b, c, d] = [
      [0, 0, 0],
      [6, 0, 0],
      [0, 6, 0],
      [0, 0, 6],
    ];
    const mesh = meshOf([[a, c, b], [a, b, d], [a, d, c], [b, c, d], ...reversed(box(ONE, [5, 5, 5]))]);
    expect(weighMesh(mesh, ONE).solid.mass).toBeCloseTo(36 + 1, 9);
  });

  it('may be mirrored, stretched and far away', () => {
    const weight = weighMesh(meshOf(box([1, 2, 3], [50_000, 0, -70_000])), [-2, 1, 0.5]);
    expectWeight(weight, 'exact', block([2, 2, 1.5], [-100_000, 0, -35_000]));
  });

  it('may have faces that are wound against the rest', () => {
    const triangles = box([1, 2, 3]);
    const mesh = meshOf([...reversed(triangles.slice(0, 5)), ...triangles.slice(5)]);
    expectWeight(weighMesh(mesh, ONE), 'exact', block([1, 2, 3]));
  });

  it('may have vertices that agree only to rounding', () => {
    const shaken = box([1, 2, 3]).map((corners, at) => corners.map((point) => point.map((value) => value + at * 2e-7)));
    expectWeight(weighMesh(meshOf(shaken), ONE), 'exact', block([1, 2, 3]), 4);
  });

  it('may have T-junctions on every edge', () => {
    const split = box([1, 2, 3]).flatMap((corners, at) => {
      const between = (a, b) => a.map((value, axis) => value + ((b[axis] - value) * (at + 1)) / 16);
      const [a, b, c] = corners;
      const [p, q, r] = [between(a, b), between(b, c), between(c, a)];
      return [
        [a, p, r],
        [p, b, q],
        [q, c, r],
        [p, q, r],
      ];
    });
    expectWeight(weighMesh(meshOf(split), ONE), 'exact', block([1, 2, 3]));
  });

  it('may come in pieces', () => {
    const pieces = box([1, 2, 3]).map((corners) => meshOf([corners]));
    expectWeight(weighMesh(concatenateMeshes(pieces), ONE), 'exact', block([1, 2, 3]));
  });
});

describe('an open mesh', () => {
  const withoutEnds = (triangles) => triangles.filter(([a, b, c]) => a[2] !== b[2] || a[2] !== c[2]);

  it('is weighed with its holes capped, so that a pipe stays hollow', () => {
    const pipe = meshOf(withoutEnds([...box([2, 2, 8]), ...reversed(box([1, 1, 8]))]));
    const weight = weighMesh(pipe, ONE);
    expect(weight.holes).toBe(4);
    expectWeight(weight, 'capped', combineMasses([block([2, 2, 8]), block([1, 1, 8], [0, 0, 0], -1)]));
  });

  it('is weighed as its hull if the caps enclose nothing', () => {
    const plates = box([1, 2, 3]).filter((corners) => withoutEnds([corners]).length === 0);
    expectWeight(weighMesh(meshOf(plates), ONE), 'hull', block([1, 2, 3]));
  });

  it('is weighed as its hull if most of its surface would be caps', () => {
    expectWeight(weighMesh(meshOf(withoutEnds(box([8, 8, 1]))), ONE), 'hull', block([8, 8, 1]));
  });

  it('has only the inertia of a sheet if it is flat', () => {
    const sheet = meshOf(box([2, 3, 2]).filter((corners) => corners.every((point) => point[2] === 1)));
    expect(weighMesh(sheet, ONE).solid).toBeUndefined();
    const { mass, centerOfMass, inertia } = sheetMass(sheet, ONE);
    expectClose([mass, ...centerOfMass, ...inertia], [6, 0, 0, 1, 4.5, 2, 6.5, 0, 0, 0]);
  });
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { weldMesh, weldValues } from '../../src/geometry/weld.js';
import { atCorners, tetrahedron } from './surface.js';

test('welding agrees with a set of strings, in order of first use', () => {
  const tuples = fc.array(fc.array(fc.constantFrom(0, -0, 1, -1, 0.5, 2 ** -140), { minLength: 3, maxLength: 3 }), {
    minLength: 1,
    size: 'large',
  });
  fc.assert(
    fc.property(
      tuples,
      fc.constantFrom(2, 3),
      fc.option(fc.array(fc.nat(), { size: 'large' })),
      (pool, width, picks) => {
        const cut = pool.map((tuple) => tuple.slice(0, width));
        const indices = picks ? Uint32Array.from(picks, (pick) => pick % pool.length) : undefined;
        const used = (indices ? Array.from(indices, (index) => cut[index]) : cut).map(String);
        const distinct = [...new Set(used)];
        const welded = weldValues(Float32Array.from([9, ...cut.flat()]).subarray(1), width, indices);
        expect(welded.values.join()).toBe(distinct.join());
        expect([...welded.indices]).toEqual(used.map((key) => distinct.indexOf(key)));
      },
    ),
  );
});

test('an attribute keeps indices only if the corners of a position disagree', () => {
  const mesh = tetrahedron();
  const colors = {
    values: Float32Array.from(atCorners(mesh).flat()),
    indices: mesh.indices.map((_, corner) => corner),
  };
  const uvs = { values: Float32Array.of(0, 0, 1, 1, 0, 0), indices: mesh.indices.map((_, corner) => corner % 3) };
  const source = { ...mesh, colors, uvs };
  const welded = weldMesh(source);
  expect(welded.colors).toEqual({ values: welded.positions });
  expect([...welded.uvs.values]).toEqual([0, 0, 1, 1]);
  for (const name of [undefined, 'colors', 'uvs']) expect(atCorners(welded, name)).toEqual(atCorners(source, name));
});

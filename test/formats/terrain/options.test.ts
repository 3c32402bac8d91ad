import { describe, expect, it } from 'vitest';
import { fillGaps } from '../../../src/geometry/fill-gaps.js';
import { codes, errorsOf, readUrdf, link, robot } from '../../helpers.js';
import { npy, readGrid } from './helpers.js';

const GRID = '1,2,3\n5,7,9\n';

describe('options', () => {
  it.each([
    [
      { firstRow: 'north', spacing: [1, 3] },
      [
        [5, 7, 9],
        [1, 2, 3],
      ],
      [2, 3],
    ],
    [
      { firstRow: 'west', spacing: [1, 3] },
      [
        [1, 5],
        [2, 7],
        [3, 9],
      ],
      [1, 6],
    ],
    [
      { halfExtents: [4, 1], heightRange: [-1, 3] },
      [
        [-1, -0.5, 0],
        [1, 2, 3],
      ],
      [8, 2],
    ],
    [
      { horizontal_scale: 1, vertical_scale: -2 },
      [
        [-2, -4, -6],
        [-10, -14, -18],
      ],
      [2, 1],
    ],
    [
      { spacing: 1, noData: 9, fill: 'lowest', heightRange: [0, 6] },
      [
        [0, 1, 2],
        [4, 6, 0],
      ],
      [2, 1],
    ],
  ])('%j', async (terrain, z, size) => {
    const read = await readGrid('a.csv', GRID, terrain);
    expect(read).toMatchObject({ z, size, warnings: [] });
    expect([Math.min(...read.shape.geometry.heights), Math.max(...read.shape.geometry.heights)]).toEqual([0, 1]);
  });

  it('a stride moves no height', async () => {
    const { z, size, shape } = await readGrid('a.csv', '1,0,2,0\n0,0,0,0\n3,0,4,0\n', { spacing: 1, stride: 2 });
    expect([z, size, shape.pose.position]).toEqual([
      [
        [1, 2],
        [3, 4],
      ],
      [2, 2],
      [-0.5, 0, 0],
    ]);
  });

  it('a grid that is too large is refused with the stride that fits', async () => {
    const bytes = npy("'|u1'", '(2500, 2001)', new Uint8Array(2500 * 2001));
    expect(await errorsOf(readGrid('a.npy', bytes))).toMatchObject([
      { code: 'limit-exceeded', hint: expect.stringMatching(/stride 2/) },
    ]);
  });

  it('slight relief high up keeps its precision', async () => {
    const { z, shape } = await readGrid('a.csv', '4000,4000.0001\n4000.0003,4000.001\n');
    expect([z[1][0], shape.geometry.range[0]]).toEqual([4000.0003, 0]);
  });

  it.each([
    [{ spacing: 1, halfExtents: 1 }, 'invalid-option'],
    [{ heightScale: 1, heightRange: [0, 1] }, 'invalid-option'],
    [{ heightRange: [1, 0] }, 'invalid-option'],
    [{ spacing: 0 }, 'invalid-option'],
    [{ stride: 2 }, 'terrain-invalid'],
    [{ noData: 7, fill: 'refuse' }, 'terrain-gaps'],
  ])('%j is refused', async (terrain, code) => {
    expect(codes(await errorsOf(readGrid('a.csv', GRID, terrain)))).toEqual([code]);
  });

  it('those without effect are named', async () => {
    const { warnings } = await readGrid(
      'a.csv',
      '1,1\n1,1',
      { spacing: 1, heightRange: [0, 1] },
      { unit: 'mm', upAxis: 'y' },
    );
    expect(warnings).toEqual([/unit/, /upAxis/, /flat/].map((text) => expect.stringMatching(text)));
    const { diagnostics } = await readUrdf(robot(link('a')), {}, { terrain: { spacing: 1 } });
    expect(codes(diagnostics)).toEqual(['option-unused']);
  });
});

it('a hole in a slope is filled with the slope', () => {
  const [rows, columns] = [70, 90];
  const plane = new Float64Array(rows * columns).map((_, at) => (at % columns) - 0.5 * Math.floor(at / columns));
  const isHole = (at) => Math.hypot((at % columns) - 41, Math.floor(at / columns) - 33) < 25;
  const values = plane.map((z, at) => (isHole(at) ? NaN : z));
  fillGaps(values, rows, columns);
  // The rim spans 56.
  expect(Math.max(...values.map((z, at) => Math.abs(z - plane[at])))).toBeLessThan(1);
  expect(values.every((z, at) => isHole(at) || z === plane[at])).toBe(true);
});

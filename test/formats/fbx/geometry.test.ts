import { describe, expect, it } from 'vitest';
import { areas, corners, doubles, geometry, integers, layer, readScene, reports } from './build.js';

const TWO_TRIANGLES = [0, 1, ~2, 2, 1, ~3];

async function readShape(parts) {
  const file = await readScene({ shape: geometry(parts) });
  return { mesh: file.meshes[0], reported: reports(file) };
}

describe('FBX geometry', () => {
  it('cuts a concave polygon inside its outline', async () => {
    const vertices = [2, 0, 0, 2, 1, 0, 1, 1, 0, 1, 2, 0, 0, 2, 0, 0, 0, 0];
    const found = areas((await readShape({ vertices, indices: [0, 1, 2, 3, 4, ~5] })).mesh);
    expect(Math.min(...found)).toBeGreaterThanOrEqual(0);
    expect(found.reduce((sum, area) => sum + area)).toBe(3);
  });

  it('reports loose edges, and closes a last polygon that is left open', async () => {
    const { mesh, reported } = await readShape({ indices: [0, ~3, 0, 1, 2] });
    expect(areas(mesh)).toEqual([0.5]);
    expect(reported).toEqual([
      'info: loose edges and points were dropped',
      expect.stringMatching(/^warning: .* closed/),
    ]);
  });

  it.each([
    ['ByPolygonVertex', 'Direct', [0, 1, 2, 3, 4, 5]],
    ['ByPolygonVertex', 'IndexToDirect', [5, 4, 3, 2, 1, 0]],
    ['ByVertice', 'Direct', [0, 1, 2, 2, 1, 3]],
    ['ByVertice', 'IndexToDirect', [5, 4, 3, 3, 4, 2]],
    ['ByPolygon', 'Direct', [0, 0, 0, 1, 1, 1]],
    ['AllSame', 'Direct', [0, 0, 0, 0, 0, 0]],
  ])('maps a layer %s, %s', async (mapping, reference, expected) => {
    const values = doubles(
      'UV',
      [0, 1, 2, 3, 4, 5].flatMap((u) => [u, 0.25]),
    );
    const layers = [layer('UV', mapping, reference, values, integers('UVIndex', [5, 4, 3, 2, 1, 0]))];
    const { mesh, reported } = await readShape({ indices: TWO_TRIANGLES, layers });
    expect([corners(mesh, 'uvs', 2), reported]).toEqual([expected.map((u) => [u, 0.25]), []]);
  });

  it('warns of a layer that points past its values', async () => {
    const uvs = layer('UV', 'ByPolygonVertex', 'IndexToDirect', doubles('UV', [1, 1]), integers('UVIndex', [0, 7, 0]));
    const { mesh, reported } = await readShape({ layers: [uvs] });
    expect(corners(mesh, 'uvs', 2).join(' ')).toBe('1,1 0,0 1,1');
    expect(reported).toEqual(['warning: missing or unusable texture coordinates were replaced']);
  });

  it('normalises normals, and replaces those that are zero', async () => {
    const layers = [layer('Normal', 'ByVertice', 'Direct', doubles('Normals', [0, 3, 4, 0, 0, 0, 0, 0, 2]))];
    const { mesh, reported } = await readShape({ layers });
    expect(corners(mesh, 'normals').join(' ')).toBe('0,0.6,0.8 0,0,1 0,0,1');
    expect(reported).toEqual([expect.stringMatching(/^info: normals/)]);
  });

  it('makes normals from smoothing groups', async () => {
    const layers = [layer('Smoothing', 'ByPolygon', 'Direct', integers('Smoothing', [1, 1]))];
    const vertices = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1];
    const { mesh } = await readShape({ vertices, indices: [0, 1, ~2, 0, 3, ~1], layers });
    expect(corners(mesh, 'normals').slice(0, 3).join(' ')).toBe('0,0.70711,0.70711 0,0.70711,0.70711 0,0,1');
  });

  it('makes vertex colours linear, and reports their opacity', async () => {
    const layers = [layer('Color', 'AllSame', 'Direct', doubles('Colors', [1, 0.5, 0, 0.5]))];
    const { mesh, reported } = await readShape({ layers });
    expect(corners(mesh, 'colors')[2]).toEqual([1, 0.21404, 0]);
    expect(reported).toEqual(['warning: the opacities in vertex colours were dropped']);
  });
});

import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { decodeContainer } from '../../../src/formats/kiln/safetensors.js';
import { writeAsset } from '../../../src/index.js';
import { emptyAsset } from '../../../src/model/asset.js';
import { DEFAULT_SOFT_MATERIAL } from '../../../src/model/deformable.js';
import { errorsOf, folder } from '../../helpers.js';

const QUARTER_ABOUT_Z = [0, 0, Math.SQRT1_2, Math.SQRT1_2];
const soft = (type, elements, more = {}) => ({
  ...{ name: type, type, body: null, pose: { position: [0, 0, 0], rotation: QUARTER_ABOUT_Z } },
  ...{ nodes: Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1), elements: Uint32Array.from(elements) },
  ...{ pinned: new Uint32Array(), material: DEFAULT_SOFT_MATERIAL, ...more },
});

async function tensorsOf(...softBodies) {
  const path = folder()('soft.kiln');
  await writeAsset({ ...emptyAsset('soft'), softBodies }, path);
  const { tensors } = decodeContainer({ path, bytes: readFileSync(path) });
  return Object.fromEntries([...tensors].map(([name, values]) => [name, [...values]]));
}

it('lays soft bodies end to end, with muscles in the frame of the asset', async () => {
  const muscles = { groups: Uint32Array.of(2, 0), directions: Float32Array.of(1, 0, 0, 0, 0, 0) };
  const kiln = await tensorsOf(soft('volume', [0, 1, 2, 3]), soft('surface', [0, 1, 2, 1, 0, 3], { muscles }));
  expect(kiln).toMatchObject({
    soft_particle_start: [0, 4, 8],
    soft_tet_start: [0, 1, 1],
    soft_tri_start: [0, 4, 6],
    soft_edge_start: [0, 6, 11],
    tet_muscle_group: [-1],
    tri_muscle_group: [-1, -1, -1, -1, 2, -1],
  });
  expect(kiln.edge_indices.slice(24, 32)).toEqual([6, 7, 4, 5, 4, -1, 5, 6]);
  expect(kiln.tri_muscle_direction.slice(12, 15)).toEqual([0, 1, 0].map((value) => expect.closeTo(value, 6)));
});

it('refuses an inverted tetrahedron', async () => {
  expect(await errorsOf(tensorsOf(soft('volume', [1, 0, 2, 3])))).toMatchObject([{ code: 'not-representable' }]);
});

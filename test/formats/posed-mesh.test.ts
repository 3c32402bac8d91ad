import { expect, test } from 'vitest';
import { boundsOf } from '../../src/geometry/bounds.js';
import { readAsset, writeAsset } from '../../src/index.js';
import { codes, errorsOf, folder } from '../helpers.js';
import { body, box, made, pose, warnings } from './export-helpers.js';

const RED = { name: 'red', color: [1, 0, 0], opacity: 1 };
const collider = { visible: false, collider: {} };
const ASSET = made({
  bodies: [body('seen', pose([0, 0, 5])), body('felt', pose([4, 0, 0]))],
  shapes: [
    { ...box(RED), body: 'seen' },
    { ...box(), ...collider, body: 'seen', pose: pose([9, 9, 9]) },
    { ...box(), ...collider, body: 'felt' },
  ],
});

test.each(['obj', 'stl'])('%s has the visuals, or the colliders of a link that has none', async (extension) => {
  const { output, diagnostics } = await writeAsset(ASSET, folder()(`out.${extension}`));
  const back = await readAsset(output, { unit: 'm', upAxis: 'z' });
  const { mesh } = back.asset.shapes[0].geometry;
  expect(boundsOf(mesh.positions)).toEqual({ min: [-0.5, -1, -1.5], max: [4.5, 1, 6.5] });
  expect(mesh.parts).toMatchObject(extension === 'obj' ? [{ triangleCount: 12, material: { name: 'red' } }] : []);
  expect(warnings(diagnostics).join().includes('materials and colours of "seen"')).toBe(extension === 'stl');
  expect(back.diagnostics).toEqual([]);
});

test('an asset without shapes is refused', async () => {
  expect(codes(await errorsOf(writeAsset(made({ bodies: [body('a')] }), folder()('out.stl'))))).toEqual(['mesh-empty']);
});

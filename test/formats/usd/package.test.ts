import { readFileSync } from 'node:fs';
import startTinyUsdz from 'tinyusdz/tinyusdz.js';
import { describe, expect, it } from 'vitest';
import { convert, readAsset } from '../../../src/index.js';
import { bitmapToPng } from '../../../src/support/bitmaps.js';
import { ARM, codes, folder } from '../../helpers.js';

/** It is built for browsers, and checks for one while it starts. */
async function openInTinyUsdz(path) {
  const wasmBinary = readFileSync('node_modules/tinyusdz/tinyusdz.wasm');
  Object.assign(globalThis, { window: {} });
  Object.assign(process, { type: 'renderer' });
  const library = await startTinyUsdz({ wasmBinary }).finally(() => {
    delete globalThis.window;
    delete process.type;
  });
  const scene = new library.TinyUSDZLoaderNative();
  expect(scene.loadFromBinary(readFileSync(path), path), scene.error()).toBe(true);
  return scene;
}

describe('.usdz output', () => {
  it('opens in tinyusdz with every mesh and its texture', async () => {
    const { output, files } = await convert(ARM, folder()('arm.usdz'));
    expect(files).toEqual([output]);
    const scene = await openInTinyUsdz(output);

    const { asset } = await readAsset(ARM);
    const wanted = asset.shapes.flatMap(({ geometry }) => (geometry.mesh ? [geometry.mesh.indices.length] : []));
    const found = Array.from({ length: scene.numMeshes() }, (_, i) => scene.getMesh(i).faceVertexIndices.length);
    expect(wanted.length).toBeGreaterThan(10);
    expect(found.sort()).toEqual(wanted.sort());
    const image = scene.getImage(scene.getTexture(0).textureImageId);
    expect(Buffer.from(image.data)).toEqual(readFileSync('fixtures/arm/meshes/visual/label.png'));
  });

  it('has the same bytes under any name', async () => {
    const path = folder();
    await convert(ARM, path('a/arm.usdz'));
    await convert(ARM, path('b/other.USDZ'));
    expect(readFileSync(path('a/arm.usdz')).equals(readFileSync(path('b/other.USDZ')))).toBe(true);
  });

  it('warns of an option that a package cannot follow', async () => {
    const { diagnostics } = await convert('fixtures/urdf/single_link.urdf', folder()('a.usdz'), { meshLayer: 'm.usd' });
    expect(codes(diagnostics)).toContain('option-unused');
  });

  it.each([2, 10])('does not convert a TGA of type %i whose pixels end early', (type) => {
    const header = [0, 0, type, 0, 0, 0, 0, 0, 0, 0, 0, 0, 255, 255, 255, 255, 24, 0];
    expect(bitmapToPng('tga', Uint8Array.of(...header, 255, 1, 2, 3, 4))).toBeUndefined();
  });
});

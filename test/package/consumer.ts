// A user's program. scripts/check-package.js type-checks it against the installed package, and runs it.
import assert from 'node:assert';
import { build, check, convert, mergeFixedJoints, readAsset, SimkilnError, writeAsset } from 'simkiln';
import type { Asset, ConvertOptions, Diagnostic } from 'simkiln';
import { UrdfConverter } from 'simkiln/isaaclab';
import { TiledCamera } from 'simkiln/sensors';
import { createSimulation } from 'simkiln/sim';

const robot = process.argv[2];
const { cached, diagnostics }: { cached: boolean; diagnostics: Diagnostic[] } = await convert(
  robot,
  'library/arm.usda',
);
assert(!cached && diagnostics.every(({ severity }) => severity !== 'error'));

const asset: Asset = (await readAsset(robot)).asset;
assert((await writeAsset(mergeFixedJoints(asset), 'library/arm.kiln')).files.length > 0);
assert((await check(robot)).passed);
assert.equal((await build('arm', { out: 'built', jobs: 1 })).built, 1);
assert.equal(typeof UrdfConverter.create, 'function');

const sim = await createSimulation(robot, { fixBase: true, instances: 2 });
sim.step();
const camera = new TiledCamera(sim.asset, {
  width: 32,
  height: 32,
  cameras: [{ position: [1, 0, 0.3], lookAt: [0, 0, 0.2] }],
  channels: ['depth'],
  workers: 1,
});
const depth: Float32Array = (await camera.render(sim.sceneState())).depth;
assert(depth.length === 2 * 32 * 32 && depth.some((metres) => metres > 0));
sim.dispose();

// @ts-expect-error The types are not `any`.
const wrong: ConvertOptions = { fixBase: 'yes' };
await assert.rejects(convert(robot, 'library', wrong), SimkilnError);

import { expect, test } from 'vitest';
import { SimkilnError } from '../../src/index.js';
import { folder } from '../helpers.js';
import { fuzz } from './campaign.js';
import { judge } from './judge.js';
import { Sandbox } from './sandbox.js';

test('mutants of every format are converted or refused', async () => {
  const { counts, failures } = await fuzz({ seed: 0, cases: 9 });
  expect(failures).toEqual([]);
  // Mutants that all stop at the first check would prove little.
  const total = (key) => Object.values(counts).reduce((sum, count) => sum + count[key], 0);
  expect(total('converted')).toBeGreaterThan(total('cases') / 4);
});

test('a crash, an internal error and a number that is not finite are failures, and a refusal is none', async () => {
  const path = folder({ 'nan.usda': 'float physics:mass = nan', 'free.usda': 'float physics:upperLimit = inf' });
  const kindOf = async (convert, asset = {}) =>
    (await judge({ SimkilnError, convert, readAsset: async () => ({ asset }) }, 'in.urdf', 'out.usda', {})).kind;
  const writes = (name) => () => ({ files: [path(name)], diagnostics: [] });
  const refuses = (code) => () => Promise.reject(new SimkilnError([{ severity: 'error', code, message: 'no' }]));

  expect(await kindOf(() => JSON.parse('{'))).toMatch(/^SyntaxError at JSON.parse/);
  expect(await kindOf(refuses('internal-error'))).toBe('no');
  expect(await kindOf(refuses('mesh-invalid'))).toBeUndefined();
  expect(await kindOf(writes('nan.usda'))).toBe('NaN in physics:mass of .usda output');
  expect(await kindOf(writes('free.usda'), { joints: [{ upper: Infinity }] })).toBeUndefined();
  expect(await kindOf(writes('free.usda'), { points: Float32Array.of(0, Infinity) })).toBe('Infinity in asset.points');
});

test('a death and a hang are failures, and the next case still runs', async () => {
  const worker = `process.on('message', (task) => task === 'die' ? process.exit(3) : task === 'hang' || process.send({}));
    process.send({});`;
  const sandbox = new Sandbox({ worker: folder({ 'worker.cjs': worker })('worker.cjs') });
  expect((await sandbox.run('die')).kind).toBe('death (exit 3)');
  expect((await Object.assign(sandbox, { patienceMs: 50 }).run('hang')).kind).toBe('hang');
  expect(await Object.assign(sandbox, { patienceMs: 20_000 }).run('answer')).toEqual({});
  await sandbox.close();
});

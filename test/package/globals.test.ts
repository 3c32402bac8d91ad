import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { ARM, folder } from '../helpers.js';

const address = (path) => JSON.stringify(pathToFileURL(path));
const PROGRAM = `
  const owners = { globalThis, process, env: process.env, console, Math, JSON, Error, Promise, Symbol, Buffer };
  for (const type of [Object, Array, String, Number, Function, Map, BigInt, Uint8Array]) owners[type.name + '.prototype'] = type.prototype;
  function look() {
    const seen = new Map(process.eventNames().map((name) => ['listeners of ' + String(name), process.listenerCount(name)]));
    for (const [name, owner] of Object.entries(owners)) {
      for (const key of Reflect.ownKeys(owner)) seen.set(name + '.' + String(key), Object.getOwnPropertyDescriptor(owner, key).value);
    }
    return seen;
  }
  // Node sets up some of its own globals on first use.
  for (const key of Reflect.ownKeys(globalThis)) if (!/storage/i.test(String(key))) globalThis[key];
  const before = look();
  const { convert } = await import(${address('dist/index.js')});
  await import(${address('dist/isaaclab.js')});
  for (const job of JSON.parse(process.argv[2])) await convert(...job);
  const after = look();
  const changed = [...new Set([...before.keys(), ...after.keys()])].filter(
    (key) => before.has(key) !== after.has(key) || !Object.is(before.get(key), after.get(key)),
  );
  console.log(JSON.stringify(changed));`;

it('importing the library and using every format changes no global', () => {
  const out = folder({ 'program.mjs': PROGRAM });
  const inputs = [
    `fixtures/fbx/${readdirSync('fixtures/fbx').find((name) => name.endsWith('.fbx'))}`,
    'fixtures/mjcf/meshes.xml',
  ];
  const outputs = ['usdz', 'kiln', 'glb', 'xml', 'mjb', 'urdf'].map((extension) => out(`arm.${extension}`));
  const jobs = [
    ...outputs.map((output) => [ARM, output, { bakeColliders: true, lint: true }]),
    ...[...inputs, ...outputs.slice(0, 3)].map((input) => [input, out('again/asset.usda')]),
  ];
  const { stdout, stderr } = spawnSync(process.execPath, [out('program.mjs'), JSON.stringify(jobs)], {
    encoding: 'utf8',
  });
  expect([stderr, stdout]).toEqual(['', '[]\n']);
});

// Runs the program on a few fixtures, and saves the bytecode of all that it compiled for them.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { load, saveBytecode } from '../bin/load.js';

const out = mkdtempSync(join(tmpdir(), 'simkiln-warm-up-'));
const manifest = join(out, 'simkiln.yaml');
const COMMANDS = [
  ['convert', 'fixtures/arm/urdf/arm.urdf', out],
  ['convert', 'fixtures/arm/urdf/arm.urdf', out, '--json'],
  ['build', manifest],
  ['build', manifest],
  ...['walker', 'meshes', 'actuators'].map((name) => ['convert', `fixtures/mjcf/${name}.xml`, out]),
];

const program = load('./main.js');
const { write } = process.stderr;
let printed = '';
process.stdout.write = process.stderr.write = (text) => Boolean((printed += text));
delete process.env.SIMKILN_CACHE_DIR;
delete process.env.SIMKILN_QUEUE;
try {
  writeFileSync(
    manifest,
    `source: ${JSON.stringify(process.cwd())}\nout: .\nassets:\n  - input: 'fixtures/arm/*/arm.urdf'\n    outputs: built.usda`,
  );
  for (const argv of COMMANDS)
    if ((await program.main(argv)) !== 0) throw new Error(`simkiln ${argv.join(' ')} failed:\n${printed}`);
  saveBytecode();
} finally {
  process.stderr.write = write;
  rmSync(out, { recursive: true, force: true });
}

// Installs the package as users do, from its tarball and from its git address, and uses it there.
import assert from 'node:assert';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from './python-env.js';

const ROBOT = 'arm/urdf/arm.urdf';
// Without the variables of the `npm run` that started this.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name)),
);
const run = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });

function tryInstalled(folder, address) {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module", "private": true }');
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', '--allow-git=all', address);
  cpSync(join(ROOT, 'fixtures', 'arm'), join(folder, 'arm'), { recursive: true });
  cpSync(join(ROOT, 'test', 'package', 'consumer.ts'), join(folder, 'consumer.ts'));

  const simkiln = (...args) =>
    JSON.parse(run(folder, join(folder, 'node_modules', '.bin', 'simkiln'), ...args, '--json'));
  const { output } = simkiln('convert', ROBOT, 'command/arm.usda');
  // These need the worker's files, and a package from outside the bundle.
  assert.equal(simkiln('build', 'arm', '--output', '{stem}.mjb').built, 1);
  simkiln('view', ROBOT, '--export', 'arm.html');
  assert(existsSync(join(folder, 'arm.html')));

  const compiler = join(ROOT, 'node_modules', 'typescript', 'bin', 'tsc');
  const types = ['--types', 'node', '--typeRoots', join(ROOT, 'node_modules', '@types')];
  run(
    folder,
    process.execPath,
    compiler,
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    ...types,
    'consumer.ts',
  );
  run(folder, process.execPath, 'consumer.js', ROBOT);
  assert.match(readFileSync(output, 'utf8'), /PhysicsRevoluteJoint/);
  assert.equal(readFileSync(join(folder, 'library', 'arm.usda'), 'utf8'), readFileSync(output, 'utf8'));
  for (const name of ['LICENSE', 'dist/THIRD_PARTY_NOTICES.txt', 'config.schema.json', 'manifest.schema.json']) {
    assert(existsSync(join(folder, 'node_modules', 'simkiln', name)), `the package lacks ${name}`);
  }
}

const scratch = mkdtempSync(join(tmpdir(), 'simkiln-package-'));
try {
  // Packing builds the package anew, which must not happen under the tests of this checkout.
  const clone = join(scratch, 'clone');
  run(scratch, 'git', 'clone', '--quiet', ROOT, clone);
  symlinkSync(join(ROOT, 'node_modules'), join(clone, 'node_modules'));
  const tarball = run(clone, 'npm', 'pack', '--pack-destination', scratch).trim().split('\n').at(-1);
  for (const [name, address] of Object.entries({
    tarball: join(scratch, tarball),
    git: `git+${pathToFileURL(clone)}`,
  })) {
    tryInstalled(join(scratch, name), address);
    console.log(`Installed from the ${name === 'git' ? 'git address' : name}, it converts, builds and type-checks.`);
  }
} catch (error) {
  console.error(error.message, error.stdout ?? '');
  process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

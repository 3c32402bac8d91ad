// Pinned Python environments for the conformance tests and the benchmark's peers. The product needs none.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

const UV = 'uv==0.13.15';
const WINDOWS = process.platform === 'win32';

function install(command, args) {
  // Progress goes to stderr, so that a caller's stdout holds only its results.
  const { status, error } = spawnSync(command, args, { stdio: ['ignore', 2, 2] });
  if (status === 0) return;
  console.error(`Cannot make the Python environment: ${command} ${args.join(' ')}: ${error?.message ?? 'failed'}`);
  console.error('It needs Python 3.11 or later, with venv. Set PYTHON to choose the interpreter.');
  process.exit(1);
}

/**
 * Makes `.venv/<name>` hold exactly the packages of a requirements file, unless it already does.
 * Returns a function that gives the path of one of its programs.
 */
export function pythonEnvironment(name, requirements) {
  const home = join(ROOT, '.venv');
  // Several checkouts may link to one.
  const folder = join(existsSync(home) ? realpathSync(home) : home, name);
  const program = (command) => join(folder, WINDOWS ? 'Scripts' : 'bin', WINDOWS ? `${command}.exe` : command);
  const stamp = join(folder, 'installed.txt');
  // An environment holds its own absolute path, so a moved one is stale.
  const wanted = `${folder}\n${readFileSync(requirements, 'utf8')}`;
  if (existsSync(program('python')) && existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return program;

  console.error(`Installing the pinned Python packages into .venv/${name}`);
  rmSync(folder, { recursive: true, force: true });
  install(process.env.PYTHON ?? (WINDOWS ? 'python' : 'python3'), ['-m', 'venv', folder]);
  install(program('python'), ['-m', 'pip', 'install', '--quiet', UV]);
  install(program('uv'), ['pip', 'install', '--quiet', '--no-deps', '--python', program('python'), '-r', requirements]);
  writeFileSync(stamp, wanted);
  return program;
}

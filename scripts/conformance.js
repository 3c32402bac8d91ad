// Checks the built product against other people's implementations. Arguments but --install-only go to pytest.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pythonEnvironment, ROOT } from './python-env.js';

const suite = join(ROOT, 'test', 'conformance');
const program = pythonEnvironment('conformance', join(suite, 'requirements.txt'));
if (process.argv.includes('--install-only')) process.exit(0);

if (!existsSync(join(ROOT, 'dist'))) {
  console.error('There is no build to check. Run `npm run build` first.');
  process.exit(1);
}

const env = {
  ...process.env,
  NODE: process.execPath,
  WARP_CACHE_PATH: process.env.WARP_CACHE_PATH ?? join(ROOT, '.venv', 'conformance', 'warp-cache'),
  // The matrices and stages are small, and the workers already fill the cores.
  OPENBLAS_NUM_THREADS: '1',
  PXR_WORK_THREAD_LIMIT: '1',
  TF_ENV_SETTING_ALERTS_ENABLED: '0',
  // Without bytecode, every process compiles Warp, Newton and SciPy again.
  PYTHONDONTWRITEBYTECODE: '',
};
if (env.SIMKILN_CORPUS) env.SIMKILN_CORPUS = resolve(env.INIT_CWD ?? '.', env.SIMKILN_CORPUS);

function run(command, args, cwd) {
  const { status } = spawnSync(program(command), args, { cwd, env, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

run('ruff', ['check'], ROOT);
run('ruff', ['format', '--check'], ROOT);
run('python', ['-m', 'pytest', '--numprocesses=2', ...process.argv.slice(2)], suite);

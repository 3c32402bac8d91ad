// Compiles kernels/ to WebAssembly. The bundle and the tests get it as a constant.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const FLAGS = '-O3 --runtime stub --enable simd --noAssert --use abort= --initialMemory 17 --maximumMemory 17';

/** The `define` entry for esbuild and Vitest. The compiler takes seconds, so its result is kept. */
export async function defineKernels() {
  const sources = readdirSync(join(root, 'kernels')).map((name) => join('kernels', name));
  const hash = createHash('sha256').update(FLAGS);
  for (const path of [...sources, 'node_modules/assemblyscript/package.json'])
    hash.update(readFileSync(join(root, path)));
  const binary = join(root, 'node_modules/.cache/simkiln', `${hash.digest('hex')}.wasm`);
  if (!existsSync(binary)) {
    const { main } = await import('assemblyscript/asc');
    const partial = `${binary}.${process.pid}.wasm`;
    mkdirSync(dirname(binary), { recursive: true });
    const { error, stderr } = await main(['kernels/index.ts', '--baseDir', root, '-o', partial, ...FLAGS.split(' ')]);
    if (error) throw new Error(`The kernels do not compile:\n${stderr.toString()}`);
    renameSync(partial, binary);
  }
  return { SIMKILN_KERNELS: JSON.stringify(readFileSync(binary, 'base64')) };
}

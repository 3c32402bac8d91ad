// Bundles the library and the command line into dist/.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, transform } from 'esbuild';
import { defineKernels } from './kernels.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const PLACEHOLDER = '0'.repeat(32) + 'f'.repeat(32);

const shared = {
  absWorkingDir: root,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  minifySyntax: true,
  write: false,
  metafile: true,
  legalComments: 'none',
  chunkNames: 'chunks/[name]-[hash]',
  // oclif reaches for the compiler only to load plugins, which simkiln has none of.
  external: [...Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }), 'typescript'],
  define: {
    SIMKILN_VERSION: JSON.stringify(manifest.version),
    SIMKILN_BUILD: JSON.stringify(PLACEHOLDER),
    ...(await defineKernels()),
  },
};

/** The licence text of every package that has code in the bundle. */
function notices(inputs) {
  const folders = inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  const sections = [...new Set(folders)].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'));
    const files = readdirSync(join(root, folder)).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    const texts = files.map((file) => readFileSync(join(root, folder, file), 'utf8').trim());
    return [`${name} ${version} (${license})`, ...texts].join('\n\n');
  });
  return `${['simkiln bundles these packages.', ...sections].join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}

/** A chunk as a function, which bin/load.js can run from bytecode. Such code cannot import by itself. */
async function asScript({ path, text }) {
  const options = {
    format: 'cjs',
    platform: 'node',
    minifyWhitespace: true,
    define: { 'import.meta.url': 'packageUrl' },
  };
  const { code } = await transform(text, options);
  const body = code.replaceAll('import("', 'importLater("');
  return { path, text: `(function (module, require, packageUrl, importLater) {"use strict";${body}})` };
}

const entries = readdirSync(join(root, 'src')).filter((name) => name.endsWith('.ts'));
const [library, program, page] = await Promise.all([
  build({
    ...shared,
    entryPoints: [
      ...entries.map((name) => ({ in: `src/${name}`, out: name.slice(0, -3) })),
      { in: 'src/pipeline/bake/worker.ts', out: 'chunks/bake-worker' },
      { in: 'src/sensors/worker.ts', out: 'chunks/render-worker' },
    ],
    outdir: 'dist',
    // Bundled CommonJS packages still call `require` for Node's own modules.
    banner: { js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);" },
  }),
  build({ ...shared, entryPoints: ['commands/main.ts'], outdir: 'dist/cli', chunkNames: '[name]-[hash]' }),
  build({
    ...shared,
    entryPoints: { page: 'src/viewer/page/main.ts', style: 'src/viewer/page/style.css' },
    outdir: 'dist/viewer',
    platform: 'browser',
    target: 'es2022',
    splitting: false,
    minify: true,
    // MuJoCo's loader asks for it only under Node.
    external: ['module'],
  }),
]);
const files = [...library.outputFiles, ...page.outputFiles, ...(await Promise.all(program.outputFiles.map(asScript)))];

// The cache tells one build from another by this hash of all the code.
const hash = createHash('sha256').update(JSON.stringify(manifest.dependencies ?? {}));
for (const { text } of files) hash.update(text);
const fingerprint = hash.digest('hex');

// V8 would take the bytecode of another build for this one's.
for (const folder of ['dist/cli', 'dist/chunks']) rmSync(join(root, folder), { recursive: true, force: true });
for (const { path, text } of files) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text.replaceAll(PLACEHOLDER, fingerprint));
}
const inputs = Object.keys({ ...library.metafile.inputs, ...program.metafile.inputs, ...page.metafile.inputs });
writeFileSync(join(root, 'dist/THIRD_PARTY_NOTICES.txt'), notices(inputs));

execFileSync(process.execPath, ['scripts/warm-up.js'], { cwd: root, stdio: 'inherit' });

// Bundles the library and the command line into dist/.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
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
  // Bundled CommonJS packages still call `require` for Node's own modules.
  banner: { js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);" },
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

const entries = readdirSync(join(root, 'src')).filter((name) => name.endsWith('.ts'));
const { outputFiles, metafile } = await build({
  ...shared,
  entryPoints: [
    ...entries.map((name) => ({ in: `src/${name}`, out: name.slice(0, -3) })),
    { in: 'bin/main.ts', out: 'cli/main' },
    // Beside the chunks that start them.
    { in: 'src/pipeline/build/worker.ts', out: 'chunks/build-worker' },
    { in: 'src/pipeline/bake/worker.ts', out: 'chunks/bake-worker' },
  ],
  outdir: 'dist',
});

// The cache tells one build from another by this hash of all the code.
const hash = createHash('sha256').update(JSON.stringify(manifest.dependencies ?? {}));
for (const { contents } of outputFiles) hash.update(contents);
const fingerprint = hash.digest('hex');

for (const { path, text } of outputFiles) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text.replaceAll(PLACEHOLDER, fingerprint));
}
const written = new Set(outputFiles.map(({ path }) => path));
for (const name of readdirSync(join(root, 'dist/chunks'))) {
  if (!written.has(join(root, 'dist/chunks', name))) rmSync(join(root, 'dist/chunks', name));
}
writeFileSync(join(root, 'dist/THIRD_PARTY_NOTICES.txt'), notices(Object.keys(metafile.inputs)));

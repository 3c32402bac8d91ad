// The page, which is the same whether it is served or exported, but for where its data comes from.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { gzipSync } from 'node:zlib';
import { packageFile } from '../support/package-file.js';

const built = (name: string): string => readFileSync(packageFile(`dist/viewer/${name}`), 'utf8');
const allowed = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

export const mujocoBinary = (): Buffer =>
  readFileSync(createRequire(import.meta.url).resolve('@mujoco/mujoco/mujoco.wasm'));

/** Without `embedded`, it fetches its data from its server. */
export function pageHtml(embedded: Record<string, Uint8Array> = {}): string {
  const [script, style] = [built('page.js'), built('style.css')];
  const blocks = Object.entries(embedded).map(
    ([id, bytes]) => `<script type="application/gzip" id="${id}">${gzipSync(bytes).toString('base64')}</script>`,
  );
  // MuJoCo's bindings make their functions from text.
  const policy = [
    "default-src 'none'",
    `script-src ${allowed(script)} 'unsafe-eval'`,
    `style-src ${allowed(style)}`,
    'img-src data:',
    `connect-src ${blocks.length > 0 ? "'none'" : "'self'"}`,
  ];
  return [
    '<!doctype html>',
    '<html lang="en">',
    '<meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    '<link rel="icon" href="data:,">',
    '<title>simkiln</title>',
    `<style>${style}</style>`,
    '<body>',
    ...blocks,
    `<script type="module">${script}</script>`,
    '',
  ].join('\n');
}

// Converts one case, and says what is wrong with the way in which that ended.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse } from 'yaml';
import { inAsset, inFile } from './non-finite.js';

const FRAMES = 3;

function failureOf(stack) {
  const frames = [...stack.matchAll(/\bat (?:async |new )?([\w.<>$#]+) \(/g)].map(([, name]) => name);
  const kind =
    frames.length > 0
      ? `${/^\w*/.exec(stack)[0]} at ${frames.slice(0, FRAMES).join(' < ')}`
      : stack.replace(/<.*>|[-\d.]+/g, '_');
  return { kind, detail: stack };
}

function checkDiagnostics(diagnostics) {
  const internal = diagnostics.find(({ code }) => code === 'internal-error');
  if (internal) throw Object.assign(new Error(), { stack: internal.message });
}

/** The library takes files of settings only in a build, so a dry build reads them, and their values are then converted with. */
async function fromManifest(library, manifest) {
  const { diagnostics, outputs } = await library.build(manifest, { check: true });
  checkDiagnostics([...diagnostics, ...outputs.flatMap((output) => output.diagnostics)]);
  const folder = dirname(manifest);
  try {
    return {
      input: join(folder, 'shapes.urdf'),
      options: { ...parse(readFileSync(join(folder, 'config.yaml'), 'utf8'), { logLevel: 'error' }) },
    };
  } catch {
    return { input: join(folder, 'shapes.urdf'), options: {} };
  }
}

/** Returns `{ converted }`, with the `kind` and `detail` of a failure if there is one. */
export async function judge(library, source, output, flags) {
  try {
    const { input, options } = source.endsWith('.yaml') ? await fromManifest(library, source) : { input: source };
    const { files, diagnostics } = await library.convert(input, output, { ...options, ...flags });
    checkDiagnostics(diagnostics);
    // What only repair can read is refused here. Crate files are judged by what is read back from them.
    const assetOf = (path) =>
      library.readAsset(path, { allowMissing: true }).then(
        ({ asset }) => inAsset(asset),
        (error) =>
          error instanceof library.SimkilnError ? checkDiagnostics(error.diagnostics) : Promise.reject(error),
      );
    const found =
      (await assetOf(input)) ??
      files.map(inFile).find(Boolean) ??
      (/\.usd[cz]$/.test(output) ? await assetOf(output) : undefined);
    return { converted: true, kind: found, detail: found };
  } catch (error) {
    if (!(error instanceof library.SimkilnError)) return failureOf(String(error?.stack ?? error));
    const internal = error.diagnostics.find(({ code }) => code === 'internal-error');
    return internal ? failureOf(internal.message) : { converted: false };
  }
}

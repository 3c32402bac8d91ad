import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { describeDifference } from '../checks/diff/describe.js';
import { asDrawn, diffAssets } from '../checks/diff/diff-assets.js';
import { aspectsBeyond, isMeshFile } from '../checks/diff/format-aspects.js';
import type { OutputFile } from '../formats/format.js';
import { ASSET_READERS, extensionOf } from '../formats/registry.js';
import type { Asset } from '../model/asset.js';
import { SOFT_ASPECTS } from '../schemas/diff-options.js';
import { fail, SimkilnError } from '../support/diagnostics.js';
import { Job } from './job.js';
import { loadAsset } from './load.js';

const HINT = 'The warnings say what the format cannot hold. Without --verify, it is written all the same.';

/** From a folder of their own, so that an output that fails replaces nothing. */
async function readBack(files: readonly OutputFile[], output: string): Promise<Asset> {
  const folder = mkdtempSync(join(tmpdir(), 'simkiln-verify-'));
  try {
    for (const { path, bytes } of files) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), bytes);
    }
    return await loadAsset(new Job({}), join(folder, files[0].path), {});
  } catch (error) {
    if (!(error instanceof SimkilnError)) throw error;
    const reason = error.diagnostics.find(({ severity }) => severity === 'error')?.message ?? error.message;
    fail('verify-failed', `the output cannot be read back: ${reason}`, { file: output }, HINT);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Fails unless `files`, read back, are `asset` in all that their format has a place for. */
export async function verifyOutput(
  job: Job,
  asset: Asset,
  files: readonly OutputFile[],
  output: string,
): Promise<void> {
  const { diagnostics } = job;
  const [extension, at] = [extensionOf(output), { file: output }];
  if (!ASSET_READERS.has(extension)) {
    fail('invalid-option', `simkiln cannot read ${extension} files back`, at, 'Leave out --verify.');
  }
  await job.checkpoint({ step: 'read', file: output });
  const ignore = aspectsBeyond(extension);
  const named = ignore.filter((aspect) => asset.softBodies.length > 0 || !SOFT_ASPECTS.some((soft) => soft === aspect));
  if (named.length > 0)
    diagnostics.info('not-compared', `${extension} files have no place for ${named.join(', ')}`, at);
  for (const difference of diffAssets(isMeshFile(output) ? asDrawn(asset) : asset, await readBack(files, output), {
    ignore,
  })) {
    diagnostics.error('verify-failed', `the output differs in ${describeDifference(difference)}`, at, HINT);
  }
  diagnostics.throwIfErrors();
}

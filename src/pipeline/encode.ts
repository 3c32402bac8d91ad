import { basename } from 'node:path';
import type { OutputFile } from '../formats/format.js';
import { ASSET_WRITERS, extensionOf, PICTURE_EXTENSIONS, writeContext } from '../formats/registry.js';
import type { Asset } from '../model/asset.js';
import type { Config } from '../schemas/options.js';
import { lookUp } from '../support/collections.js';
import type { Job } from './job.js';

/** `threads` is the most that may be started. With 1, the caller's own is that one. */
async function draw(
  job: Job,
  asset: Asset,
  output: string,
  { render = {} }: Config,
  threads?: number,
): Promise<OutputFile[]> {
  const { renderPicture } = await import('../sensors/picture.js');
  const bytes = await renderPicture(asset, extensionOf(output) === '.png' ? 'png' : 'npy', render, job.diagnostics, {
    workers: threads === 1 ? 0 : threads,
    signal: job.signal,
    onProgress: (done) => job.report({ step: 'write', file: output, done, total: 1 }),
  });
  return [{ path: basename(output), bytes }];
}

/** The files of an output, still in memory, the main one first. */
export async function encodeAsset(
  job: Job,
  asset: Asset,
  output: string,
  options: Config,
  threads?: number,
): Promise<OutputFile[]> {
  const { diagnostics } = job;
  await job.checkpoint({ step: 'write', file: output });
  if (PICTURE_EXTENSIONS.includes(extensionOf(output))) return draw(job, asset, output, options, threads);
  const write = await lookUp(ASSET_WRITERS, extensionOf(output))();
  const files = await write(asset, writeContext(basename(output), options, diagnostics));
  diagnostics.throwIfErrors();
  // Meshes that share a texture each bring its file.
  return [...new Map(files.map((file) => [file.path, file])).values()];
}

import { basename } from 'node:path';
import type { OutputFile } from '../formats/format.js';
import { ASSET_WRITERS, extensionOf, writeContext } from '../formats/registry.js';
import type { Asset } from '../model/asset.js';
import type { WriteOptions } from '../schemas/options.js';
import { lookUp } from '../support/collections.js';
import type { Job } from './job.js';

/** The files of an output, still in memory, the main one first. */
export async function encodeAsset(
  job: Job,
  asset: Asset,
  output: string,
  options: WriteOptions,
): Promise<OutputFile[]> {
  const { diagnostics } = job;
  await job.checkpoint({ step: 'write', file: output });
  const write = await lookUp(ASSET_WRITERS, extensionOf(output))();
  const files = await write(asset, writeContext(basename(output), options, diagnostics));
  diagnostics.throwIfErrors();
  // Meshes that share a texture each bring its file.
  return [...new Map(files.map((file) => [file.path, file])).values()];
}

import type { Asset } from '../model/asset.js';
import { checkStructure } from '../model/check-structure.js';
import { WRITE_FIELDS, type WriteOptions } from '../schemas/options.js';
import type { Diagnostic } from '../support/diagnostics.js';
import type { FileRecord } from '../support/files.js';
import { toIdentifier } from '../usd/names.js';
import { encodeAsset } from './encode.js';
import { runJob, type RunOptions } from './job.js';
import { resolveOutput } from './output-path.js';
import { publish } from './publish.js';

export interface WriteAssetOptions extends WriteOptions, RunOptions {}

export interface WriteAssetResult {
  /** The absolute path of the main file. */
  output: string;
  /** The absolute paths of all the files of the output, the main one first. */
  files: string[];
  diagnostics: Diagnostic[];
}

/** The files that the asset was read from, so that none is overwritten. */
function sourcesOf({ bodies, joints, shapes }: Asset): FileRecord[] {
  const paths = new Set([...bodies, ...joints, ...shapes].flatMap(({ source }) => source?.file ?? []));
  return [...paths].map((path) => ({ path, sha256: '', stat: null }));
}

/**
 * Writes an asset to a file, whose extension picks the format, or into a folder. Massless bodies are dealt with as
 * `convert` does. It always writes: an asset in memory has no cache.
 *
 * @example
 * await writeAsset(mergeFixedJoints(asset), 'out/arm.usda');
 */
export function writeAsset(asset: Asset, output: string, options: WriteAssetOptions = {}): Promise<WriteAssetResult> {
  return runJob<WriteOptions, WriteAssetResult>(WRITE_FIELDS, options, async (job, checked) => {
    const target = resolveOutput(output, toIdentifier(asset.name, 'robot'));
    checkStructure(asset, job.diagnostics);
    job.diagnostics.throwIfErrors();
    const encoded = await encodeAsset(job, asset, target, checked);
    const files = publish(target, encoded, { key: '', inputs: sourcesOf(asset), lookups: [], diagnostics: [] });
    return { output: target, files, diagnostics: job.diagnostics.list };
  });
}

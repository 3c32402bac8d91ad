import { dirname } from 'node:path';
import { ASSET_READERS, findAssetReader, listExtensions, TERRAIN_READERS } from '../formats/registry.js';
import type { Asset } from '../model/asset.js';
import { checkInertia } from '../model/check-inertia.js';
import { READ_FIELDS, type ChangeOptions, type ReadOptions } from '../schemas/options.js';
import { fail } from '../support/diagnostics.js';
import { isRemote } from '../support/remote.js';
import type { SourceFile } from '../support/source-file.js';
import { standUpright } from '../transforms/stand-upright.js';
import type { Job } from './job.js';
import { Resources } from './resources.js';

const HEEDED_CHANGES = ['ignoreInertialDefinitions', 'repair', 'scale'] as const;
const LOAD_KEYS = new Set([...Object.keys(READ_FIELDS), ...HEEDED_CHANGES]);

type LoadOptions = ReadOptions & Pick<ChangeOptions, (typeof HEEDED_CHANGES)[number]>;

/** Equal for configurations under which a file is read alike. */
export function readingOf(options: LoadOptions): string {
  return JSON.stringify(Object.entries(options).filter(([key]) => LOAD_KEYS.has(key)));
}

async function downloadStage(job: Job, address: string, options: ReadOptions): Promise<SourceFile> {
  const at = { file: address };
  if (!/\.usd[acz]?($|[?#])/i.test(address)) {
    fail('unsupported-format', 'only USD is read from an address', at, 'Download it with the files that it needs.');
  }
  const file = await job.remote.fetch(address, at, options);
  return file ?? fail('file-not-found', 'the server has no such file', at, 'Check the address.');
}

async function read(job: Job, path: string, options: LoadOptions): Promise<Asset> {
  await job.checkpoint({ step: 'read', file: path });
  const source = isRemote(path) ? await downloadStage(job, path, options) : job.files.read(path);
  const load = isRemote(path) ? ASSET_READERS.get('.usd') : findAssetReader(source);
  if (!load) {
    const hint = `Give a file that ends in one of ${listExtensions(ASSET_READERS, TERRAIN_READERS)}.`;
    fail('unsupported-format', 'this is not a kind of file that simkiln reads', { file: path }, hint);
  }
  const asset = await (await load())(source, new Resources(job, options, dirname(path)));
  job.diagnostics.throwIfErrors();
  if (options.ignoreClasses?.length && !asset.scene) {
    const message = `"${options.ignoreClasses[0]}" in option ignoreClasses matches nothing: only MJCF has classes`;
    fail('unmatched-pattern', message, { file: path }, 'To leave things out by name, use ignoreNames.');
  }
  if ([...TERRAIN_READERS.values()].includes(load)) return asset;
  if (options.terrain) {
    const message = `option terrain changes nothing: it is for ${listExtensions(TERRAIN_READERS)} files`;
    job.diagnostics.warn('option-unused', message, { file: path }, 'To make terrain of a mesh, use --sample-terrain.');
  }
  // Either option replaces inertias, and checks those that it leaves.
  if (!options.ignoreInertialDefinitions && !options.repair) {
    for (const body of asset.bodies) checkInertia(body, job.diagnostics);
  }
  if (asset.isProp) return asset;
  if (options.unit) {
    const message = 'option unit changes nothing: it is for a mesh that is read on its own';
    job.diagnostics.warn('option-unused', message, { file: path }, 'To resize a robot, use --scale.');
  }
  return options.upAxis && options.upAxis !== 'z' ? standUpright(asset, options.upAxis) : asset;
}

/** Reads the file at an absolute path or an address, and all that it refers to. */
export function loadAsset(job: Job, path: string, options: LoadOptions): Promise<Asset> {
  return job.confined(options, path, () => read(job, path, options));
}

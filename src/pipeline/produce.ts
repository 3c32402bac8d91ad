// The steps from an input to an output on disk, which `convert` and the workers of `build` share.
import { dirname, join } from 'node:path';
import type { OutputFile } from '../formats/format.js';
import { extensionOf, PICTURE_EXTENSIONS } from '../formats/registry.js';
import type { Asset } from '../model/asset.js';
import type { Config } from '../schemas/options.js';
import { confinementOf } from '../support/confinement.js';
import type { Diagnostic } from '../support/diagnostics.js';
import type { BakeControls } from './bake/step.js';
import { findUpToDate } from './cache.js';
import { enforceStrict, type Job } from './job.js';
import type { Provenance } from './provenance.js';
import { place, requireNoEscape, type Placed } from './publish.js';
import { keyOf, recipeOf, type Target } from './recipe.js';
import type { SharedOutput } from './shared-cache/shared-output.js';

export interface Production extends Placed {
  origin: 'stamp' | 'shared cache' | 'conversion';
  /** The asset's diagnostics, then those about the shared cache. */
  diagnostics: Diagnostic[];
}

export interface ProduceControls extends BakeControls {
  /** Stands in for reading the input. */
  load?: (job: Job, input: string, config: Config) => Promise<Asset>;
}

export function provenanceOf({ files, diagnostics }: Job): Provenance {
  // That a file which was read exists goes without saying.
  const lookups = [...files.lookups.values()].filter(
    ({ kind, subject }) => kind !== 'type' || !files.records.has(subject),
  );
  return { inputs: [...files.records.values()], lookups, diagnostics: diagnostics.list };
}

/** The files of an output, still in memory. */
export async function convertInMemory(
  job: Job,
  target: Target,
  config: Config,
  controls: ProduceControls,
): Promise<OutputFile[]> {
  // Loaded only now, so that a cache hit starts fast.
  const { loadAsset, changeAsset, loadLateSteps, bakeIfNeeded, encodeAsset } = await import('./steps.js');
  const loaded = await (controls.load ?? loadAsset)(job, target.input, config);
  const changed = changeAsset(loaded, config, job.diagnostics, await loadLateSteps(loaded, config));
  const asset = await bakeIfNeeded(job, changed, target, config, controls);
  if (config.lint) (await import('./lint.js')).lintAsset(job, asset, config);
  if (config.simulate) await (await import('./trials.js')).gateAsset(job, asset, target.input, config);
  const encoded = await encodeAsset(job, asset, target.output, config, controls.threads);
  if (config.verify && !PICTURE_EXTENSIONS.includes(extensionOf(target.output)))
    await (await import('./verify.js')).verifyOutput(job, asset, encoded, target.output);
  enforceStrict(job, config);
  return encoded;
}

export function repeatDiagnostics(job: Job, { diagnostics }: Provenance, config: Config): void {
  for (const diagnostic of diagnostics) job.diagnostics.add(diagnostic);
  enforceStrict(job, config);
}

async function sharedOutputOf(target: Target, config: Config): Promise<SharedOutput | undefined> {
  if (!config.cacheDir) return undefined;
  return new (await import('./shared-cache/shared-output.js')).SharedOutput(config.cacheDir, target, config);
}

/** Brings an output up to date in the cheapest way. `config` is in normal form, with absolute folders. */
export async function produce(
  job: Job,
  target: Target,
  config: Config,
  controls: ProduceControls = {},
): Promise<Production> {
  const recipe = recipeOf(target, config);
  const key = keyOf(recipe);
  const shared = await sharedOutputOf(target, config);
  const done = (origin: Production['origin'], placed: Placed): Production => ({
    ...placed,
    origin,
    diagnostics: [...job.diagnostics.list, ...(shared?.notes ?? [])],
  });

  const confinement = confinementOf(config);
  const put = (files: OutputFile[], provenance: Provenance, isVouchedFor: boolean): Placed => {
    requireNoEscape(
      confinement,
      files.map(({ path }) => join(dirname(target.output), path)),
    );
    return place(target.output, files, { key: isVouchedFor ? key : '', recipe, ...provenance });
  };

  requireNoEscape(confinement, [target.output]);
  const stamp = config.force ? undefined : findUpToDate(target.output, key);
  if (stamp) {
    repeatDiagnostics(job, stamp, config);
    if (shared?.has(stamp) === false) shared.store(stamp);
    return done('stamp', { stamp, leftovers: [] });
  }

  const restored = config.force ? undefined : shared?.restore();
  if (restored) {
    const { files, ...provenance } = restored;
    repeatDiagnostics(job, provenance, config);
    return done('shared cache', put(files, provenance, true));
  }

  const files = await convertInMemory(job, target, config, controls);
  const isVouchedFor = !job.remote.wereUsed && job.files.refusals.size === 0;
  const placed = put(files, provenanceOf(job), isVouchedFor);
  if (isVouchedFor) shared?.store(placed.stamp, files);
  return done('conversion', placed);
}

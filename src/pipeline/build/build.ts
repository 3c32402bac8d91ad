import type { BuildSettings } from '../../schemas/build-options.js';
import type { Config } from '../../schemas/options.js';
import { Diagnostics } from '../../support/diagnostics.js';
import type { BuildControls } from './builder.js';
import { summarize, type BuildResult } from './result.js';

/** The configuration is laid over that of every asset. */
export interface BuildOptions extends BuildSettings, Config, BuildControls {}

/**
 * Converts every asset of a manifest or a folder that is not up to date, on worker processes. It rejects only if the
 * build cannot run. An asset that fails is counted in `failed`, and does not stop the others.
 *
 * @example
 * const { built, cached, failed, outputs } = await build('simkiln.yaml', { cacheDir: '.cache/simkiln' });
 */
export async function build(
  source?: string,
  { signal, onProgress, ...options }: BuildOptions = {},
): Promise<BuildResult> {
  const { Builder, Ledger, loadManifest, parseRequest, planBuild } = await import('./steps.js');
  signal?.throwIfAborted();
  const { settings, config } = parseRequest(options);
  const manifest = await loadManifest(source, config);
  const ledger = new Ledger(manifest, settings, config);
  const known = ledger.lastResult();
  if (known) {
    known.outputs.forEach((finished, index) => onProgress?.({ done: index + 1, total: known.cached, finished }));
    return known;
  }

  const diagnostics = new Diagnostics();
  const { outputs, parts, consulted } = await planBuild(manifest, settings, config, diagnostics);
  const builder = new Builder(settings, { signal, onProgress });
  try {
    const result = summarize(await builder.build(outputs, ledger), parts, diagnostics.list);
    if (!settings.check) ledger.save(result, consulted);
    return result;
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  } finally {
    await builder.close();
  }
}

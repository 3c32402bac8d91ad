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
  const { Builder, loadManifest, parseRequest, planBuild } = await import('./steps.js');
  const { settings, config } = parseRequest(options);
  const diagnostics = new Diagnostics();
  const { outputs, parts } = await planBuild(await loadManifest(source, config), settings, config, diagnostics);
  const builder = new Builder(settings, { signal, onProgress });
  try {
    return summarize(await builder.build(outputs), parts, diagnostics.list);
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  } finally {
    await builder.close();
  }
}

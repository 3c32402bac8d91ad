import { Diagnostics, fail, SimkilnError } from '../../support/diagnostics.js';
import { Alarm } from './alarm.js';
import type { BuildOptions } from './build.js';
import { summarize, type BuildProgress, type BuildResult } from './result.js';

/**
 * Builds, and again whenever an input or the manifest changes, until `signal` aborts or the loop is left. A fault in an
 * edited manifest is yielded as a result with no outputs and an error in `diagnostics`.
 *
 * @example
 * for await (const { built, failed } of watchBuild('simkiln.yaml', { signal })) console.log(built, failed);
 */
export async function* watchBuild(
  source?: string,
  { signal, onProgress, ...options }: BuildOptions = {},
): AsyncGenerator<BuildResult, void> {
  const { Builder, loadManifest, parseRequest, planBuild } = await import('./steps.js');
  const { WatchMemory } = await import('./watch-memory.js');
  const { settings, config } = parseRequest(options);
  if (settings.check) fail('usage', 'a watch writes, and a check does not', undefined, 'Give only one of the two.');

  const [memory, alarm] = [new WatchMemory(), new Alarm()];
  let shown: string | undefined;
  // A round that finds nothing to do is silent.
  const report = (progress: BuildProgress): void => {
    if (shown === undefined || memory.hasWorked || !progress.finished) onProgress?.(progress);
  };
  const builder = new Builder(settings, { signal, onProgress: report });
  const round = async (): Promise<{ result: BuildResult; mayHaveMissed: boolean }> => {
    const diagnostics = new Diagnostics();
    memory.startRound();
    try {
      const plan = await planBuild(await loadManifest(source, config), settings, config, diagnostics);
      // Forcing every round would never end.
      const planned = plan.outputs.map((target) =>
        shown !== undefined && target.config.force ? { ...target, config: { ...target.config, force: false } } : target,
      );
      const result = summarize(await builder.build(planned, memory), plan.parts, diagnostics.list);
      return { result, mayHaveMissed: alarm.watchOnly(new Set([...plan.folders, ...memory.folders])) };
    } catch (error) {
      if (shown === undefined || !(error instanceof SimkilnError)) throw error;
      return { result: summarize([], [], error.diagnostics), mayHaveMissed: false };
    }
  };

  try {
    while (!signal?.aborted) {
      const start = performance.now();
      const { result, mayHaveMissed } = await round();
      const cost = memory.hasWorked ? 0 : performance.now() - start;
      const state = JSON.stringify([
        result.diagnostics,
        result.outputs.map(({ output, status }) => [output, status === 'failed']),
      ]);
      const isNews = memory.hasWorked || state !== shown;
      shown = state;
      if (isNews) yield result;
      if (!mayHaveMissed) await alarm.wait(cost, signal);
    }
  } catch (error) {
    if (!signal?.aborted) throw error;
  } finally {
    alarm.watchOnly(new Set());
    await builder.close();
  }
}

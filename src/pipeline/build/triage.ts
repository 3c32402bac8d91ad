// What can be settled without a worker.
import { existsSync } from 'node:fs';
import { findUpToDate } from '../cache.js';
import { keyOf, recipeOf } from '../recipe.js';
import { SharedOutput } from '../shared-cache/shared-output.js';
import type { Survey } from '../survey.js';
import type { PlannedOutput } from './collisions.js';
import { FORCED, reasonsToBuild, type Reason } from './reasons.js';
import { failure, type Outcome } from './task.js';

export interface Verdict {
  reasons: Reason[];
  /** Absent if a worker is needed. */
  outcome?: Outcome;
}

/**
 * Outputs that came with a checkout have no stamp, or that of older files. There, and where only an option or
 * simkiln has changed, it takes a conversion in memory to tell whether they are right.
 */
function isSurelyStale(output: string, reasons: readonly Reason[]): boolean {
  const has = (...kinds: Reason['kind'][]): boolean => reasons.some(({ kind }) => kinds.includes(kind));
  if (!existsSync(output)) return true;
  return has('input', 'environment') && !has('output');
}

export function triage(target: PlannedOutput, survey: Survey, check: boolean): Verdict {
  const { output, config } = target;
  const recipe = recipeOf(target, config);
  const stamp = config.force ? undefined : findUpToDate(output, keyOf(recipe), { survey, readOnly: check });
  if (!stamp) {
    const reasons = config.force ? [FORCED] : reasonsToBuild(output, recipe, survey);
    return {
      reasons,
      outcome: check && isSurelyStale(output, reasons) ? { ...failure([]), status: 'stale' } : undefined,
    };
  }
  const { diagnostics, inputs, lookups, outputs: files } = stamp;
  const failsStrict = config.strict && diagnostics.some(({ severity }) => severity === 'warning');
  const isUnshared = !check && config.cacheDir && !new SharedOutput(config.cacheDir, target, config).has(stamp);
  if (failsStrict || isUnshared) return { reasons: [] };
  const trace = { inputs, lookups, isStamped: true };
  return { reasons: [], outcome: { ...failure(diagnostics), status: 'cached', files, trace } };
}

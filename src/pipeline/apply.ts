import { APPLY_FIELDS, CFG_COUNTERPARTS, type ApplyConfig } from '../schemas/apply-options.js';
import { CONFIG_FIELDS, type Config } from '../schemas/options.js';
import type { Diagnostic, Diagnostics } from '../support/diagnostics.js';
import { enforceStrict, runJob, type RunOptions } from './job.js';

export interface ApplyOptions extends ApplyConfig, RunOptions {}

export interface ApplyResult {
  /** The absolute path of the override layer. */
  output: string;
  /** The paths of the prims that it changes or adds, sorted. */
  prims: string[];
  diagnostics: Diagnostic[];
}

function refuseOthers(config: Config, diagnostics: Diagnostics): void {
  for (const key of Object.keys(config).filter((name) => !(name in APPLY_FIELDS))) {
    const counterpart = CFG_COUNTERPARTS[key];
    const hint = counterpart ? `Use ${counterpart}.` : 'Leave it out, or use `simkiln convert`.';
    diagnostics.error('invalid-option', `option ${key} cannot be applied to a stage`, undefined, hint);
  }
  diagnostics.throwIfErrors();
}

/**
 * Writes a USD layer that has `stage` as its sublayer, and overrides only what the cfgs set. `output` is a file or a
 * folder.
 *
 * @example
 * await apply('franka.usd', 'out/franka.usda', { rigidProps: { disableGravity: true } });
 */
export function apply(stage: string, output: string, options: ApplyOptions = {}): Promise<ApplyResult> {
  return runJob<Config, ApplyResult>(CONFIG_FIELDS, options, async (job, config) => {
    refuseOthers(config, job.diagnostics);
    const { applyCfgs } = await import('../formats/usd/edit/apply-cfgs.js');
    const { openForEditing, overridePath, writeOverride } = await import('./override.js');
    const target = overridePath(stage, output);
    const editing = await openForEditing(job, stage, config);
    applyCfgs(editing, config);
    job.diagnostics.throwIfErrors();
    const prims = editing.editor.changedPaths();
    if (prims.length === 0) {
      const hint = 'Give it cfgs with --config or --set.';
      job.diagnostics.warn('option-unused', 'the override layer changes nothing', undefined, hint);
    }
    enforceStrict(job, config);
    await writeOverride(job, editing, target);
    return { output: target, prims, diagnostics: job.diagnostics.list };
  });
}

import { Editing } from '../../formats/usd/edit/editing.js';
import { STAGE_FIELDS, type StageConfig } from '../../schemas/apply-options.js';
import { Diagnostics, fail, type Diagnostic } from '../../support/diagnostics.js';
import { runJob, type RunOptions } from '../job.js';

export interface OpenStageOptions extends StageConfig, RunOptions {}

/** A composed USD stage, and the edits that have been made to it. */
export interface Stage {
  /** The warnings and notes of opening it and of every edit so far. */
  readonly diagnostics: Diagnostic[];
  /** Writes the edits as a layer that has the original as its sublayer, and returns its absolute path. */
  save(output: string): Promise<string>;
}

const editings = new WeakMap<Stage, Editing>();

/**
 * Opens a stage for the `define…Properties` and `modify…Properties` functions. Its files are never changed.
 *
 * @example
 * const stage = await openStage('franka.usd');
 * modifyRigidBodyProperties('/panda', { disableGravity: true }, stage);
 * await stage.save('tuned.usda');
 */
export function openStage(path: string, options: OpenStageOptions = {}): Promise<Stage> {
  return runJob<StageConfig, Stage>(STAGE_FIELDS, options, async (job, config) => {
    const { openForEditing, overridePath, writeOverride } = await import('../override.js');
    const editing = await openForEditing(job, path, config);
    const stage: Stage = {
      diagnostics: job.diagnostics.list,
      async save(output) {
        const target = overridePath(path, output);
        await writeOverride(job, editing, target);
        return target;
      },
    };
    editings.set(stage, editing);
    return stage;
  });
}

/**
 * Runs one edit. Its errors are thrown and not kept, so that the stage stays of use to a caller that catches them.
 * @internal
 */
export function editStage<Result>(stage: Stage, edit: (editing: Editing) => Result): Result {
  const opened = editings.get(stage);
  if (!opened) fail('usage', 'no stage was given', undefined, 'Pass the result of `await openStage(path)` last.');
  const diagnostics = new Diagnostics();
  const result = edit(new Editing(opened.editor, opened.file, opened.opensInstances, diagnostics));
  diagnostics.throwIfErrors();
  for (const diagnostic of diagnostics.list) opened.diagnostics.add(diagnostic);
  return result;
}

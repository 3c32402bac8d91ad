// Opens a stage for editing, and puts the edits on disk as a layer over it.
import { existsSync } from 'node:fs';
import { basename, dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { extensionOf } from '../formats/registry.js';
import { Editing } from '../formats/usd/edit/editing.js';
import { definedPrims, StageEditor } from '../formats/usd/edit/editor.js';
import type { StageConfig } from '../schemas/apply-options.js';
import { fail } from '../support/diagnostics.js';
import { openStage, type StageHost } from '../usd/compose/open.js';
import { writeUsdc } from '../usd/crate/write.js';
import { layersNamedBy } from '../usd/dependencies.js';
import { writeUsda } from '../usd/text/write.js';
import type { Job } from './job.js';
import { resolveOutput, stemOf } from './output-path.js';
import { publish, requireNoEscape } from './publish.js';
import { realPath } from '../support/paths.js';
import { Resources } from './resources.js';
import { readStamp } from './stamp.js';

const STAMP_KEY = 'override';

async function open(job: Job, file: string, options: StageConfig): Promise<Editing> {
  await job.checkpoint({ step: 'read', file });
  const source = job.files.read(file);
  if (!/^\.usd[acz]?$/.test(extensionOf(file))) {
    fail('unsupported-format', 'only a USD stage can be edited', { file }, '`simkiln convert` takes the same cfgs.');
  }
  const { diagnostics } = job;
  const resources = new Resources(job, options, dirname(file));
  const host: StageHost = { diagnostics, fetch: (reference, at) => resources.fetch('layer', reference, at) };
  const editor = new StageEditor(await openStage(source, host, options));
  diagnostics.throwIfErrors();
  const editing = new Editing(editor, file, options.makeInstanceable === false, diagnostics);
  for (const name of editor.stage.metadata.skipped ?? []) {
    const message = `the stage's metadata "${name}" is not repeated in the override layer, so a stage opened there lacks it`;
    diagnostics.warn('unsupported-feature', message, { file }, 'Copy it into the layer, if it is needed.');
  }

  // The edits are made for these variants, so the layer has to select them.
  for (const [set, variant] of Object.entries(options.variants ?? {})) {
    const owners = definedPrims(editor.stage.prims).filter(({ variantSets }) => variantSets.has(set));
    const writable = editing.writable(`variant set "${set}"`, owners, (prim) => prim, 'error');
    for (const prim of writable) editor.edit(prim).selectVariant(set, variant);
  }
  diagnostics.throwIfErrors();
  return editing;
}

export function openForEditing(job: Job, input: string, options: StageConfig): Promise<Editing> {
  const file = resolve(input);
  return job.confined(options, file, () => open(job, file, options));
}

/** The absolute path of the layer, from a file or a folder. */
export function overridePath(input: string, output: string): string {
  const isLayerName = (path: string): boolean => /^\.usd[ac]?$/.test(extensionOf(path));
  const target = resolveOutput(output, stemOf(input));
  if (isLayerName(target)) return target;
  const hint = 'End the output in .usda, .usdc or .usd. To get another format, convert that layer.';
  return fail('usage', `an override layer cannot be a ${extensionOf(target)} file`, undefined, hint);
}

export async function writeOverride(job: Job, { editor, file }: Editing, target: string): Promise<void> {
  await job.checkpoint({ step: 'write', file: target });
  // A variant that is not selected has layers too, which composing never opens.
  const mayBeInput = existsSync(target) && readStamp(target)?.key !== STAMP_KEY;
  if (mayBeInput && layersNamedBy(file, job.files.confinement).some((layer) => realPath(layer) === realPath(target))) {
    fail('output-is-input', 'this input would be overwritten', { file: target }, 'Choose another output.');
  }
  const original = relative(dirname(target), file).replaceAll(sep, '/');
  const layer = editor.layerOver(isAbsolute(original) || original.startsWith('../') ? original : `./${original}`);
  const bytes = (extensionOf(target) === '.usda' ? writeUsda : writeUsdc)(layer);
  const inputs = [...job.files.records.values()];
  requireNoEscape(job.files.confinement, [target]);
  publish(target, [{ path: basename(target), bytes }], { key: STAMP_KEY, inputs, lookups: [], diagnostics: [] });
}

import { dirname, join } from 'node:path';
import { extensionOf } from '../../formats/registry.js';
import { meshLayerPath } from '../../formats/usd/mesh-layer-path.js';
import type { Config } from '../../schemas/options.js';
import type { Diagnostics, SourceLocation } from '../../support/diagnostics.js';
import type { Target } from '../recipe.js';

export interface PlannedOutput extends Target {
  /** In normal form, with absolute folders. */
  config: Config;
  /** The manifest's entry, found only when a message needs it. */
  locate: () => SourceLocation | undefined;
}

const FOLDS_CASE = process.platform === 'darwin' || process.platform === 'win32';
const LAYERED = ['.usda', '.usdc', '.usd'];

const identity = (path: string): string => (FOLDS_CASE ? path.normalize().toLowerCase() : path);

/** An output's other files are named after their content, so equal names do no harm. */
function namedFiles({ output, config }: PlannedOutput, diagnostics: Diagnostics): string[] {
  if (!LAYERED.includes(extensionOf(output)) || config.singleFile) return [output];
  const layer = diagnostics.attempt(() => meshLayerPath(output.slice(dirname(output).length + 1), config.meshLayer));
  return layer === undefined ? [output] : [output, join(dirname(output), layer)];
}

/** Records an error for each path that two outputs would write, or that is also an input. */
export function findCollisions(planned: readonly PlannedOutput[], diagnostics: Diagnostics): void {
  const inputs = new Set(planned.map(({ input }) => identity(input)));
  const writers = new Map<string, PlannedOutput>();
  for (const target of planned) {
    for (const path of namedFiles(target, diagnostics)) {
      const rival = writers.get(identity(path));
      if (rival) {
        const makers =
          rival.input === target.input ? `two outputs of ${target.input}` : `${rival.input} and ${target.input}`;
        const hint =
          path === target.output
            ? "Exclude one, or tell them apart in the output's path, as '{dir}/{stem}_{ext}.usda' does."
            : 'Give each its own meshLayer or folder.';
        diagnostics.error('output-collision', `${makers} would both write ${path}`, target.locate(), hint);
        break;
      }
      if (inputs.has(identity(path))) {
        const message = `${target.input} would be written to ${path}, which is an input`;
        diagnostics.error('output-collision', message, target.locate(), 'Choose another output folder.');
      }
      writers.set(identity(path), target);
    }
  }
}

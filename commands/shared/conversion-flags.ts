import * as Flags from '@oclif/core/flags';
import type { InferredFlags } from '@oclif/core/interfaces';
import type { Config } from '../../src/schemas/options.js';
import type { Diagnostics } from '../../src/support/diagnostics.js';
import { changeFlags, changeOptionsFrom } from './change-flags.js';
import { configFlags, gatherConfig } from './config.js';
import { cacheDirFlag, readFlags, readOptionsFrom } from './flags.js';

const output = { helpGroup: 'output' };
const toggle = { ...output, allowNo: true };

/** The flags of every command that converts. */
export const conversionFlags = {
  ...readFlags,
  ...changeFlags,
  hierarchy: Flags.option({ options: ['flat', 'nested'] as const })({
    ...output,
    summary: 'Bodies as siblings (default) or nested.',
  }),
  'single-file': Flags.boolean({ ...toggle, summary: 'Put the meshes in the main layer.' }),
  'make-instanceable': Flags.boolean({ ...toggle, summary: 'Make the meshes instances, as by default.' }),
  'import-physics-scene': Flags.boolean({ ...toggle, summary: 'Write gravity, time step and solver settings.' }),
  force: Flags.boolean({ ...output, char: 'f', summary: 'Convert even if the output is up to date.' }),
  verify: Flags.boolean({ ...toggle, summary: 'Read the output back, and fail if it differs.' }),
  lint: Flags.boolean({ ...toggle, summary: 'Run the rules of check, and fail on an error.' }),
  simulate: Flags.boolean({ ...toggle, summary: 'Run the scenarios of simulate, and fail if one does.' }),
  strict: Flags.boolean({ allowNo: true, summary: 'Fail, and write nothing, if there is a warning.' }),
  'cache-dir': { ...cacheDirFlag, ...output },
  ...configFlags,
};

export function conversionConfigFrom(
  given: InferredFlags<typeof conversionFlags>,
  notes: Diagnostics,
): Promise<Config> {
  return gatherConfig(given, notes, {
    ...readOptionsFrom(given),
    ...changeOptionsFrom(given),
    hierarchy: given.hierarchy,
    singleFile: given['single-file'],
    makeInstanceable: given['make-instanceable'],
    importPhysicsScene: given['import-physics-scene'],
    force: given.force,
    strict: given.strict,
    verify: given.verify,
    lint: given.lint,
    simulate: given.simulate,
    cacheDir: given['cache-dir'],
  });
}

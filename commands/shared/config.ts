import * as Flags from '@oclif/core/flags';
import type { Config } from '../../src/schemas/options.js';
import { overlay } from '../../src/schemas/overlay.js';
import type { Diagnostics } from '../../src/support/diagnostics.js';
import { repeatable } from './flags.js';

export const configFlags = {
  config: Flags.string({ char: 'c', helpValue: 'FILE', summary: 'Options from a YAML or JSON file.' }),
  set: Flags.string({ ...repeatable, helpValue: 'KEY=VALUE', summary: 'One option, such as keepLinks=[tool0].' }),
};

/** The file, then each `--set`, then the named flags. The later wins, key by key. */
export async function gatherConfig(
  flags: { config?: string; set?: string[] },
  notes: Diagnostics,
  named: Config,
): Promise<Config> {
  const layers: Config[] = [];
  if (flags.config !== undefined || flags.set) {
    const { parseAssignment, readConfig } = await import('../../src/pipeline/config.js');
    if (flags.config !== undefined) layers.push(readConfig(flags.config, notes));
    layers.push(...(flags.set ?? []).map(parseAssignment));
  }
  return [...layers, named].reduce<unknown>(overlay, {}) as Config;
}

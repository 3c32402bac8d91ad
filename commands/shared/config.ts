import * as Flags from '@oclif/core/flags';
import type { Config } from '../../src/schemas/options.js';
import { isRecord } from '../../src/schemas/expectation.js';
import { repeatable } from './flags.js';

export const configFlags = {
  config: Flags.string({ char: 'c', helpValue: 'FILE', summary: 'Options from a YAML or JSON file.' }),
  set: Flags.string({ ...repeatable, helpValue: 'KEY=VALUE', summary: 'One option, such as keepLinks=[tool0].' }),
};

function overlay(under: unknown, over: unknown): unknown {
  if (!isRecord(over)) return over ?? under;
  const merged = new Map(Object.entries(isRecord(under) ? under : {}));
  for (const [key, value] of Object.entries(over)) merged.set(key, overlay(merged.get(key), value));
  const entries = [...merged].filter(([, value]) => value !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : under;
}

/** The file, then each `--set`, then the named flags. The later wins, key by key. */
export async function gatherConfig(flags: { config?: string; set?: string[] }, named: Config): Promise<Config> {
  const layers: Config[] = [];
  if (flags.config !== undefined || flags.set) {
    const { parseAssignment, readConfig } = await import('../../src/pipeline/config.js');
    if (flags.config !== undefined) layers.push(readConfig(flags.config));
    layers.push(...(flags.set ?? []).map(parseAssignment));
  }
  return [...layers, named].reduce<unknown>(overlay, {}) as Config;
}

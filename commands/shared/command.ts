import type { ArgInput, FlagInput, ParserOutput } from '@oclif/core/interfaces';
import { parse } from '@oclif/core/parser';
import type { Diagnostic, Progress } from '../../src/index.js';
import { fail } from '../../src/support/diagnostics.js';
import { didYouMean } from '../../src/support/suggest.js';

export interface Outcome {
  /** What `--json` prints, before the diagnostics. Absent if the command has printed its own. */
  json?: object;
  /** What is printed otherwise. */
  text: string;
  diagnostics: Diagnostic[];
  /** Exit 1, though there is no error to report. */
  failed?: boolean;
  /** In place of the usual codes, as after a signal. */
  exitCode?: number;
}

export interface Command {
  summary: string;
  description?: string;
  examples: string[];
  args: ArgInput;
  flags: FlagInput;
  /** The keys that `--json` has on failure too. */
  jsonOnFailure?: object;
  run(argv: string[], onProgress: (progress: Progress) => void): Promise<Outcome>;
}

type Values = Record<string, unknown>;

/** oclif's parser without its plugin loader, which would take longer than most conversions. */
export async function parseArguments<Flags extends Values, Args extends Values>(
  argv: string[],
  spec: { flags: FlagInput<Flags>; args: ArgInput<Args> },
): Promise<ParserOutput<Flags, Flags, Args>> {
  try {
    return await parse<Flags, Flags, Args>(argv, spec);
  } catch (error) {
    const message = (error as Error).message.replace(/\s*(Note: .*)?See more help with --help\s*$/s, '');
    const unknown = (error as { flags?: string[] }).flags?.[0];
    const known = Object.keys(spec.flags).map((name) => `--${name}`);
    const hint = `${unknown ? didYouMean(unknown.split('=')[0], known) : ''}See --help.`;
    fail('usage', message.replace(/\s+/g, ' '), undefined, hint);
  }
}

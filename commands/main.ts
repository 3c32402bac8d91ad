import { COMMANDS } from './index.js';
import type { Command, Outcome } from './shared/command.js';
import { formatDiagnostics } from './shared/diagnostics.js';
import { printableJson, shortPath, showStatus } from './shared/terminal.js';
import { diagnosticsOf, fail } from '../src/support/diagnostics.js';
import { didYouMean } from '../src/support/suggest.js';

declare const SIMKILN_VERSION: string;

const USAGE_CODES = ['usage', 'invalid-option', 'unmatched-pattern', 'output-collision'];
const HELP_FLAGS = ['--help', '-h'];

async function helpText(id: string | undefined, command?: Command): Promise<string> {
  const { commandHelp, mainHelp } = await import('./shared/help.js');
  if (id !== undefined && command) return commandHelp(id, command);
  const commands = new Map<string, Command>();
  for (const [name, load] of COMMANDS) commands.set(name, (await load()).command);
  return mainHelp(commands);
}

function report({ json, text, diagnostics, failed, exitCode }: Outcome, flags: readonly string[]): number {
  showStatus('');
  if (diagnostics.length > 0) process.stderr.write(formatDiagnostics(diagnostics, flags.includes('--verbose')));
  const printed = json && flags.includes('--json') ? printableJson({ ...json, diagnostics }) : text;
  if (printed !== '') process.stdout.write(`${printed}\n`);
  if (exitCode !== undefined) return exitCode;
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  if (errors.length === 0) return failed ? 1 : 0;
  return errors.some(({ code }) => USAGE_CODES.includes(code)) ? 2 : 1;
}

/** Runs one command line, and returns the exit code. */
export async function main(argv: string[]): Promise<number> {
  const flags = argv.includes('--') ? argv.slice(0, argv.indexOf('--')) : argv;
  const wantsHelp = argv.length === 0 || argv[0] === 'help' || flags.some((flag) => HELP_FLAGS.includes(flag));
  const id = argv.at(argv[0] === 'help' ? 1 : 0);
  const command = (await COMMANDS.get(id ?? '')?.())?.command;
  try {
    if (id === '--version' || wantsHelp) {
      process.stdout.write(wantsHelp ? await helpText(id, command) : `${SIMKILN_VERSION}\n`);
      return 0;
    }
    if (!command) {
      const hint = `${didYouMean(argv[0], COMMANDS.keys())}\`simkiln --help\` lists the commands.`;
      fail('usage', `there is no command "${argv[0]}"`, undefined, hint);
    }
    const outcome = await command.run(argv.slice(1), ({ step, file, done = 0, total }) => {
      const share = total ? ` ${Math.floor((100 * done) / total)}%` : '';
      showStatus(`${step}${share} ${shortPath(file)}`);
    });
    return report(outcome, flags);
  } catch (error) {
    return report({ json: command?.jsonOnFailure ?? {}, text: '', diagnostics: diagnosticsOf(error) }, flags);
  }
}

/** Makes this process a worker of a build. */
export async function serveBuild(): Promise<void> {
  await import('../src/pipeline/build/worker.js');
}

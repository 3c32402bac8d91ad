import { Config } from '@oclif/core/config';
import { CommandHelp } from '@oclif/core/help';
import type { Command } from './command.js';

type Described = ConstructorParameters<typeof CommandHelp>[0];

export function commandHelp(id: string, { summary, description, examples, args, flags }: Command): string {
  const named = (specs: object): object =>
    Object.fromEntries(Object.entries(specs).map(([name, spec]) => [name, { ...(spec as object), name }]));
  const described = { id, summary, description, examples, args: named(args), flags: named(flags), aliases: [] };
  const config = Object.assign(new Config({ root: '.' }), { bin: 'simkiln' });
  const maxWidth = Math.min(process.stdout.columns || 100, 120);
  return `${summary}\n\n${new CommandHelp(described as unknown as Described, config, { maxWidth }).generate()}\n`;
}

export function mainHelp(commands: ReadonlyMap<string, Command>): string {
  return [
    'Converts robot descriptions into simulation-ready assets.',
    '',
    'USAGE',
    '  $ simkiln COMMAND [--help]',
    '',
    'COMMANDS',
    ...[...commands].map(([id, { summary }]) => `  ${id.padEnd(10)}${summary}`),
    '',
  ].join('\n');
}

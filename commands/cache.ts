import { resolve } from 'node:path';
import * as Args from '@oclif/core/args';
import * as Flags from '@oclif/core/flags';
import { findManifest, readManifest } from '../src/pipeline/build/manifest.js';
import { pruneCache, summarizeCache } from '../src/pipeline/shared-cache/maintain.js';
import { fail } from '../src/support/diagnostics.js';
import { parseArguments, type Command } from './shared/command.js';
import { cacheDirFlag, reportFlags } from './shared/flags.js';
import { plural, printable, shortPath } from './shared/terminal.js';

const PREFIXES = ['', 'k', 'M', 'G', 'T'];
const SIZES = new Map(
  PREFIXES.flatMap((prefix, power): [string, number][] => [
    [prefix.toLowerCase(), 1000 ** power],
    [`${prefix.toLowerCase()}b`, 1000 ** power],
    [`${prefix.toLowerCase()}ib`, 1024 ** power],
  ]),
);
const AGES = new Map(Object.entries({ s: 1, min: 60, h: 3600, d: 86_400, w: 604_800 }));

const quantityFlag = Flags.custom<number, { units: ReadonlyMap<string, number>; sample: string }>({
  parse: (text, _, { units, sample }) => {
    const [, number, unit] = /^(\d+\.?\d*|\.\d+) ?([a-z]*)$/.exec(text.trim().toLowerCase()) ?? ['', '', '?'];
    const factor = units.get(unit);
    if (factor !== undefined) return Promise.resolve(Number(number) * factor);
    return Promise.reject(new Error(`"${text}" is not an amount such as ${sample}`));
  },
});

const args = {
  action: Args.string({ ignoreStdin: true, options: ['show', 'prune'], default: 'show', description: 'What to do.' }),
};

const flags = {
  'cache-dir': cacheDirFlag,
  'max-size': quantityFlag({
    units: SIZES,
    sample: '5GB',
    helpValue: 'SIZE',
    summary: 'Prune down to this, as in 5GB.',
  }),
  'max-age': quantityFlag({
    units: AGES,
    sample: '30d or 12h',
    helpValue: 'AGE',
    summary: 'Prune what is unused for longer, as in 30d.',
  }),
  verify: Flags.boolean({ summary: 'Prune damaged files too, reading them all.' }),
  json: reportFlags.json,
};

function size(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(bytes || 1) / 3), PREFIXES.length - 1);
  return `${(bytes / 1000 ** power).toFixed(power === 0 ? 0 : 1)} ${PREFIXES[power]}B`;
}

async function folderOfManifest(): Promise<string> {
  const file = findManifest(resolve());
  const manifest = file === undefined ? undefined : (await readManifest(file)).manifest;
  const hint = 'Name it with --cache-dir, SIMKILN_CACHE_DIR, or cacheDir in simkiln.yaml.';
  return (
    manifest?.defaults?.cacheDir ?? manifest?.cacheDir ?? fail('usage', 'no shared cache is named', undefined, hint)
  );
}

export const command: Command = {
  summary: 'Show or prune the shared cache.',
  examples: ['simkiln cache --cache-dir ~/.cache/simkiln', 'simkiln cache prune --max-size 5GB --max-age 30d'],
  args,
  flags,
  async run(argv) {
    const {
      args: { action },
      flags: given,
    } = await parseArguments(argv, { args, flags });
    const { 'max-size': maxSize, 'max-age': maxAge, verify } = given;
    if (action === 'show' && (verify || (maxSize ?? maxAge) !== undefined)) {
      fail('usage', 'these flags are for pruning', undefined, 'Write `simkiln cache prune`.');
    }
    const folder = given['cache-dir'] || (await folderOfManifest());
    const before = summarizeCache(folder);
    if (action === 'prune') pruneCache(folder, { maxSize, maxAge, verify });
    const now = action === 'prune' ? summarizeCache(folder) : before;
    const freedBytes = Math.max(before.bytes - now.bytes, 0);
    const lines = [
      `${printable(shortPath(now.folder))}: ${plural(now.outputs, 'output')} and ${plural(now.colliders, 'baked collider')}, ${size(now.bytes)}`,
      ...(now.leastRecentUse === null ? [] : [`Least recent use: ${now.leastRecentUse.slice(0, 10)}`]),
      ...(action === 'prune' ? [`Freed ${size(freedBytes)}`] : []),
    ];
    return { json: { ...now, freedBytes }, text: lines.join('\n'), diagnostics: [] };
  },
};

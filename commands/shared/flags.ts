import * as Flags from '@oclif/core/flags';
import type { InferredFlags } from '@oclif/core/interfaces';
import type { ReadOptions } from '../../src/schemas/options.js';
import { fail } from '../../src/support/diagnostics.js';
import { numberFlag } from './number-flags.js';
import { terrainFlags, terrainOptionsFrom } from './terrain-flags.js';

export * from './number-flags.js';

/** A flag that may be given several times, with one value each. */
export const repeatable = { multiple: true, multipleNonGreedy: true } as const;

export const reportFlags = {
  json: Flags.boolean({ summary: 'Print one JSON document, on failure too.' }),
  verbose: Flags.boolean({ summary: 'List every diagnostic, repeats too.' }),
};

export const cacheDirFlag = Flags.string({
  env: 'SIMKILN_CACHE_DIR',
  helpValue: 'FOLDER',
  summary: 'A store of outputs and baked colliders that checkouts and machines share.',
});

export const jobsFlag = numberFlag({
  char: 'j',
  helpValue: 'N',
  summary: 'Assets at once. Default one for each core.',
});

export const queueFlag = { env: 'SIMKILN_QUEUE', helpValue: 'redis://HOST:PORT' };

/** The flags of every command that reads an asset. */
export const readFlags = {
  package: Flags.string({
    ...repeatable,
    char: 'p',
    helpValue: 'NAME=PATH',
    helpGroup: 'input',
    summary: 'The folder of a ROS package.',
  }),
  arg: Flags.string({ ...repeatable, helpValue: 'NAME=VALUE', helpGroup: 'input', summary: 'A xacro argument.' }),
  root: Flags.string({
    ...repeatable,
    helpValue: 'FOLDER',
    helpGroup: 'input',
    summary: 'Read nothing outside this folder.',
  }),
  'allow-missing': Flags.boolean({
    allowNo: true,
    helpGroup: 'input',
    summary: 'Turn missing meshes and textures into warnings.',
  }),
  'allow-remote': Flags.boolean({ allowNo: true, helpGroup: 'input', summary: 'Let USD come from http(s) addresses.' }),
  'gltf-up-axis': Flags.option({ options: ['y', 'z'] as const })({
    helpGroup: 'input',
    summary: 'The up axis of glTF meshes in a URDF. Default y.',
  }),
  unit: Flags.option({ options: ['m', 'cm', 'mm', 'in', 'ft'] as const })({
    helpGroup: 'input',
    summary: 'The unit of a mesh file or a grid of heights.',
  }),
  'up-axis': Flags.option({ options: ['x', 'y', 'z', 'X', 'Y', 'Z'] as const })({
    helpGroup: 'input',
    helpValue: 'x|y|z',
    summary: 'The axis of the input that points up.',
  }),
  'ignore-class': Flags.string({
    ...repeatable,
    helpValue: 'PATTERN',
    helpGroup: 'input',
    summary: 'An MJCF default class to leave out.',
  }),
  variant: Flags.string({ ...repeatable, helpValue: 'SET=NAME', helpGroup: 'input', summary: 'A USD variant to use.' }),
  'root-path': Flags.string({
    helpValue: 'PATH',
    helpGroup: 'input',
    summary: 'Read only this USD prim and all below it.',
  }),
  'ignore-path': Flags.string({
    ...repeatable,
    helpValue: 'PATTERN',
    helpGroup: 'input',
    summary: 'A USD prim to leave out.',
  }),
  ...terrainFlags,
};

export function parsePairs(flag: string, pairs: readonly string[] | undefined): Record<string, string> | undefined {
  if (!pairs) return undefined;
  const split = (pair: string): [string, string] => {
    const found = /^(.+?):?=(.*)$/s.exec(pair);
    if (!found) fail('usage', `--${flag} ${pair} has no "="`, undefined, `Write --${flag} NAME=VALUE.`);
    return [found[1], found[2]];
  };
  return Object.fromEntries(pairs.map(split));
}

export function readOptionsFrom(flags: InferredFlags<typeof readFlags>): ReadOptions {
  return {
    packages: parsePairs('package', flags.package),
    args: parsePairs('arg', flags.arg),
    root: flags.root,
    allowMissing: flags['allow-missing'],
    allowRemote: flags['allow-remote'],
    gltfUpAxis: flags['gltf-up-axis'],
    unit: flags.unit,
    upAxis: flags['up-axis']?.toLowerCase() as ReadOptions['upAxis'],
    ignoreClasses: flags['ignore-class'],
    variants: parsePairs('variant', flags.variant),
    rootPath: flags['root-path'],
    ignorePaths: flags['ignore-path'],
    terrain: terrainOptionsFrom(flags),
  };
}

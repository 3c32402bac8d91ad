import type { Field, FieldsOf } from './field.js';
import { CONFIG_FIELDS, type Config } from './options.js';

export const DEFAULT_OUTPUT = '{dir}/{stem}.usda';

export interface ManifestOutput {
  /** From `out`. `{dir}`, `{stem}` and `{ext}` stand for the parts of the input's path. */
  path: string;
  config?: Config;
}

export interface ManifestAsset {
  /** Files, folders and globs. */
  input: string[];
  exclude?: string[];
  configFile?: string;
  config?: Config;
  outputs?: ManifestOutput | ManifestOutput[];
}

export interface Manifest {
  source?: string;
  out?: string;
  cacheDir?: string;
  exclude?: string[];
  defaults?: Config;
  outputs?: ManifestOutput | ManifestOutput[];
  assets: ManifestAsset[];
}

/** How a build runs, beside the configuration of its assets. */
export interface BuildSettings {
  /** The folder of all outputs, in place of the manifest's. */
  out?: string;
  /** Output paths such as `{dir}/{stem}.kiln`, in place of the manifest's shared ones. */
  outputs?: string[];
  /** More globs of inputs to leave out. */
  exclude?: string[];
  /** How many assets are converted at once. The default is one for each core. */
  jobs?: number;
  /** Writes nothing, and reports which outputs are stale. */
  check?: boolean;
  /** Builds only part `index`, counted from 1, of `count`. */
  shard?: { index: number; count: number };
  /** The address of a Redis server, through which `simkiln worker` processes get the work. */
  queue?: string;
  /** Seconds without progress after which a worker counts as hung. Default 600. */
  timeout?: number;
  /** Further tries after a worker died, hung or could not write. Default 0, or 2 with a queue. */
  retries?: number;
}

const paths = (doc: string): Field => ({ type: 'list', of: { type: 'string' }, doc });
const config = (doc: string): Field => ({ type: 'object', fields: CONFIG_FIELDS, doc });

const OUTPUT_FIELDS: FieldsOf<ManifestOutput> = {
  path: { type: 'string', doc: "From `out`. `{dir}`, `{stem}` and `{ext}` stand for the parts of the input's path." },
  config: config('Options for this output alone.'),
};

const outputs = (doc: string): Field => ({
  type: 'list',
  of: { type: 'object', fields: OUTPUT_FIELDS, required: ['path'], shorthand: 'path' },
  orOne: true,
  doc,
});

const ASSET_FIELDS: FieldsOf<ManifestAsset> = {
  input: { ...paths('Files, folders and globs, from `source`.'), aliases: ['inputs'] },
  exclude: paths('Globs of inputs that this entry leaves out.'),
  configFile: { type: 'string', doc: 'A configuration file, under `config`.' },
  config: config('Options for these assets.'),
  outputs: { ...outputs('In place of the shared outputs.'), aliases: ['output'] },
};

const MANIFEST_KEYS: FieldsOf<Manifest> = {
  source: { type: 'string', doc: "The folder that inputs start from. The default is the manifest's." },
  out: { type: 'string', doc: 'The folder of all outputs. Default `out`.' },
  cacheDir: CONFIG_FIELDS.cacheDir,
  exclude: paths('Globs of inputs that are left out.'),
  defaults: config('Options for every asset.'),
  outputs: { ...outputs(`What is made of each asset. Default \`${DEFAULT_OUTPUT}\`.`), aliases: ['output'] },
  assets: {
    type: 'list',
    of: { type: 'object', fields: ASSET_FIELDS, required: ['input'], shorthand: 'input' },
    doc: 'What is built.',
  },
};

export const MANIFEST_FIELDS: Readonly<Record<string, Field>> = {
  $schema: { type: 'string', doc: 'Where an editor finds this schema.' },
  ...MANIFEST_KEYS,
};

const count: Field = { type: 'number', integer: true, min: 1 };
const WEEK = 604_800;

export const BUILD_FIELDS: FieldsOf<BuildSettings> = {
  out: { type: 'string' },
  outputs: { type: 'list', of: { type: 'string' } },
  exclude: { type: 'list', of: { type: 'string' } },
  jobs: count,
  check: { type: 'boolean' },
  shard: { type: 'object', fields: { index: count, count }, required: ['index', 'count'] },
  queue: { type: 'string' },
  timeout: { type: 'number', above: 0, max: WEEK, unit: 's' },
  retries: { type: 'number', integer: true, min: 0, max: 20 },
};

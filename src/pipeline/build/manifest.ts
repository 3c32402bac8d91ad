import { statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { ASSET_READERS, extensionOf, TERRAIN_READERS } from '../../formats/registry.js';
import { MANIFEST_FIELDS, type BuildSettings, type Manifest } from '../../schemas/build-options.js';
import type { Config } from '../../schemas/options.js';
import { validate, type KeyPath } from '../../schemas/validate.js';
import { confinementOf, type Confinement } from '../../support/confinement.js';
import { Diagnostics, fail, type SourceLocation } from '../../support/diagnostics.js';
import { answer } from '../../support/lookups.js';

const MANIFEST_NAMES = ['simkiln.yaml', 'simkiln.yml', 'simkiln.json'];

export interface LoadedManifest {
  manifest: Manifest;
  /** Where its relative paths start. */
  folder: string;
  /** Where the outputs go unless it says otherwise. */
  defaultOut: string;
  locate: (path: KeyPath) => SourceLocation | undefined;
}

export function outFolder({ manifest, folder, defaultOut }: LoadedManifest, { out }: BuildSettings): string {
  return out === undefined ? resolve(folder, manifest.out ?? defaultOut) : resolve(out);
}

export function findManifest(folder: string): string | undefined {
  return MANIFEST_NAMES.map((name) => join(folder, name)).find((path) => answer('type', path, '') === 'file');
}

export async function readManifest(file: string, confinement?: Confinement): Promise<LoadedManifest> {
  if (confinement?.seemsInside(file)) confinement.require(file, { file });
  if (ASSET_READERS.has(extensionOf(file)) || TERRAIN_READERS.has(extensionOf(file))) {
    fail(
      'usage',
      'this is an asset, not a manifest or a folder',
      { file },
      'Convert one asset with `simkiln convert`.',
    );
  }
  const { value, locate } = (await import('../yaml-file.js')).readYamlFile(file);
  const diagnostics = new Diagnostics();
  const field = { type: 'object', fields: MANIFEST_FIELDS, required: ['assets'] } as const;
  const manifest = validate(field, value ?? {}, diagnostics, locate) as Manifest;
  diagnostics.throwIfErrors();
  return { manifest, folder: dirname(file), defaultOut: join(dirname(file), 'out'), locate };
}

/** `source` is a manifest, or a folder with or without one. With none, the working folder must have a manifest. */
export async function loadManifest(source: string | undefined, config: Config = {}): Promise<LoadedManifest> {
  const confinement = confinementOf(config);
  const path = resolve(source ?? '.');
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return readManifest(path, confinement);
  const file = findManifest(path);
  if (file !== undefined) return readManifest(file, confinement);
  if (source === undefined) {
    const hint = 'Write one, or name a folder of assets: simkiln build FOLDER --out FOLDER.';
    fail('usage', `there is no ${MANIFEST_NAMES[0]} in ${path}`, undefined, hint);
  }
  return {
    manifest: { assets: [{ input: ['.'] }] },
    folder: path,
    defaultOut: resolve('out'),
    locate: () => undefined,
  };
}

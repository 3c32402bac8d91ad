import { dirname, resolve } from 'node:path';
import type { Config } from '../schemas/options.js';
import { sha256 } from '../support/files.js';
import { portablePath } from '../support/paths.js';
import { BUILD_FINGERPRINT } from './fingerprint.js';

/** One conversion, by absolute paths. The input may be an address. */
export interface Target {
  input: string;
  output: string;
}

/** Everything but file contents that decides an output's bytes. Its paths are relative, so that it holds in any checkout. */
export interface Recipe {
  build: string;
  input: string;
  options: Config;
}

function mapPackages(packages: Record<string, string>, change: (path: string) => string): Record<string, string> {
  const sorted = Object.entries(packages).sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(sorted.map(([name, path]) => [name, change(path)]));
}

/** The configuration with its folders made absolute. */
export function withFoldersFrom(folder: string, config: Config): Config {
  const { packages, root, cacheDir } = config;
  return {
    ...config,
    ...(packages && { packages: mapPackages(packages, (path) => resolve(folder, path)) }),
    ...(root !== undefined && { root: [root].flat().map((path) => resolve(folder, path)) }),
    ...(cacheDir && { cacheDir: resolve(folder, cacheDir) }),
  };
}

/** `config` must be in normal form. Paths are seen from the output's folder, unless `folder` is given. */
export function recipeOf({ input, output }: Target, config: Config, folder = dirname(output)): Recipe {
  const { force, strict, cacheDir, ...options } = config;
  const seen = (path: string): string => portablePath(folder, resolve(path));
  if (options.packages) options.packages = mapPackages(options.packages, seen);
  if (options.root !== undefined) options.root = [options.root].flat().map(seen);
  return { build: BUILD_FINGERPRINT, input: seen(input), options };
}

export function keyOf(recipe: Recipe): string {
  return sha256(JSON.stringify(recipe));
}

// From a manifest to the list of outputs, each with its input and its whole configuration.
import { dirname, resolve } from 'node:path';
import { DEFAULT_OUTPUT, type BuildSettings, type ManifestAsset } from '../../schemas/build-options.js';
import { CONFIG_FIELDS, type Config } from '../../schemas/options.js';
import { overlay } from '../../schemas/overlay.js';
import { validate } from '../../schemas/validate.js';
import { remember } from '../../support/collections.js';
import { confinementOf, WIDEN_ROOT, type Confinement } from '../../support/confinement.js';
import { fail, type Diagnostics, type SourceLocation } from '../../support/diagnostics.js';
import { sha256 } from '../../support/files.js';
import { portablePath } from '../../support/paths.js';
import { withFoldersFrom } from '../recipe.js';
import { findCollisions, type PlannedOutput } from './collisions.js';
import { exclusion, findInputs } from './inputs.js';
import { outFolder, type LoadedManifest } from './manifest.js';
import { outputFor, type Folders } from './output-template.js';
import { SourceTree } from './tree.js';

export interface Plan {
  outputs: PlannedOutput[];
  /** Files in the input folders that were taken as parts of assets. */
  parts: string[];
  /** The folders whose entries decided the plan. */
  folders: string[];
  /** The files and folders, beside the manifest, that a change of plan would show in. */
  consulted: () => string[];
}

/** By the input's path alone, so that no asset changes its shard when others come and go. */
function isInShard(input: string, source: string, { index, count }: { index: number; count: number }): boolean {
  return parseInt(sha256(portablePath(source, input).normalize()).slice(0, 12), 16) % count === index - 1;
}

class Planner {
  readonly folders: Folders;
  readonly tree: SourceTree;
  readonly parts = new Set<string>();
  readonly byInput = new Map<string, PlannedOutput[]>();
  readonly configFiles: string[] = [];
  /** The caller's, which holds for the manifest too. */
  private readonly confinement?: Confinement;
  private readonly defaults: Config;

  constructor(
    private readonly loaded: LoadedManifest,
    private readonly settings: BuildSettings,
    private readonly given: Config,
    private readonly diagnostics: Diagnostics,
  ) {
    const { manifest, folder } = loaded;
    this.confinement = confinementOf(given);
    const out = outFolder(loaded, settings);
    this.folders = { source: resolve(folder, manifest.source ?? '.'), out };
    this.defaults = withFoldersFrom(folder, { cacheDir: manifest.cacheDir, ...manifest.defaults });
    this.tree = new SourceTree(out, given.cacheDir ?? this.defaults.cacheDir, this.confinement);
    if (settings.out === undefined && manifest.out !== undefined)
      this.confinement?.require(out, loaded.locate(['out']));
  }

  async add(entry: ManifestAsset, index: number): Promise<void> {
    const { manifest, folder } = this.loaded;
    const locate = (): SourceLocation | undefined => this.loaded.locate(['assets', index]);
    const own = overlay(await this.readConfigFile(entry), withFoldersFrom(folder, entry.config ?? {}));
    const shared = this.settings.outputs?.map((path) => ({ path, config: undefined })) ?? manifest.outputs;
    const outputs = [entry.outputs ?? shared ?? { path: DEFAULT_OUTPUT, config: undefined }]
      .flat()
      .map(({ path, config }) => ({
        template: path,
        config: this.merged(this.defaults, own, withFoldersFrom(folder, config ?? {})),
      }));
    const at = entry.outputs ? locate() : this.loaded.locate(['outputs']);
    const refined = new Map<Config, Config>();
    for (const input of await this.inputsOf(entry, locate)) {
      const planned = remember(this.byInput, input, () => []);
      if (planned.length > 0 && !entry.outputs) {
        for (const target of planned)
          target.config = remember(refined, target.config, () => this.merged(target.config, own));
        continue;
      }
      for (const { template, config } of outputs) {
        const output = this.diagnostics.attempt(() => outputFor(template, input, this.folders, at));
        if (output !== undefined) planned.push({ input, output, config, locate });
      }
    }
  }

  /** The later wins, and what the caller gave comes last. */
  private merged(...layers: unknown[]): Config {
    const config = [...layers, this.given].reduce(overlay, {});
    const merged = validate({ type: 'object', fields: CONFIG_FIELDS }, config, this.diagnostics) as Config;
    const at = this.loaded.locate(['cacheDir']);
    if (merged.cacheDir && !this.given.cacheDir) this.confinement?.require(merged.cacheDir, at);
    if (this.confinement && merged.allowRemote && !this.given.allowRemote) {
      fail(
        'remote-refused',
        'under a root, a manifest cannot allow remote files',
        at,
        'Add --allow-remote, if you trust it.',
      );
    }
    return merged;
  }

  private async readConfigFile({ configFile }: ManifestAsset): Promise<Config> {
    if (configFile === undefined) return {};
    const path = resolve(this.loaded.folder, configFile);
    this.confinement?.require(path, this.loaded.locate(['assets']));
    this.configFiles.push(path);
    const { readConfig } = await import('../config.js');
    return this.diagnostics.attempt(() => readConfig(path, this.diagnostics)) ?? {};
  }

  private async inputsOf(entry: ManifestAsset, locate: () => SourceLocation | undefined): Promise<Set<string>> {
    const { source } = this.folders;
    const negated = entry.input.filter((typed) => typed.startsWith('!')).map((typed) => typed.slice(1));
    const globs = [this.loaded.manifest.exclude, this.settings.exclude, entry.exclude, negated];
    const isExcluded = exclusion(
      source,
      globs.flatMap((list) => list ?? []),
    );
    const inputs = new Set<string>();
    for (const typed of entry.input.filter((text) => !text.startsWith('!'))) {
      const { assets, parts } = await findInputs(typed, source, this.tree, isExcluded);
      for (const asset of assets) if (!isExcluded(asset)) inputs.add(asset);
      for (const part of parts) this.parts.add(part);
      if (assets.length > 0 || (await findInputs(typed, source, this.tree, () => false)).assets.length > 0) continue;
      const message =
        typed === '.' ? `there is no asset in ${source}` : `input "${typed}" matches no asset in ${source}`;
      this.diagnostics.error('unmatched-pattern', message, locate(), 'Check the path.');
    }
    return inputs;
  }
}

/** `given` has absolute folders. Fails on any fault of the manifest, before there is work to lose. */
export async function planBuild(
  loaded: LoadedManifest,
  settings: BuildSettings,
  given: Config,
  diagnostics: Diagnostics,
): Promise<Plan> {
  const planner = new Planner(loaded, settings, given, diagnostics);
  for (const [index, entry] of loaded.manifest.assets.entries()) await planner.add(entry, index);
  const all = [...planner.byInput.values()].flat();
  for (const file of planner.tree.escapes) {
    diagnostics.warn('outside-root', 'this link leads out of the root, and was not followed', { file }, WIDEN_ROOT);
  }
  findCollisions(all, diagnostics);
  diagnostics.throwIfErrors();
  const { shard } = settings;
  return {
    outputs: shard ? all.filter(({ input }) => isInShard(input, planner.folders.source, shard)) : all,
    parts: [...planner.parts].filter((part) => !planner.byInput.has(part)),
    folders: [loaded.folder, ...planner.configFiles.map(dirname), ...planner.tree.folders],
    consulted: () => [...planner.configFiles, ...planner.tree.consulted()],
  };
}

import { mkdirSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { camelCase } from '../../schemas/validate.js';
import { fail, type Diagnostic } from '../../support/diagnostics.js';
import { sha256 } from '../../support/files.js';
import { TrackedFiles } from '../../support/tracked-files.js';
import { findUpToDate } from '../cache.js';
import type { RunOptions } from '../job.js';
import { stemOf } from '../output-path.js';
import { publish } from '../publish.js';
import type { AssetConverterBaseCfg } from './cfgs.js';
import { dumpCfg, temporaryUsdDir } from './folder.js';

const CREATING = Symbol('creating');

/**
 * Converts an asset to USD unless that is up to date. A subclass for another format implements `convertAsset`.
 *
 * @example
 * const { usdPath } = await UrdfConverter.create({ assetPath: 'arm.urdf', usdDir: 'out', fixBase: true });
 */
export abstract class AssetConverterBase<Cfg extends AssetConverterBaseCfg = AssetConverterBaseCfg> {
  /** With the converter's defaults, and with camelCase keys at the top. */
  readonly cfg: Cfg;
  /** Absolute. */
  readonly usdDir: string;
  /** From `usdDir`. */
  readonly usdFileName: string;
  /** Absolute. */
  readonly usdPath: string;
  /** From `usdDir`. An asset without meshes has no such file. */
  usdInstanceableMeshesPath = './Props/instanceable_meshes.usd';
  /** Whether the output was up to date. */
  cached = false;
  diagnostics: Diagnostic[] = [];

  /** Call `create`: a constructor cannot wait for the conversion. */
  constructor(cfg: Cfg, token: symbol) {
    if (token !== CREATING) {
      fail('usage', 'a converter cannot be made with new', undefined, `Write: await ${new.target.name}.create(cfg).`);
    }
    const given = Object.entries(cfg).flatMap(([key, value]) => (value === undefined ? [] : [[camelCase(key), value]]));
    this.cfg = { makeInstanceable: true, ...this.defaults(), ...Object.fromEntries(given) } as Cfg;
    const { assetPath, usdDir, usdFileName } = this.cfg;
    for (const [key, value] of Object.entries({ assetPath, usdDir: usdDir ?? '', usdFileName: usdFileName ?? '' })) {
      if (typeof value !== 'string')
        fail('invalid-option', `option ${key} is not a path`, undefined, 'Give it as text.');
    }
    const name = usdFileName || this.defaultFileName(stemOf(assetPath));
    this.usdDir = resolve(usdDir ?? temporaryUsdDir());
    this.usdFileName = /\.usda?$/.test(name) ? name : `${name}.usd`;
    this.usdPath = resolve(this.usdDir, this.usdFileName);
  }

  /** Resolves once the USD file is there. */
  static async create<Converter extends AssetConverterBase>(
    this: new (cfg: never, token: symbol) => Converter,
    cfg: Converter['cfg'],
    controls: RunOptions = {},
  ): Promise<Converter> {
    const converter = new this(cfg as never, CREATING);
    const { assetPath } = converter.cfg;
    if (!new TrackedFiles().isFile(resolve(assetPath))) {
      fail('file-not-found', 'the asset does not exist', { file: resolve(assetPath) }, 'Check assetPath.');
    }
    await converter.bringUpToDate(controls);
    dumpCfg(converter.usdDir, { ...converter.cfg, assetPath: resolve(assetPath) });
    return converter;
  }

  /** Writes `usdPath`. */
  protected abstract convertAsset(controls: RunOptions): Promise<void> | void;

  protected defaults(): Partial<Cfg> {
    return {};
  }

  protected defaultFileName(stem: string): string {
    return `${stem}.usd`;
  }

  /** Calls `convertAsset` if the asset's file, the cfg or the output has changed. */
  protected async bringUpToDate(controls: RunOptions): Promise<void> {
    const { assetPath, usdDir, usdFileName, forceUsdConversion, ...settings } = this.cfg;
    const files = new TrackedFiles();
    const key = sha256(JSON.stringify([this.constructor.name, files.read(resolve(assetPath)).sha256, settings]));
    this.cached = !forceUsdConversion && findUpToDate(this.usdPath, key) !== undefined;
    if (this.cached) return;
    mkdirSync(dirname(this.usdPath), { recursive: true });
    await this.convertAsset(controls);
    const { bytes } = files.read(this.usdPath);
    publish(this.usdPath, [{ path: basename(this.usdPath), bytes }], { key, inputs: [], lookups: [], diagnostics: [] });
  }
}

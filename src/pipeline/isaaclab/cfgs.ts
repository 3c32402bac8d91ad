import type { Config } from '../../schemas/options.js';

/** Python's `None` may stand for any value that is not set. */
type OrNone<T> = { [Key in keyof T]: T[Key] | null };

/** Beside Isaac Lab's fields, every key of simkiln's configuration works. So do the snake_case spellings. */
export interface AssetConverterBaseCfg extends OrNone<Omit<Config, 'force'>> {
  assetPath: string;
  /** Unset, a new temporary folder, so that nothing is ever up to date. */
  usdDir?: string | null;
  /** Gets `.usd` unless it ends in that or `.usda`. */
  usdFileName?: string | null;
  forceUsdConversion?: boolean;
}

export interface UrdfConverterCfg extends AssetConverterBaseCfg {
  fixBase: boolean;
  rosPackagePaths?: { name: string; path: string }[];
}

export type MjcfConverterCfg = AssetConverterBaseCfg;
export type MeshConverterCfg = AssetConverterBaseCfg;

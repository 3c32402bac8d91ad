import { dirname, join, relative, sep } from 'node:path';
import { fromIsaacLabCfg } from '../../schemas/isaac-lab-keys.js';
import { Diagnostics, fail } from '../../support/diagnostics.js';
import { convert } from '../convert.js';
import type { RunOptions } from '../job.js';
import type { AssetConverterBaseCfg, MeshConverterCfg, MjcfConverterCfg, UrdfConverterCfg } from './cfgs.js';
import { AssetConverterBase } from './converter-base.js';
import { claimMeshLayer } from './folder.js';

/** `convert` has a cache of its own, which also knows the meshes, textures and includes. */
abstract class BuiltInConverter<Cfg extends AssetConverterBaseCfg> extends AssetConverterBase<Cfg> {
  protected override bringUpToDate(controls: RunOptions): Promise<void> {
    return this.convertAsset(controls);
  }

  protected async convertAsset(controls: RunOptions): Promise<void> {
    const notes = new Diagnostics();
    const meshLayer = this.cfg.meshLayer ?? claimMeshLayer(this.usdPath);
    const options = { ...fromIsaacLabCfg(this.cfg, notes), meshLayer, ...controls };
    const { cached, diagnostics } = await convert(this.cfg.assetPath, this.usdPath, options);
    const meshes = relative(this.usdDir, join(dirname(this.usdPath), meshLayer));
    this.usdInstanceableMeshesPath = `./${meshes.replaceAll(sep, '/')}`;
    this.cached = cached;
    this.diagnostics = [...notes.list, ...diagnostics];
  }
}

const inOwnFolder = (stem: string): string => join(stem, `${stem}.usda`);

/** Converts URDF or xacro. By default it merges fixed joints, and gives each joint a force drive without gains. */
export class UrdfConverter extends BuiltInConverter<UrdfConverterCfg> {
  protected override defaults(): Partial<UrdfConverterCfg> {
    return { mergeFixedJoints: true, selfCollision: false, jointDrive: { driveType: 'force', targetType: 'position' } };
  }

  protected override defaultFileName(stem: string): string {
    return inOwnFolder(stem);
  }

  protected override convertAsset(controls: RunOptions): Promise<void> {
    if ((this.cfg.fixBase as unknown) === undefined && !this.cfg.baseJoint) {
      fail('invalid-option', 'option fixBase is missing', undefined, 'Set it to true or false, as Isaac Lab requires.');
    }
    return super.convertAsset(controls);
  }
}

/** Converts MJCF. As in Isaac Lab, and unlike `convert`, self-collision is off by default. */
export class MjcfConverter extends BuiltInConverter<MjcfConverterCfg> {
  protected override defaults(): Partial<MjcfConverterCfg> {
    return { selfCollision: false };
  }

  protected override defaultFileName(stem: string): string {
    return inOwnFolder(stem);
  }
}

/** Converts OBJ, STL, FBX, COLLADA or glTF. */
export class MeshConverter extends BuiltInConverter<MeshConverterCfg> {}

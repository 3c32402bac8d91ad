import type { Asset } from '../../model/asset.js';
import type { OutputFile, WriteContext } from '../format.js';
import { compileMjcf } from './compile.js';
import { writeMjcf } from './write.js';

/** Writes MuJoCo's compiled model, which holds its meshes and textures, and loads only in the same version of MuJoCo. */
export async function writeMjb(asset: Asset, context: WriteContext): Promise<OutputFile[]> {
  const { mujoco, model } = await compileMjcf(await writeMjcf(asset, context), context.diagnostics);
  const buffer = new mujoco.Uint8Buffer(Number(mujoco.mj_sizeModel(model)));
  try {
    mujoco.mj_saveModel(model, null, buffer);
    return [{ path: context.fileName, bytes: (buffer.GetView() as Uint8Array).slice() }];
  } finally {
    buffer.delete();
    model.delete();
  }
}

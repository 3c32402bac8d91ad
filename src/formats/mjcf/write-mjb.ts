import type { Asset } from '../../model/asset.js';
import type { OutputFile, WriteContext } from '../format.js';
import { compileMjcf, startMujoco } from './compile.js';
import { writeMjcf } from './write.js';

let shared: ReturnType<typeof startMujoco> | undefined;

/** Writes MuJoCo's compiled model, which holds its meshes and textures, and loads only in the same version of MuJoCo. */
export async function writeMjb(asset: Asset, context: WriteContext): Promise<OutputFile[]> {
  const files = await writeMjcf(asset, context);
  const running = await (shared ??= startMujoco());
  const { mujoco } = running;
  // An error leaves the module's memory in no known state.
  shared = undefined;
  const model = compileMjcf(running, files, context.diagnostics);
  shared = Promise.resolve(running);
  const buffer = new mujoco.Uint8Buffer(Number(mujoco.mj_sizeModel(model)));
  try {
    mujoco.mj_saveModel(model, null, buffer);
    return [{ path: context.fileName, bytes: (buffer.GetView() as Uint8Array).slice() }];
  } finally {
    buffer.delete();
    model.delete();
  }
}

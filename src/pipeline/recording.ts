import { basename } from 'node:path';
import type { OutputFile } from '../formats/format.js';
import { extensionOf, writeContext } from '../formats/registry.js';
import type { Asset } from '../model/asset.js';
import type { Recorder } from '../sim/recorder.js';
import type { Job } from './job.js';
import { provenanceOf } from './produce.js';
import { publish } from './publish.js';

export { Recorder } from '../sim/recorder.js';

async function encode({ diagnostics }: Job, asset: Asset, recorder: Recorder, name: string): Promise<OutputFile[]> {
  const context = writeContext(name, {}, diagnostics);
  if (extensionOf(name) === '.csv') return [{ path: name, bytes: Buffer.from(recorder.table()) }];
  if (extensionOf(name) === '.glb')
    return (await import('../formats/gltf/write-motion.js')).writeGlbMotion(asset, recorder.motion(), context);
  return (await import('../formats/usd/write-motion.js')).writeUsdMotion(asset, recorder.motion(), context);
}

/** A failed run is written too, since that is when it is wanted. */
export async function writeRecording(job: Job, asset: Asset, recorder: Recorder, output: string): Promise<string[]> {
  await job.checkpoint({ step: 'write', file: output });
  const files = await encode(job, asset, recorder, basename(output));
  return publish(output, files, { ...provenanceOf(job), key: '', diagnostics: [] });
}

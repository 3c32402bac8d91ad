import type { PlatformIO } from '@gltf-transform/core';
import { KHRDracoMeshCompression } from '@gltf-transform/extensions';
import draco from 'draco3dgltf';

let decoder: Promise<unknown> | undefined;

export async function enableDraco(io: PlatformIO): Promise<void> {
  decoder ??= draco.createDecoderModule();
  io.registerExtensions([KHRDracoMeshCompression]).registerDependencies({ 'draco3d.decoder': await decoder });
}

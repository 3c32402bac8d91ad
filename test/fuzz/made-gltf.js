// Variants of a GLB file in the encodings that our writer does not use.
import { Logger, NodeIO } from '@gltf-transform/core';
import {
  ALL_EXTENSIONS,
  EXTMeshGPUInstancing,
  EXTMeshoptCompression,
  KHRDracoMeshCompression,
} from '@gltf-transform/extensions';
import draco from 'draco3dgltf';
import { MeshoptEncoder } from 'meshoptimizer/encoder';
import { splitGlb } from './containers.js';

/** The same as JSON, with its buffer in a data URI. */
export function asGltf(glb) {
  const { json, data } = splitGlb(glb);
  const uri = `data:application/octet-stream;base64,${data.toString('base64')}`;
  return JSON.stringify({ ...JSON.parse(json.toString()), buffers: [{ uri, byteLength: data.length }] }, null, 1);
}

const CHANGES = {
  draco: (document) => document.createExtension(KHRDracoMeshCompression).setRequired(true),
  meshopt: (document) => document.createExtension(EXTMeshoptCompression).setRequired(true),
  sparse: (document) => document.getRoot().listAccessors()[0].setSparse(true),
  instanced(document) {
    const offsets = document
      .createAccessor()
      .setType('VEC3')
      .setArray(Float32Array.of(0, 0, 0, 1, 0, 0));
    const instances = document.createExtension(EXTMeshGPUInstancing).createInstancedMesh();
    const node = document
      .getRoot()
      .listNodes()
      .find((candidate) => candidate.getMesh());
    node.setExtension('EXT_mesh_gpu_instancing', instances.setAttribute('TRANSLATION', offsets));
  },
};

export const GLB_VARIANTS = Object.keys(CHANGES);

export async function glbVariant(glb, name) {
  await MeshoptEncoder.ready;
  const io = new NodeIO()
    .setLogger(new Logger(Logger.Verbosity.SILENT))
    .registerExtensions(ALL_EXTENSIONS)
    .registerDependencies({
      'draco3d.encoder': name === 'draco' ? await draco.createEncoderModule() : undefined,
      'meshopt.encoder': MeshoptEncoder,
    });
  const document = await io.readBinary(glb);
  CHANGES[name](document);
  return Buffer.from(await io.writeBinary(document));
}

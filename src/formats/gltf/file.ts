import type { GLTF } from '@gltf-transform/core';
import type { SourceLocation } from '../../support/diagnostics.js';
import type { UnpackingBudget } from '../expansion.js';
import type { MeshContext } from '../mesh-format.js';

export const DRACO_EXTENSION = 'KHR_draco_mesh_compression';

export type Components = Int8Array | Uint8Array | Int16Array | Uint16Array | Uint32Array | Float32Array;

/** A glTF file whose binary data is decompressed. */
export interface GltfFile {
  json: GLTF.IGLTF;
  views: Uint8Array[];
  /** The values of the accessors that Draco holds. */
  unpacked: Map<number, Components>;
  /** In bytes, with its buffers. */
  size: number;
  budget: UnpackingBudget;
  at: SourceLocation;
  context: MeshContext;
}

/** Warns of a loss. Equal messages about one file are one diagnostic. */
export function reportDropped({ context, at }: GltfFile, message: string, hint?: string): void {
  context.diagnostics.warn('mesh-feature-dropped', message, at, hint);
}

import type { Accessor, GLTF } from '@gltf-transform/core';
import type { SourceLocation } from '../../support/diagnostics.js';
import type { MeshContext } from '../mesh-format.js';
import { invalid, itemAt } from './json.js';

/** A glTF file whose binary data is decoded. */
export interface GltfFile {
  json: GLTF.IGLTF;
  views: Uint8Array[];
  accessors: Accessor[];
  at: SourceLocation;
  context: MeshContext;
}

/** An accessor with at least `width` components per element. */
export function accessorAt({ accessors, at }: GltfFile, index: number, width: number): Accessor {
  const accessor = itemAt(accessors, index, 'accessor', at);
  if (accessor.getElementSize() < width)
    invalid(`accessor ${index} is a ${accessor.getType()}, where ${width} components are needed`, at);
  return accessor;
}

/** Warns of a loss. Equal messages about one file are one diagnostic. */
export function reportDropped({ context, at }: GltfFile, message: string, hint?: string): void {
  context.diagnostics.warn('mesh-feature-dropped', message, at, hint);
}

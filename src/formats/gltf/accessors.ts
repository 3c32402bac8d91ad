// glTF-Transform decodes the accessors. It trusts every count and offset, so they are checked first.
import { Accessor, Logger, PlatformIO, type GLTF, type JSONDocument } from '@gltf-transform/core';
import { SimkilnError } from '../../support/diagnostics.js';
import type { Container } from './container.js';
import { extensionOf, invalid, itemAt } from './json.js';

export const DRACO_EXTENSION = 'KHR_draco_mesh_compression';

/** An accessor without data is all zeros, so only the size of the file can bound its count. */
const MOST_ELEMENTS_PER_BYTE = 256;
const LEAST_ELEMENT_LIMIT = 65536;

/** The integer that stands for 1, by component type. */
const FULL_SCALE: Partial<Record<number, number>> = { 5120: 127, 5121: 255, 5122: 32767, 5123: 65535 };

class MemoryIO extends PlatformIO {
  protected readURI(uri: string): never {
    throw new Error(`"${uri}" is not loaded`);
  }

  protected resolve(_base: string, path: string): string {
    return path;
  }

  protected dirname(): string {
    return '';
  }
}

function checkRanges({ json, buffers, at }: Container, views: readonly Uint8Array[]): void {
  const fileSize = buffers.reduce((sum, bytes) => sum + bytes.length, 0);
  json.accessors?.forEach(({ bufferView, byteOffset, count, componentType, type, sparse }, index) => {
    const fits = (range: { bufferView: number; byteOffset?: number }, length: number, size: number): boolean => {
      const bytes = itemAt(views, range.bufferView, 'buffer view', at);
      const stride = json.bufferViews?.[range.bufferView].byteStride ?? 0;
      const { byteOffset: start = 0 } = range;
      return start >= 0 && length >= 0 && start + (length - 1) * Math.max(stride, size) + size <= bytes.length;
    };
    const size = Accessor.getElementSize(type) * Accessor.getComponentSize(componentType);
    const denseFits =
      bufferView === undefined
        ? count <= Math.max(fileSize * MOST_ELEMENTS_PER_BYTE, LEAST_ELEMENT_LIMIT)
        : fits({ bufferView, byteOffset }, count, size);
    const sparseFits =
      !sparse ||
      (fits(sparse.values, sparse.count, size) &&
        fits(sparse.indices, sparse.count, Accessor.getComponentSize(sparse.indices.componentType)));
    if (!denseFits || !sparseFits)
      invalid(`accessor ${index} declares ${count} elements, more than its data holds`, at);
  });
}

/** Spells out offsets of 0, which glTF-Transform would take from the accessor. */
function withSparseOffsets(accessor: GLTF.IAccessor): GLTF.IAccessor {
  if (!accessor.sparse) return accessor;
  const { count, indices, values } = accessor.sparse;
  return {
    ...accessor,
    sparse: { count, indices: { byteOffset: 0, ...indices }, values: { byteOffset: 0, ...values } },
  };
}

/** A document of the accessors alone, with each buffer view as a buffer. */
function accessorDocument(
  { json }: Container,
  views: readonly Uint8Array[],
  draco: GLTF.IMeshPrimitive[],
): JSONDocument {
  return {
    json: {
      asset: { version: '2.0' },
      extensionsUsed: draco.length > 0 ? [DRACO_EXTENSION] : [],
      buffers: views.map(({ length }, index) => ({ uri: String(index), byteLength: length })),
      bufferViews: json.bufferViews?.map(({ byteStride }, buffer) => ({
        buffer,
        byteLength: views[buffer].length,
        byteStride: byteStride === 0 ? undefined : byteStride,
      })),
      accessors: json.accessors?.map(withSparseOffsets),
      meshes: [
        { primitives: draco.map(({ attributes, indices, extensions }) => ({ attributes, indices, extensions })) },
      ],
    },
    resources: Object.fromEntries(views.entries()) as JSONDocument['resources'],
  };
}

/** Every accessor of the file, by index, with its values decoded. */
export async function readAccessors(container: Container, views: readonly Uint8Array[]): Promise<Accessor[]> {
  const io = new MemoryIO().setLogger(new Logger(Logger.Verbosity.SILENT));
  const primitives = (container.json.meshes ?? []).flatMap((mesh) => mesh.primitives);
  const draco = primitives.filter((primitive) => extensionOf(primitive, DRACO_EXTENSION));
  if (draco.length > 0) await (await import('./draco.js')).enableDraco(io);
  try {
    checkRanges(container, views);
    return (await io.readJSON(accessorDocument(container, views, draco))).getRoot().listAccessors();
  } catch (error) {
    if (error instanceof SimkilnError) throw error;
    invalid(
      `the vertex data cannot be decoded: ${error instanceof Error ? error.message : String(error)}`,
      container.at,
    );
  }
}

/** A copy of the first `width` components of each element, with normalised integers scaled to fractions. */
export function toFloats(accessor: Accessor, width: number): Float32Array {
  const source = accessor.getArray() as ArrayLike<number>;
  const stride = accessor.getElementSize();
  const fullScale = accessor.getNormalized() ? FULL_SCALE[accessor.getComponentType()] : undefined;
  if (stride === width && !fullScale) return new Float32Array(source);
  const values = new Float32Array(accessor.getCount() * width);
  for (let from = 0, to = 0; to < values.length; from += stride) {
    for (let axis = 0; axis < width; axis++) {
      values[to++] = fullScale ? Math.max(source[from + axis] / fullScale, -1) : source[from + axis];
    }
  }
  return values;
}

// An accessor is decoded only when a mesh needs it, and after its counts and offsets are checked.
import type { GLTF } from '@gltf-transform/core';
import type { Components, GltfFile } from './file.js';
import { invalid, isCount, itemAt } from './json.js';

/** An accessor without data is all zeros, so only the size of the file can bound its count. */
const MOST_ELEMENTS_PER_BYTE = 256;
const LEAST_ELEMENT_LIMIT = 65536;

interface ComponentType {
  BYTES_PER_ELEMENT: number;
  new (length: number): Components;
}

/** The array of each component type, and the integer that stands for 1. */
const COMPONENTS = new Map<number, [ComponentType, fullScale?: number]>([
  [5120, [Int8Array, 127]],
  [5121, [Uint8Array, 255]],
  [5122, [Int16Array, 32767]],
  [5123, [Uint16Array, 65535]],
  [5125, [Uint32Array]],
  [5126, [Float32Array]],
]);
const WIDTHS = new Map(Object.entries({ SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT2: 4, MAT3: 9, MAT4: 16 }));

export function layoutOf(
  { json, at }: GltfFile,
  index: number,
): { Type: ComponentType; width: number; fullScale?: number } {
  const { componentType, type, normalized } = itemAt(json.accessors, index, 'accessor', at);
  const unknown = (): never => invalid(`accessor ${index} has an unknown type`, at);
  const [Type, fullScale] = COMPONENTS.get(componentType) ?? unknown();
  return { Type, width: WIDTHS.get(type) ?? unknown(), fullScale: normalized ? fullScale : undefined };
}

function decode(file: GltfFile, index: number): Components {
  const { json, views, budget, at } = file;
  const { bufferView, byteOffset, count, sparse } = itemAt(json.accessors, index, 'accessor', at);
  const { Type, width } = layoutOf(file, index);
  const tooMany = (): never => invalid(`accessor ${index} declares ${count} elements, more than its data holds`, at);
  const allocate = (Made: ComponentType, length: number): Components => {
    // They end as floats or as 32-bit indices.
    budget.spend(length * 4);
    return new Made(length);
  };
  type Range = Pick<GLTF.IAccessorSparseValues, 'bufferView' | 'byteOffset'>;
  const gather = (range: Range, Made: ComponentType, length: number, components: number): Components => {
    const bytes = itemAt(views, range.bufferView, 'buffer view', at);
    const size = components * Made.BYTES_PER_ELEMENT;
    const stride = Math.max(json.bufferViews?.[range.bufferView].byteStride ?? 0, size);
    const { byteOffset: start = 0 } = range;
    if (![start, length, stride].every(isCount) || start + (length - 1) * stride + size > bytes.length) tooMany();
    const values = allocate(Made, length * components);
    const target = new Uint8Array(values.buffer);
    if (stride === size) target.set(bytes.subarray(start, start + target.length));
    else {
      for (let from = start, to = 0; to < target.length; from += stride) {
        for (let byte = 0; byte < size; byte++) target[to++] = bytes[from + byte];
      }
    }
    return values;
  };

  const mostZeros = Math.max(file.size * MOST_ELEMENTS_PER_BYTE, LEAST_ELEMENT_LIMIT);
  if (!isCount(count) || (bufferView === undefined && count > mostZeros)) tooMany();
  const values =
    bufferView === undefined ? allocate(Type, count * width) : gather({ bufferView, byteOffset }, Type, count, width);
  if (!sparse) return values;

  const [IndexType] =
    COMPONENTS.get(sparse.indices.componentType) ?? invalid(`accessor ${index} has an unknown type`, at);
  const replacements = gather(sparse.values, Type, sparse.count, width);
  gather(sparse.indices, IndexType, sparse.count, 1).forEach((element, row) => {
    if (!isCount(element) || element >= count) invalid(`accessor ${index} replaces element ${element} of ${count}`, at);
    values.set(replacements.subarray(row * width, (row + 1) * width), element * width);
  });
  return values;
}

/** What the caller may change. */
function componentsOf(file: GltfFile, index: number): Components {
  const unpacked = file.unpacked.get(index);
  if (!unpacked) return decode(file, index);
  file.budget.spend(unpacked.length * 4);
  return unpacked.slice();
}

export function readIntegers(file: GltfFile, index: number): Uint32Array {
  const values = componentsOf(file, index);
  return values instanceof Uint32Array ? values : new Uint32Array(values);
}

/** The first `width` components of each element, with normalised integers scaled to fractions. */
export function readFloats(file: GltfFile, index: number, width: number): Float32Array {
  const { width: stride, fullScale } = layoutOf(file, index);
  if (stride < width) invalid(`accessor ${index} has ${stride} components, where ${width} are needed`, file.at);
  const source = componentsOf(file, index);
  if (stride === width && !fullScale) return source instanceof Float32Array ? source : new Float32Array(source);
  const values = new Float32Array((source.length / stride) * width);
  for (let from = 0, to = 0; to < values.length; from += stride) {
    for (let axis = 0; axis < width; axis++) {
      values[to++] = fullScale ? Math.max(source[from + axis] / fullScale, -1) : source[from + axis];
    }
  }
  return values;
}

import type { MeshAttribute } from '../../../geometry/triangle-mesh.js';
import type { ComposedPrim } from '../../../usd/compose/composed.js';
import type { Numbers } from '../../../usd/layer.js';
import { VALUE_TYPES } from '../../../usd/value-types.js';
import { isNumbers, type Prim } from './prim.js';

export interface Primvar {
  name: string;
  values: Numbers;
  indices?: Numbers;
  width: number;
  interpolation: string;
}

/** For each corner of each triangle, what it is in the source. */
export interface Corners {
  /** Its place in `faceVertexIndices`. */
  slots: Uint32Array;
  points: Uint32Array;
  /** One for each triangle. */
  faces: Uint32Array;
}

function primvarOn({ attributes }: ComposedPrim, name: string): Primvar | undefined {
  const attribute = attributes.get(name);
  const values = attribute?.value;
  if (!attribute || values === undefined || !isNumbers(values) || values.length === 0) return undefined;
  const indices = attributes.get(`${name}:indices`)?.value;
  return {
    name,
    values,
    indices: indices !== undefined && isNumbers(indices) && indices.length > 0 ? indices : undefined,
    width: VALUE_TYPES[attribute.typeName].width,
    interpolation: attribute.metadata.interpolation ?? (name === 'normals' ? 'vertex' : 'constant'),
  };
}

/** A prim's own, or a constant one that it inherits. `name` is that of the attribute. */
export function findPrimvar({ composed }: Prim, name: string): Primvar | undefined {
  for (let above: ComposedPrim | undefined = composed; above; above = above.parent) {
    const primvar = primvarOn(above, name);
    if (primvar) return above === composed || primvar.interpolation === 'constant' ? primvar : undefined;
  }
  return undefined;
}

export function isConstant({ interpolation, values, width }: Primvar): boolean {
  return interpolation === 'constant' || values.length === width;
}

export function firstValue({ values, indices, width }: Primvar): number[] {
  const start = (indices?.[0] ?? 0) * width;
  return Array.from(values.slice(start, start + width), (value) => Number(value.toPrecision(7)));
}

/** The first `width` numbers of its value at each corner. Undefined if it has too few, or one is not finite. */
export function spread(primvar: Primvar, width: number, { slots, points, faces }: Corners): MeshAttribute | undefined {
  const { interpolation, indices: own } = primvar;
  const count = primvar.values.length / primvar.width;
  if (primvar.width < width) return undefined;
  const perCorner = interpolation === 'faceVarying' ? slots : points;
  const indices = new Uint32Array(slots.length);
  for (let corner = 0; corner < slots.length; corner++) {
    const element =
      interpolation === 'constant'
        ? 0
        : interpolation === 'uniform'
          ? faces[Math.floor(corner / 3)]
          : perCorner[corner];
    const index = own ? own[element] : element;
    if (!(index >= 0 && index < count)) return undefined;
    indices[corner] = index;
  }
  const values = new Float32Array(count * width);
  for (let index = 0; index < count; index++) {
    for (let part = 0; part < width; part++)
      values[index * width + part] = primvar.values[index * primvar.width + part];
  }
  return values.every(Number.isFinite) ? { values, indices } : undefined;
}

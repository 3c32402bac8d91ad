import type { TypedNumbers } from '../components.js';
import { IS_INLINED, type ValueRep } from './format.js';
import type { ValueType } from '../value-types.js';

const float = new Float32Array(1);
const floatBits = new Uint32Array(float.buffer);

export function inlined(crateType: number, payload: number): ValueRep {
  return { tag: crateType | IS_INLINED, payload };
}

/** The 32 bits that stand for one numeric value, if the format has a short form for it. */
export function inlinePayload({ component, shape, width }: ValueType, numbers: TypedNumbers): number | undefined {
  switch (shape) {
    case 'scalar':
      if (component === 'int' || component === 'uint') return numbers[0] >>> 0;
      // Adding 0 turns -0 into 0, as in a text file.
      float[0] = numbers[0] + 0;
      return Object.is(float[0], numbers[0] + 0) ? floatBits[0] : undefined;
    case 'vector':
      return packBytes(numbers, 1);
    case 'matrix': {
      const diagonalStep = Math.sqrt(width) + 1;
      const isDiagonal = numbers.every((entry, i) => entry === 0 || i % diagonalStep === 0);
      return isDiagonal ? packBytes(numbers, diagonalStep) : undefined;
    }
    case 'quaternion':
      return undefined;
  }
}

/** A value of up to four bytes is its own payload. */
export function inlineBytes(bytes: Uint8Array): number | undefined {
  return bytes.length > 4 ? undefined : bytes.reduceRight((payload, byte) => payload * 256 + byte, 0);
}

function packBytes(numbers: TypedNumbers, step: number): number | undefined {
  let packed = 0;
  for (let i = 0, shift = 0; i < numbers.length; i += step, shift += 8) {
    if ((numbers[i] << 24) >> 24 !== numbers[i]) return undefined;
    packed |= (numbers[i] & 0xff) << shift;
  }
  return packed >>> 0;
}

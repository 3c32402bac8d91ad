import type { ValueType } from '../value-types.js';

// The numbers that define OpenUSD's binary "crate" format.

export const MAGIC = 'PXR-USDC';
export const VERSION = [0, 8, 0] as const;
/** Minor versions: the major one is 0. */
export const READABLE_VERSIONS = { oldest: 4, newest: 16 } as const;
export const FIRST_VERSION_WITH = { noArrayRank: 5, wideArrayLengths: 7, payloadOffsets: 8 } as const;
/** The magic, the version, the offset of the table of contents, and reserved space. */
export const HEADER_SIZE = 88;
export const CONTENTS_OFFSET_POSITION = 16;

export const SECTION_NAMES = ['TOKENS', 'STRINGS', 'FIELDS', 'FIELDSETS', 'PATHS', 'SPECS'] as const;
export type SectionName = (typeof SECTION_NAMES)[number];
export const SECTION_NAME_SIZE = 16;

export const SPEC_TYPES = {
  attribute: 1,
  prim: 6,
  pseudoRoot: 7,
  relationship: 8,
  variant: 10,
  variantSet: 11,
} as const;
export const SPECIFIERS = { def: 0, over: 1, class: 2 } as const;
export const VARIABILITIES = { varying: 0, uniform: 1 } as const;

export const FIELD_SET_END = -1;
/** In the path tree, a positive jump means that a child follows, and is the distance to the next sibling. */
export const PATH_JUMPS = { siblingOnly: 0, childOnly: -1, leaf: -2 } as const;

export const LIST_OP_IS_EXPLICIT = 1;
/** Which lists follow the header byte of a list op. They are stored in this order. */
export const LIST_OP_PARTS = [
  ['explicit', 1 << 1],
  ['add', 1 << 2],
  ['prepend', 1 << 5],
  ['append', 1 << 6],
  ['delete', 1 << 3],
  ['reorder', 1 << 4],
] as const;

/** Readers take a shorter array as raw, whatever its flags say. */
export const MIN_COMPRESSED_LENGTH = 16;
/** The byte that says how an array of floats or doubles is compressed: `i` or `t`. */
export const FLOAT_CODINGS = { integers: 0x69, table: 0x74 } as const;
/** The two-bit codes of the integer coding. */
export const DELTA_CODES = { common: 0, int8: 1, int16: 2, int32: 3 } as const;

/** The top 16 bits of a value's 64-bit representation are its flags and type. The rest is the payload. */
export interface ValueRep {
  tag: number;
  /** The value itself if it is inlined, or else its offset in the file. */
  payload: number;
}

export const IS_ARRAY = 1 << 15;
export const IS_INLINED = 1 << 14;
export const IS_COMPRESSED = 1 << 13;
export const IS_ARRAY_EDIT = 1 << 12;

export const CRATE_TYPES = {
  bool: 1,
  uchar: 2,
  int: 3,
  uint: 4,
  int64: 5,
  uint64: 6,
  half: 7,
  float: 8,
  double: 9,
  string: 10,
  token: 11,
  asset: 12,
  matrix2d: 13,
  matrix3d: 14,
  matrix4d: 15,
  quatd: 16,
  quatf: 17,
  quath: 18,
  double2: 19,
  float2: 20,
  half2: 21,
  int2: 22,
  double3: 23,
  float3: 24,
  half3: 25,
  int3: 26,
  double4: 27,
  float4: 28,
  half4: 29,
  int4: 30,
  dictionary: 31,
  tokenListOp: 32,
  stringListOp: 33,
  pathListOp: 34,
  referenceListOp: 35,
  tokenVector: 41,
  specifier: 42,
  variability: 44,
  variantSelections: 45,
  timeSamples: 46,
  payload: 47,
  doubleVector: 48,
  layerOffsetVector: 49,
  stringVector: 50,
  valueBlock: 51,
  unregistered: 53,
  payloadListOp: 55,
  timecode: 56,
  pathExpression: 57,
  relocates: 58,
  animationBlock: 60,
  duration: 61,
} as const;

export function crateTypeOf({ component, shape, width }: ValueType): number {
  if (shape === 'scalar') return CRATE_TYPES[component as keyof typeof CRATE_TYPES];
  if (shape === 'matrix') return CRATE_TYPES[`matrix${Math.sqrt(width)}d` as keyof typeof CRATE_TYPES];
  if (shape === 'quaternion') return CRATE_TYPES[`quat${component[0]}` as keyof typeof CRATE_TYPES];
  return CRATE_TYPES[`${component}${width}` as keyof typeof CRATE_TYPES];
}

/** The representation as two 32-bit words, low first. */
export function repWords({ tag, payload }: ValueRep): [number, number] {
  return [payload >>> 0, tag * 2 ** 16 + Math.floor(payload / 2 ** 32)];
}

export function readRep(words: { uint32(): number }): ValueRep {
  const low = words.uint32();
  const high = words.uint32();
  return { tag: high >>> 16, payload: low + (high & 0xffff) * 2 ** 32 };
}

export function typeOf({ tag }: ValueRep): number {
  return tag & 0xff;
}

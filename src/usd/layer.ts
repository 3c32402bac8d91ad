/** One USD layer as plain data: what a `.usda` or `.usdc` file says, before any composition. */
export interface Layer {
  metadata: LayerMetadata;
  prims: Prim[];
}

export interface LayerMetadata {
  defaultPrim?: string;
  upAxis?: 'Y' | 'Z';
  metersPerUnit?: number;
  kilogramsPerUnit?: number;
  documentation?: string;
  customLayerData?: Dictionary;
}

export interface Prim {
  specifier: 'def' | 'over' | 'class';
  /** Empty for a typeless prim. */
  typeName: string;
  name: string;
  metadata: PrimMetadata;
  properties: Property[];
  children: Prim[];
}

export interface PrimMetadata {
  kind?: string;
  displayName?: string;
  documentation?: string;
  instanceable?: boolean;
  apiSchemas?: ListOp<string>;
  references?: ListOp<Reference>;
  assetInfo?: Dictionary;
  customData?: Dictionary;
}

/** Edits to the list that weaker layers give. `explicit` replaces that list, and then stands alone. */
export interface ListOp<T> {
  explicit?: T[];
  prepend?: T[];
  append?: T[];
  delete?: T[];
}

export interface Reference {
  /** Empty for a prim of the same layer. */
  assetPath: string;
  /** Empty for the default prim. */
  primPath: string;
}

export type Property = Attribute | Relationship;

export interface Attribute {
  kind: 'attribute';
  name: string;
  typeName: TypeName;
  /** Absent when the attribute is only declared. */
  value?: Value;
  uniform?: boolean;
  custom?: boolean;
  /** Absolute property paths. */
  connections?: ListOp<string>;
  metadata?: AttributeMetadata;
}

export interface AttributeMetadata {
  interpolation?: 'constant' | 'uniform' | 'vertex' | 'faceVarying';
  elementSize?: number;
  colorSpace?: string;
}

export interface Relationship {
  kind: 'relationship';
  name: string;
  /** Absolute paths. */
  targets: ListOp<string>;
  custom?: boolean;
}

export type ScalarTypeName =
  | 'bool'
  | 'int'
  | 'uint'
  | 'float'
  | 'double'
  | 'string'
  | 'token'
  | 'asset'
  | `${'int' | 'float' | 'double'}${2 | 3 | 4}`
  | `${'point' | 'normal' | 'vector' | 'color'}3${'f' | 'd'}`
  | 'color4f'
  | 'texCoord2f'
  | 'quatf'
  | 'quatd'
  | 'matrix4d';

export type TypeName = ScalarTypeName | `${ScalarTypeName}[]`;

export type Numbers = readonly number[] | Float32Array | Float64Array | Int32Array | Uint32Array;

/**
 * The type name gives a value its meaning. Tuples, matrices (row by row) and arrays of them are flat.
 * Quaternions are x, y, z, w. Numbers are rounded to the type when they are written.
 */
export type Value = boolean | number | string | Numbers | readonly string[] | readonly boolean[];

export type DictionaryEntry = { typeName: TypeName; value: Value } | { typeName: 'dictionary'; value: Dictionary };
export type Dictionary = Map<string, DictionaryEntry>;

/**
 * One USD layer as plain data: what a `.usda` or `.usdc` file says, before any composition. The readers skip metadata
 * that has no field here, and make every prim and property path absolute.
 */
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
  /** Strongest first. */
  subLayers?: SubLayer[];
  relocates?: Relocation[];
  expressionVariables?: Dictionary;
  /** `reorder rootPrims` */
  primOrder?: string[];
  startTimeCode?: number;
  endTimeCode?: number;
  timeCodesPerSecond?: number;
  framesPerSecond?: number;
  renderSettingsPrimPath?: string;
  colorManagementSystem?: string;
  /** The names of the fields that a reader skipped. No writer looks at it. */
  skipped?: string[];
}

export interface SubLayer {
  assetPath: string;
  /** Absent if it changes nothing. */
  layerOffset?: LayerOffset;
}

/** A time `t` in the included layer is `t * scale + offset` in the including one. */
export interface LayerOffset {
  offset: number;
  scale: number;
}

export interface Relocation {
  source: string;
  /** Empty to remove the prim. */
  target: string;
}

export interface Prim {
  specifier: 'def' | 'over' | 'class';
  /** Empty for a typeless prim. */
  typeName: string;
  name: string;
  metadata: PrimMetadata;
  properties: Property[];
  children: Prim[];
  /** The contents that this spec gives to variants. `metadata.variantSetNames` says which sets count. */
  variantSets?: VariantSet[];
  /** Where a text file has it. */
  line?: number;
}

export interface VariantSet {
  name: string;
  /** Each is an `over` that bears the variant's name, and holds opinions about the prim that has the set. */
  variants: Prim[];
}

export interface PrimMetadata {
  kind?: string;
  displayName?: string;
  documentation?: string;
  instanceable?: boolean;
  apiSchemas?: ListOp<string>;
  active?: boolean;
  hidden?: boolean;
  references?: ListOp<Reference>;
  payloads?: ListOp<Reference>;
  inherits?: ListOp<string>;
  specializes?: ListOp<string>;
  variantSetNames?: ListOp<string>;
  /** From the name of a set to the name of a variant. */
  variantSelections?: Map<string, string>;
  /** The old place for them. Composition takes `LayerMetadata.relocates`. */
  relocates?: Relocation[];
  /** `reorder nameChildren` */
  primOrder?: string[];
  /** `reorder properties` */
  propertyOrder?: string[];
  /** Value clips, which give time samples from other layers. */
  clips?: Dictionary;
  assetInfo?: Dictionary;
  customData?: Dictionary;
}

/**
 * Edits to the list that weaker layers give, applied in the order delete, add, prepend, append, reorder. `explicit`
 * replaces that list, and then stands alone.
 */
export interface ListOp<T> {
  explicit?: T[];
  prepend?: T[];
  append?: T[];
  delete?: T[];
  add?: T[];
  reorder?: T[];
}

export interface Reference {
  /** Empty for a prim of the same layer. */
  assetPath: string;
  /** Empty for the default prim. */
  primPath: string;
  /** Absent if it changes nothing. */
  layerOffset?: LayerOffset;
}

export type Property = Attribute | Relationship;

export interface Attribute {
  kind: 'attribute';
  name: string;
  typeName: TypeName;
  /** Absent when the attribute is only declared, or blocked. */
  value?: Value;
  /** The default is `None`, which hides the values of weaker layers. */
  blocked?: boolean;
  /** In order of time. */
  timeSamples?: TimeSample[];
  /** It is animated by a spline, which is not read. */
  hasSpline?: boolean;
  uniform?: boolean;
  custom?: boolean;
  /** Absolute property paths. */
  connections?: ListOp<string>;
  metadata?: AttributeMetadata;
  line?: number;
}

export interface TimeSample {
  time: number;
  /** Absent for a block. */
  value?: Value;
}

export interface AttributeMetadata {
  interpolation?: 'constant' | 'uniform' | 'varying' | 'vertex' | 'faceVarying';
  elementSize?: number;
  colorSpace?: string;
  unauthoredValuesIndex?: number;
  customData?: Dictionary;
}

export interface Relationship {
  kind: 'relationship';
  name: string;
  /** Absolute paths. */
  targets: ListOp<string>;
  custom?: boolean;
  metadata?: RelationshipMetadata;
  line?: number;
}

export interface RelationshipMetadata {
  bindMaterialAs?: string;
  customData?: Dictionary;
}

export type ScalarTypeName =
  | 'bool'
  | 'uchar'
  | 'int'
  | 'uint'
  | 'int64'
  | 'uint64'
  | 'half'
  | 'float'
  | 'double'
  | 'timecode'
  | 'duration'
  | 'string'
  | 'token'
  | 'asset'
  | 'pathExpression'
  | 'opaque'
  | 'group'
  | `${'int' | 'half' | 'float' | 'double'}${2 | 3 | 4}`
  | `${'point3' | 'normal3' | 'vector3' | 'color3' | 'color4' | 'texCoord2' | 'texCoord3' | 'quat'}${'h' | 'f' | 'd'}`
  | `matrix${2 | 3 | 4}d`
  | 'frame4d';

export type TypeName = ScalarTypeName | `${ScalarTypeName}[]`;

export type Numbers = readonly number[] | Float32Array | Float64Array | Int32Array | Uint32Array;

/**
 * The type name gives a value its meaning. Tuples, matrices (row by row) and arrays of them are flat.
 * Quaternions are x, y, z, w. Numbers are rounded to the type when they are written. The readers give halves as
 * floats, `uchar` as `uint`, and 64-bit integers as doubles, which are exact up to 2^53. `opaque` and `group` have no
 * values.
 */
export type Value = boolean | number | string | Numbers | readonly string[] | readonly boolean[];

export type DictionaryEntry = { typeName: TypeName; value: Value } | { typeName: 'dictionary'; value: Dictionary };
export type Dictionary = Map<string, DictionaryEntry>;

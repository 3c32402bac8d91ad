// A stage after composition: what OpenUSD's `UsdStage` shows, with instances opened up as instance proxies.
// Prims share maps, attributes and arrays with one another and with their layers, so change none of them.
import type { SourceLocation } from '../../support/diagnostics.js';
import type { SourceFile } from '../../support/source-file.js';
import type { Attribute, LayerMetadata, PrimMetadata, TypeName, Value } from '../layer.js';
import type { Allowance } from '../limits.js';

export interface ComposedAttribute {
  name: string;
  typeName: TypeName;
  /** The strongest opinion's default, or if it has only time samples, the earliest. Absent if there is none or a block. */
  value?: Value;
  /** Whether the strongest opinion has more than one time sample. */
  isAnimated: boolean;
  /** Paths on the stage. */
  connections: string[];
  metadata: NonNullable<Attribute['metadata']>;
  /** The layer that gave the value, which is where a relative asset path starts. */
  source: SourceLocation;
}

export interface ComposedPrim {
  path: string;
  name: string;
  typeName: string;
  /** A prim that is only ever `over` is not defined, and one under a `class` is abstract. */
  specifier: 'def' | 'over' | 'class';
  active: boolean;
  /** Instanceable and with an arc to share. What lies below takes no opinions from outside that arc. */
  isInstance: boolean;
  /** As authored, after list edits. */
  apiSchemas: string[];
  metadata: PrimMetadata;
  /** The selection in force for each variant set, and the choices. */
  variantSets: Map<string, { selection?: string; choices: string[] }>;
  attributes: Map<string, ComposedAttribute>;
  /** Targets as paths on the stage. */
  relationships: Map<string, { targets: string[]; bindMaterialAs?: string }>;
  /** Absent for a root prim. */
  parent?: ComposedPrim;
  /** In order, inactive and abstract ones included. An inactive prim has none. */
  children: ComposedPrim[];
  /** Its strongest definition. */
  source: SourceLocation;
}

export interface ComposedStage {
  /** Of the root layer. */
  metadata: LayerMetadata;
  prims: ComposedPrim[];
  /** What is made of the stage counts against the same limits. */
  allowance: Allowance;
  primAt(path: string): ComposedPrim | undefined;
  /** The file that an asset path names: from the package that `source` is in, or else from the host. */
  readAsset(reference: string, source: SourceLocation): Promise<SourceFile | undefined>;
}

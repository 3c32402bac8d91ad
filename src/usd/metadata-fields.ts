import type {
  AttributeMetadata,
  Dictionary,
  LayerMetadata,
  ListOp,
  PrimMetadata,
  Reference,
  RelationshipMetadata,
  Relocation,
  SubLayer,
  Value,
} from './layer.js';

interface FieldValues {
  bool: Value;
  int: Value;
  double: Value;
  string: Value;
  token: Value;
  dictionary: Dictionary;
  tokenListOp: ListOp<string>;
  stringListOp: ListOp<string>;
  pathListOp: ListOp<string>;
  referenceListOp: ListOp<Reference>;
  payloadListOp: ListOp<Reference>;
  variantSelections: Map<string, string>;
  subLayers: SubLayer[];
  relocates: Relocation[];
  /** In text, a `reorder` statement outside the parentheses. */
  order: string[];
}

export type FieldType = keyof FieldValues;

export interface FieldDescription {
  /** In the layer model. */
  key: string;
  /** In a crate file. */
  name: string;
  /** In a text file. */
  keyword: string;
  type: FieldType;
  allowed?: string[];
}

export interface FieldTable<Metadata> {
  /** In the order that a text file lists them. */
  fields: (FieldDescription & { key: keyof Metadata })[];
  byName: Map<string, FieldDescription>;
  byKeyword: Map<string, FieldDescription>;
}

type Row = Partial<FieldDescription> & { type: FieldType };

function fieldTable<Metadata>(rows: Record<keyof Metadata, Row>): FieldTable<Metadata> {
  const fields = Object.entries<Row>(rows).map(([key, row]) => ({
    name: key,
    keyword: key,
    ...row,
    key: key as string & keyof Metadata,
  }));
  return {
    fields,
    byName: new Map(fields.map((field) => [field.name, field])),
    byKeyword: new Map(fields.map((field) => [field.keyword, field])),
  };
}

export const LAYER_FIELDS = fieldTable<Omit<LayerMetadata, 'skipped'>>({
  colorManagementSystem: { type: 'token' },
  customLayerData: { type: 'dictionary' },
  defaultPrim: { type: 'token' },
  documentation: { type: 'string', keyword: 'doc' },
  endTimeCode: { type: 'double' },
  expressionVariables: { type: 'dictionary' },
  framesPerSecond: { type: 'double' },
  kilogramsPerUnit: { type: 'double' },
  metersPerUnit: { type: 'double' },
  relocates: { type: 'relocates', name: 'layerRelocates' },
  renderSettingsPrimPath: { type: 'string' },
  startTimeCode: { type: 'double' },
  subLayers: { type: 'subLayers' },
  timeCodesPerSecond: { type: 'double' },
  upAxis: { type: 'token', allowed: ['Y', 'Z'] },
  primOrder: { type: 'order', keyword: 'rootPrims' },
});

/** A layer that stands in for another has to repeat its metadata, and so has to know what it lacks. */
export function noteSkipped(metadata: LayerMetadata, name: string): void {
  if (['comment', 'primChildren', 'subLayerOffsets'].includes(name)) return;
  metadata.skipped = [...(metadata.skipped ?? []), name].sort();
}

export const PRIM_FIELDS = fieldTable<PrimMetadata>({
  active: { type: 'bool' },
  apiSchemas: { type: 'tokenListOp' },
  assetInfo: { type: 'dictionary' },
  clips: { type: 'dictionary' },
  customData: { type: 'dictionary' },
  displayName: { type: 'string' },
  documentation: { type: 'string', keyword: 'doc' },
  hidden: { type: 'bool' },
  inherits: { type: 'pathListOp', name: 'inheritPaths' },
  instanceable: { type: 'bool' },
  kind: { type: 'token' },
  payloads: { type: 'payloadListOp', name: 'payload', keyword: 'payload' },
  references: { type: 'referenceListOp' },
  relocates: { type: 'relocates' },
  specializes: { type: 'pathListOp' },
  variantSelections: { type: 'variantSelections', name: 'variantSelection', keyword: 'variants' },
  variantSetNames: { type: 'stringListOp', keyword: 'variantSets' },
  propertyOrder: { type: 'order', keyword: 'properties' },
  primOrder: { type: 'order', keyword: 'nameChildren' },
});

export const ATTRIBUTE_FIELDS = fieldTable<AttributeMetadata>({
  colorSpace: { type: 'token' },
  customData: { type: 'dictionary' },
  elementSize: { type: 'int' },
  interpolation: { type: 'token', allowed: ['constant', 'uniform', 'varying', 'vertex', 'faceVarying'] },
  unauthoredValuesIndex: { type: 'int' },
});

export const RELATIONSHIP_FIELDS = fieldTable<RelationshipMetadata>({
  bindMaterialAs: { type: 'token' },
  customData: { type: 'dictionary' },
});

export type AuthoredField = {
  [Type in FieldType]: { name: string; keyword: string; type: Type; value: FieldValues[Type] };
}[FieldType];

/** The fields of `metadata` that say something, in the table's order. */
export function authoredFields<Metadata>(table: FieldTable<Metadata>, metadata: Metadata | undefined): AuthoredField[] {
  const fields: AuthoredField[] = [];
  if (metadata === undefined) return fields;
  // Indexed loops here and below: an iterator is slow until it is optimised, and most runs end before that.
  for (let index = 0; index < table.fields.length; index++) {
    const value = (metadata as Metadata)[table.fields[index].key];
    if (value === undefined) continue;
    const { name, keyword, type } = table.fields[index];
    if (!saysNothing(type, value)) fields.push({ name, keyword, type, value } as AuthoredField);
  }
  return fields;
}

export function saysNothing(type: FieldType, value: unknown): boolean {
  if (type.endsWith('ListOp')) return listEdits(value as ListOp<unknown>).length === 0;
  if (type === 'variantSelections') return (value as Map<string, string>).size === 0;
  return (type === 'subLayers' || type === 'relocates' || type === 'order') && (value as unknown[]).length === 0;
}

export const LIST_EDITS = ['delete', 'add', 'prepend', 'append', 'reorder'] as const;

export type ListEdit<T> = [operation: keyof ListOp<T>, items: T[]];

/** The parts of a list op that have an effect, in the order in which they are applied. */
export function listEdits<T>(listOp: ListOp<T> | undefined): ListEdit<T>[] {
  if (listOp?.explicit) return [['explicit', listOp.explicit]];
  const edits: ListEdit<T>[] = [];
  if (!listOp) return edits;
  for (let index = 0; index < LIST_EDITS.length; index++) {
    const items = listOp[LIST_EDITS[index]];
    if (items?.length) edits.push([LIST_EDITS[index], items]);
  }
  return edits;
}

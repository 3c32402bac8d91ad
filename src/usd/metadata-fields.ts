import type { AttributeMetadata, Dictionary, LayerMetadata, ListOp, PrimMetadata, Reference, Value } from './layer.js';

interface FieldValues {
  bool: Value;
  int: Value;
  double: Value;
  string: Value;
  token: Value;
  dictionary: Dictionary;
  tokenListOp: ListOp<string>;
  referenceListOp: ListOp<Reference>;
}

type FieldType = keyof FieldValues;

/** Keyed by the name that a crate file uses, in the order that a text file lists them. */
export type FieldTable<Metadata> = Partial<Record<keyof Metadata, { type: FieldType; keyword?: string }>>;

export const LAYER_FIELDS: FieldTable<LayerMetadata> = {
  customLayerData: { type: 'dictionary' },
  defaultPrim: { type: 'token' },
  documentation: { type: 'string', keyword: 'doc' },
  kilogramsPerUnit: { type: 'double' },
  metersPerUnit: { type: 'double' },
  upAxis: { type: 'token' },
};

export const PRIM_FIELDS: FieldTable<PrimMetadata> = {
  apiSchemas: { type: 'tokenListOp' },
  assetInfo: { type: 'dictionary' },
  customData: { type: 'dictionary' },
  displayName: { type: 'string' },
  documentation: { type: 'string', keyword: 'doc' },
  instanceable: { type: 'bool' },
  kind: { type: 'token' },
  references: { type: 'referenceListOp' },
};

export const ATTRIBUTE_FIELDS: FieldTable<AttributeMetadata> = {
  colorSpace: { type: 'token' },
  elementSize: { type: 'int' },
  interpolation: { type: 'token' },
};

export type AuthoredField = {
  [Type in FieldType]: { name: string; keyword: string; type: Type; value: FieldValues[Type] };
}[FieldType];

/** The fields of `metadata` that say something, in the table's order. */
export function authoredFields<Metadata>(table: FieldTable<Metadata>, metadata: Metadata | undefined): AuthoredField[] {
  const fields: AuthoredField[] = [];
  if (metadata === undefined) return fields;
  for (const name in table) {
    const value = (metadata as Metadata)[name];
    if (value === undefined) continue;
    const { type, keyword = name } = table[name] as { type: FieldType; keyword?: string };
    const field = { name, keyword, type, value } as AuthoredField;
    const isListOp = field.type === 'tokenListOp' || field.type === 'referenceListOp';
    if (!isListOp || listEdits<unknown>(field.value).length > 0) fields.push(field);
  }
  return fields;
}

export type ListEdit<T> = [operation: keyof ListOp<T>, items: T[]];

/** The parts of a list op that have an effect, in the order in which they are applied. */
export function listEdits<T>(listOp: ListOp<T> | undefined): ListEdit<T>[] {
  if (listOp?.explicit) return [['explicit', listOp.explicit]];
  const edits: ListEdit<T>[] = [];
  if (listOp?.delete?.length) edits.push(['delete', listOp.delete]);
  if (listOp?.prepend?.length) edits.push(['prepend', listOp.prepend]);
  if (listOp?.append?.length) edits.push(['append', listOp.append]);
  return edits;
}

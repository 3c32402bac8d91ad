import type { Diagnostics, SourceLocation } from '../../support/diagnostics.js';
import type { SourceFile } from '../../support/source-file.js';
import type { Attribute, Layer, Prim, Property, Relationship, TimeSample, Value, VariantSet } from '../layer.js';
import { checkLimit, type Allowance } from '../limits.js';
import {
  ATTRIBUTE_FIELDS,
  LAYER_FIELDS,
  noteSkipped,
  listEdits,
  PRIM_FIELDS,
  RELATIONSHIP_FIELDS,
  saysNothing,
  type FieldDescription,
  type FieldTable,
} from '../metadata-fields.js';
import { isPrimName } from '../names.js';
import { isAllowed, reportUnknownType, reportUnreadValue } from '../read-report.js';
import { findValueType, haveSameForm, VALUE_TYPES, type ValueType } from '../value-types.js';
import { CRATE_TYPES, IS_ARRAY_EDIT, SPEC_TYPES, SPECIFIERS, typeOf, VARIABILITIES, type ValueRep } from './format.js';
import { readTables, type CrateTables, type StoredPath } from './read-tables.js';
import { ValueUnpacker } from './value-unpacker.js';

type Fields = Map<string, ValueRep>;

interface Spec {
  place: StoredPath;
  type: number;
  fields: Fields;
}

const SPECIFIER_NAMES = Object.keys(SPECIFIERS) as Prim['specifier'][];

/** Reads a `.usdc` file. Values that it stores once are shared, so they must not be changed. */
export function readUsdc(source: SourceFile, diagnostics: Diagnostics, allowance: Allowance): Layer {
  return new LayerBuilder(readTables(source, allowance), diagnostics).build();
}

class LayerBuilder {
  private readonly unpack: ValueUnpacker;
  private readonly at: SourceLocation;
  /** Prims whose contents are still to be read. A chain of links can nest deeper than calls can. */
  private readonly pending: [Prim, Spec][] = [];

  constructor(
    private readonly tables: CrateTables,
    private readonly diagnostics: Diagnostics,
  ) {
    this.unpack = new ValueUnpacker(tables);
    this.at = { file: tables.file.file };
  }

  build(): Layer {
    const root = this.claim(this.tables.root, '/', SPEC_TYPES.pseudoRoot);
    const layer = { metadata: this.metadata(LAYER_FIELDS, root) ?? {}, prims: this.children(root) };
    for (const [prim, spec] of this.pending) {
      prim.properties = this.names(spec, 'properties').flatMap((name) => this.property(spec, name) ?? []);
      prim.children = this.children(spec);
      // OpenUSD makes an empty set for each name in `variantSets`, which a text file does not spell out.
      const variantSets = this.names(spec, 'variantSetChildren')
        .map((name) => this.variantSet(spec, name))
        .filter(({ variants }) => variants.length > 0);
      checkLimit('variantSets', variantSets.length, this.at);
      if (variantSets.length > 0) prim.variantSets = variantSets;
    }
    return layer;
  }

  private children(parent: Spec): Prim[] {
    return this.names(parent, 'primChildren').map((name) => {
      if (!isPrimName(name)) this.tables.file.fail(`${JSON.stringify(name)} is not a valid prim name`);
      return this.prim(name, this.child(parent, name, SPEC_TYPES.prim));
    });
  }

  private variantSet(owner: Spec, name: string): VariantSet {
    const set = this.child(owner, `{${name}=}`, SPEC_TYPES.variantSet);
    const variants = this.names(set, 'variantChildren').map((variant) =>
      this.prim(variant, this.child(owner, `{${name}=${variant}}`, SPEC_TYPES.variant)),
    );
    checkLimit('variants', variants.length, this.at);
    return { name, variants };
  }

  private prim(name: string, spec: Spec): Prim {
    this.tables.file.allowance.count('layerPrims', 1, this.at);
    const specifier = spec.fields.get('specifier')?.payload ?? SPECIFIERS.over;
    const prim: Prim = {
      specifier: this.tables.file.pick(SPECIFIER_NAMES, specifier, 'specifier'),
      typeName: this.typeName(spec),
      name,
      metadata: this.metadata(PRIM_FIELDS, spec) ?? {},
      properties: [],
      children: [],
    };
    this.pending.push([prim, spec]);
    return prim;
  }

  private property(owner: Spec, name: string): Property | undefined {
    const spec = this.child(owner, `.${name}`, SPEC_TYPES.attribute, SPEC_TYPES.relationship);
    const property = spec.type === SPEC_TYPES.attribute ? this.attribute(name, spec) : this.relationship(name, spec);
    const custom = spec.fields.get('custom');
    if (property && custom && this.unpack.value(custom)?.value === true) property.custom = true;
    return property;
  }

  private relationship(name: string, spec: Spec): Relationship {
    const targets = spec.fields.get('targetPaths');
    const metadata = this.metadata(RELATIONSHIP_FIELDS, spec);
    return {
      kind: 'relationship',
      name,
      targets: targets ? this.unpack.textListOp(targets) : {},
      ...(metadata && { metadata }),
    };
  }

  private attribute(name: string, spec: Spec): Attribute | undefined {
    const { fields, place } = spec;
    const typeName = this.typeName(spec);
    const type = findValueType(typeName);
    if (type === undefined) {
      reportUnknownType(this.diagnostics, place.text, typeName, this.at);
      return undefined;
    }
    const attribute: Attribute = { kind: 'attribute', name, typeName: type.name };
    for (const [field, rep] of fields) {
      if (field === 'default') {
        const value = this.opinion(type, rep, place.text);
        if (value === null) attribute.blocked = true;
        else if (value !== undefined) attribute.value = value;
      } else if (field === 'timeSamples') {
        const samples = this.timeSamples(type, rep, place.text);
        if (samples.length > 0) attribute.timeSamples = samples;
      } else if (field === 'connectionPaths') {
        const connections = this.unpack.textListOp(rep);
        if (listEdits(connections).length > 0) attribute.connections = connections;
      } else if (field === 'spline') attribute.hasSpline = true;
      else if (field === 'variability' && rep.payload !== VARIABILITIES.varying) attribute.uniform = true;
    }
    const metadata = this.metadata(ATTRIBUTE_FIELDS, spec);
    if (metadata) attribute.metadata = metadata;
    return attribute;
  }

  private timeSamples(type: ValueType, samples: ValueRep, subject: string): TimeSample[] {
    return this.unpack.timeSamples(samples).flatMap(({ time, rep }) => {
      const value = this.opinion(type, rep, subject);
      if (value === undefined) return [];
      return value === null ? { time } : { time, value };
    });
  }

  /** Null for a block, and undefined for what has been reported as not read. */
  private opinion(type: ValueType, rep: ValueRep, subject: string): Value | null | undefined {
    if (typeOf(rep) === CRATE_TYPES.valueBlock) return null;
    const isEdit = (rep.tag & IS_ARRAY_EDIT) !== 0;
    if (!isEdit && typeOf(rep) !== CRATE_TYPES.animationBlock) return this.valueAs(type, rep, subject);
    reportUnreadValue(this.diagnostics, subject, isEdit ? 'array edit' : 'animation block', this.at);
    return undefined;
  }

  /** OpenUSD lets a value differ from the declared type. A double for a float, or a string for a token, does no harm. */
  private valueAs(type: ValueType, rep: ValueRep, subject: string): Value | undefined {
    const stored = this.unpack.value(rep);
    if (stored && haveSameForm(VALUE_TYPES[stored.typeName], type)) return stored.value;
    const message = `"${subject}" is a ${type.name}, so its value of ${stored ? `type ${stored.typeName}` : 'another type'} is left out.`;
    this.diagnostics.warn('invalid-value', message, this.at, 'Give it a value of its own type.');
    return undefined;
  }

  private metadata<Metadata>(table: FieldTable<Metadata>, spec: Spec): Metadata | undefined {
    let metadata: Record<string, unknown> | undefined;
    for (const [name, rep] of spec.fields) {
      const field = table.byName.get(name);
      if (field === undefined && (table as object) === LAYER_FIELDS) noteSkipped((metadata ??= {}), name);
      if (field === undefined || typeOf(rep) === CRATE_TYPES.valueBlock) continue;
      const value = this.field(field, rep, spec);
      if (value === undefined || saysNothing(field.type, value)) continue;
      if (isAllowed(this.diagnostics, field, value, this.at)) (metadata ??= {})[field.key] = value;
    }
    return metadata as Metadata | undefined;
  }

  private field({ type, name }: FieldDescription, rep: ValueRep, { place, fields }: Spec): unknown {
    const { unpack } = this;
    if (typeOf(rep) === CRATE_TYPES.unregistered) {
      const message = `${name} of <${place.text || '/'}> is left out, because it was saved as a field of unknown meaning.`;
      this.diagnostics.warn('unsupported-feature', message, this.at, 'Convert the file to .usda with usdcat.');
      return undefined;
    }
    switch (type) {
      case 'dictionary':
        return unpack.dictionary(rep);
      case 'tokenListOp':
      case 'stringListOp':
      case 'pathListOp':
        return unpack.textListOp(rep);
      case 'referenceListOp':
      case 'payloadListOp':
        return unpack.arcListOp(rep);
      case 'variantSelections':
        return unpack.variantSelections(rep);
      case 'relocates':
        return unpack.relocates(rep);
      case 'order':
        return unpack.names(rep);
      case 'subLayers': {
        const offsets = unpack.layerOffsets(fields.get('subLayerOffsets'));
        return unpack.names(rep).map((assetPath, i) => ({ assetPath, ...offsets[i] }));
      }
      default:
        return this.valueAs(VALUE_TYPES[type], rep, name);
    }
  }

  private typeName({ fields }: Spec): string {
    const rep = fields.get('typeName');
    const name = rep ? this.unpack.value(rep)?.value : '';
    return typeof name === 'string' ? name : this.tables.file.fail('the name of a type is not text');
  }

  private names({ fields }: Spec, field: string): string[] {
    return this.unpack.names(fields.get(field));
  }

  private child({ place }: Spec, element: string, ...types: number[]): Spec {
    return this.claim(place.children?.get(element), element, ...types);
  }

  /** A spec is handed out once, so a name that is listed twice is caught. */
  private claim(place: StoredPath | undefined, name: string, ...types: number[]): Spec {
    const spec = place?.spec;
    if (!spec || !types.includes(spec.type)) return this.tables.file.fail(`the data of "${name}" is missing`);
    place.spec = undefined;
    return { place, ...spec };
  }
}

import { remember } from '../../support/collections.js';
import { sizeOf } from '../dictionary-size.js';
import type {
  Dictionary,
  DictionaryEntry,
  LayerOffset,
  ListOp,
  Reference,
  Relocation,
  TypeName,
  Value,
} from '../layer.js';
import { checkLimit } from '../limits.js';
import { VALUE_TYPES, type ValueType } from '../value-types.js';
import type { Cursor } from './cursor.js';
import {
  CRATE_TYPES,
  FIRST_VERSION_WITH,
  IS_ARRAY,
  IS_ARRAY_EDIT,
  IS_COMPRESSED,
  IS_INLINED,
  LIST_OP_IS_EXPLICIT,
  LIST_OP_PARTS,
  readRep,
  typeOf,
  type ValueRep,
} from './format.js';
import { inlinedNumbers, readCompressedNumbers, readPlainNumbers } from './read-numbers.js';
import type { CrateTables } from './read-tables.js';

export interface TypedValue {
  typeName: TypeName;
  value: Value;
}

/** Of an element in a plain array, with the room that growing it takes. */
const BOXED_SIZE = 16;

const TYPE_NAMES = new Map<number, string>(
  Object.entries(CRATE_TYPES).flatMap(([name, type]) => (name in VALUE_TYPES ? [[type, name]] : [])),
);

/** Turns representations back into values. What the file stores once is unpacked once, and shared. */
export class ValueUnpacker {
  private readonly unpacked = new Map<number, Map<number, unknown>>();
  private readonly file: Cursor;

  constructor(private readonly tables: CrateTables) {
    this.file = tables.file;
  }

  /** Nothing unless it has one of the types of attributes. */
  value(rep: ValueRep): TypedValue | undefined {
    return this.once(rep, () => {
      const crateType = typeOf(rep);
      if (crateType === CRATE_TYPES.doubleVector) return { typeName: 'double[]', value: this.doubles(rep) };
      if (crateType === CRATE_TYPES.tokenVector) return { typeName: 'token[]', value: this.names(rep) };
      if (crateType === CRATE_TYPES.stringVector) return { typeName: 'string[]', value: this.names(rep) };
      const name = TYPE_NAMES.get(crateType);
      if (name === undefined || rep.tag & IS_ARRAY_EDIT) return undefined;
      const type = VALUE_TYPES[(rep.tag & IS_ARRAY ? `${name}[]` : name) as TypeName];
      return { typeName: type.name, value: type.isArray ? this.array(type, rep) : this.single(type, rep) };
    });
  }

  /** A vector of tokens or of strings. */
  names(rep: ValueRep | undefined): string[] {
    if (rep === undefined) return [];
    const cursor = this.open(rep, CRATE_TYPES.tokenVector, CRATE_TYPES.stringVector);
    return cursor.list(() => (typeOf(rep) === CRATE_TYPES.tokenVector ? this.token(cursor) : this.string(cursor)));
  }

  dictionary(rep: ValueRep, depth = 0): Dictionary {
    return this.once(rep, () => {
      const cursor = this.open(rep, CRATE_TYPES.dictionary);
      return rep.tag & IS_INLINED ? new Map<string, DictionaryEntry>() : this.entries(cursor, depth);
    });
  }

  /** Of tokens, strings or paths. */
  textListOp(rep: ValueRep): ListOp<string> {
    const { tokenListOp, stringListOp, pathListOp } = CRATE_TYPES;
    const cursor = this.open(rep, tokenListOp, stringListOp, pathListOp);
    if (typeOf(rep) === pathListOp) return readListOp(cursor, () => this.path(cursor));
    return readListOp(cursor, () => (typeOf(rep) === tokenListOp ? this.token(cursor) : this.string(cursor)));
  }

  /** Of references or payloads. */
  arcListOp(rep: ValueRep): ListOp<Reference> {
    const { referenceListOp, payloadListOp, payload } = CRATE_TYPES;
    const cursor = this.open(rep, referenceListOp, payloadListOp, payload);
    if (typeOf(rep) === payload) {
      const only = this.arc(cursor, this.tables.version >= FIRST_VERSION_WITH.payloadOffsets);
      return { explicit: only.assetPath === '' ? [] : [only] };
    }
    return readListOp(cursor, () => {
      const arc = this.arc(cursor, true);
      // A reference ends with custom data.
      if (typeOf(rep) === referenceListOp) this.entries(cursor, 0);
      return arc;
    });
  }

  variantSelections(rep: ValueRep): Map<string, string> {
    const cursor = this.open(rep, CRATE_TYPES.variantSelections);
    return new Map(cursor.list(() => [this.string(cursor), this.string(cursor)]));
  }

  layerOffsets(rep: ValueRep | undefined): { layerOffset?: LayerOffset }[] {
    if (rep === undefined) return [];
    const cursor = this.open(rep, CRATE_TYPES.layerOffsetVector);
    return cursor.list(() => readLayerOffset(cursor));
  }

  relocates(rep: ValueRep): Relocation[] {
    const cursor = this.open(rep, CRATE_TYPES.relocates);
    return cursor.list(() => ({ source: this.path(cursor), target: this.path(cursor) }));
  }

  timeSamples(rep: ValueRep): { time: number; rep: ValueRep }[] {
    const cursor = this.open(rep, CRATE_TYPES.timeSamples);
    const times = this.value(readNestedRep(cursor))?.value;
    jump(cursor);
    const reps = cursor.list(() => readRep(cursor));
    if (!(times instanceof Float64Array) || times.length !== reps.length) {
      return cursor.fail('its time samples do not match their times');
    }
    return reps.map((sample, i) => ({ time: times[i], rep: sample }));
  }

  private single(type: ValueType, { tag, payload }: ValueRep): Value {
    const isInlined = (tag & IS_INLINED) !== 0;
    const word = (): number => (isInlined ? payload >>> 0 : this.file.from(payload).uint32());
    switch (type.component) {
      case 'bool':
        return (word() & 0xff) !== 0;
      case 'token':
      case 'asset':
        return this.file.pick(this.tables.tokens, word(), 'token');
      case 'string':
      case 'pathExpression':
        return this.file.pick(this.tables.strings, word(), 'string');
      default: {
        const numbers = isInlined ? inlinedNumbers(type, payload) : readPlainNumbers(this.file.from(payload), type, 1);
        return type.width === 1 ? numbers[0] : numbers;
      }
    }
  }

  private array(type: ValueType, { tag, payload }: ValueRep): Value {
    const cursor = this.file.from(payload);
    const count = payload === 0 ? 0 : this.arrayLength(cursor);
    switch (type.component) {
      case 'bool':
        cursor.allocate(count * BOXED_SIZE);
        return Array.from(cursor.bytes(count), Boolean);
      case 'token':
      case 'asset':
      case 'string':
      case 'pathExpression': {
        cursor.allocate(count * BOXED_SIZE);
        const table = type.component === 'token' ? this.tables.tokens : this.tables.strings;
        return Array.from(new Uint32Array(cursor.copy(count * 4)), (index) => cursor.pick(table, index, 'string'));
      }
      default:
        return (tag & IS_COMPRESSED ? readCompressedNumbers : readPlainNumbers)(cursor, type, count);
    }
  }

  private arrayLength(cursor: Cursor): number {
    const { version } = this.tables;
    if (version < FIRST_VERSION_WITH.noArrayRank) cursor.uint32();
    return version < FIRST_VERSION_WITH.wideArrayLengths ? cursor.uint32() : cursor.uint64();
  }

  private doubles({ payload }: ValueRep): Value {
    const cursor = this.file.from(payload);
    return readPlainNumbers(cursor, VALUE_TYPES.double, cursor.uint64());
  }

  private entries(cursor: Cursor, depth: number): Dictionary {
    const at = { file: cursor.file };
    checkLimit('dictionaryDepth', depth, at);
    const dictionary: Dictionary = new Map();
    for (const [key, rep] of cursor.list(() => [this.string(cursor), readNestedRep(cursor)] as const)) {
      const entry: DictionaryEntry | undefined =
        typeOf(rep) === CRATE_TYPES.dictionary
          ? { typeName: 'dictionary', value: this.dictionary(rep, depth + 1) }
          : this.value(rep);
      if (entry) dictionary.set(key, entry);
    }
    const size = sizeOf(dictionary);
    checkLimit('dictionaryDepth', size.depth, at);
    checkLimit('dictionarySize', size.values, at);
    return dictionary;
  }

  private arc(cursor: Cursor, hasOffset: boolean): Reference {
    return { assetPath: this.string(cursor), primPath: this.path(cursor), ...(hasOffset && readLayerOffset(cursor)) };
  }

  private token(cursor: Cursor): string {
    return cursor.pick(this.tables.tokens, cursor.uint32(), 'token');
  }

  private string(cursor: Cursor): string {
    return cursor.pick(this.tables.strings, cursor.uint32(), 'string');
  }

  private path(cursor: Cursor): string {
    const index = cursor.uint32();
    if (index >= this.tables.pathCount) cursor.fail(`it has no path number ${index}`);
    const path = this.tables.paths.get(index);
    return path ? path.text || '/' : '';
  }

  private open(rep: ValueRep, ...expectedTypes: number[]): Cursor {
    if (!expectedTypes.includes(typeOf(rep))) this.file.fail('a field holds a value of the wrong type');
    return this.file.from(rep.payload);
  }

  /** Values and dictionaries have different tags, so they can share the table. */
  private once<T>({ tag, payload }: ValueRep, unpack: () => T): T {
    return remember(
      remember(this.unpacked, tag, () => new Map<number, unknown>()),
      payload,
      unpack,
    ) as T;
  }
}

function readListOp<T>(cursor: Cursor, readItem: () => T): ListOp<T> {
  const header = cursor.uint8();
  const listOp: ListOp<T> = {};
  for (const [operation, bit] of LIST_OP_PARTS) {
    const items = header & bit ? cursor.list(readItem) : [];
    if (items.length > 0) listOp[operation] = items;
  }
  return header & LIST_OP_IS_EXPLICIT ? { explicit: listOp.explicit ?? [] } : listOp;
}

function readLayerOffset(cursor: Cursor): { layerOffset?: LayerOffset } {
  const layerOffset = { offset: cursor.double(), scale: cursor.double() };
  return layerOffset.offset === 0 && layerOffset.scale === 1 ? {} : { layerOffset };
}

/** A value inside another is a distance, then its data, and at that distance its representation. */
function readNestedRep(cursor: Cursor): ValueRep {
  jump(cursor);
  return readRep(cursor);
}

function jump(cursor: Cursor): void {
  const start = cursor.at;
  const distance = cursor.int64();
  if (distance < cursor.at - start) cursor.fail('a nested value points backwards');
  cursor.at = start + distance;
}

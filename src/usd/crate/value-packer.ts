import { fail } from '../../support/diagnostics.js';
import { bytesOf, type ByteSink } from '../byte-sink.js';
import { booleansOf, checkAssetPath, numbersOf, stringsOf, type TypedNumbers } from '../components.js';
import { bitsOfHalf } from '../half.js';
import type { Dictionary, ListOp, Reference, SubLayer, TimeSample, Value } from '../layer.js';
import { sortedEntries } from '../order.js';
import { VALUE_TYPES, type ValueType } from '../value-types.js';
import { writeCompressedArray } from './compress.js';
import {
  CRATE_TYPES,
  crateTypeOf,
  IS_ARRAY,
  IS_COMPRESSED,
  LIST_OP_IS_EXPLICIT,
  LIST_OP_PARTS,
  repWords,
  type ValueRep,
} from './format.js';
import { inlineBytes, inlined, inlinePayload } from './inline.js';
import type { PathTable } from './path-table.js';
import type { TextTables } from './text-tables.js';

const EMPTY_DICTIONARY = [0, 0];
/** A dictionary entry points to its representation, which we put right after that 8-byte pointer. */
const NEXT_POSITION = [8, 0];
const HASHED_BYTES = 251;
/** Readers map long arrays in place, which takes alignment. Short ones are copied, so padding would be waste. */
const MIN_ALIGNED_SIZE = 256;

type Stored = TypedNumbers | Uint8Array;

/** Turns values into their representations. What cannot be inlined is written to the file, once for equal values. */
export class ValuePacker {
  private readonly records = new Map<string, ValueRep>();
  private readonly blobs = new Map<number, { tag: number; bytes: Uint8Array; rep: ValueRep }[]>();

  constructor(
    private readonly sink: ByteSink,
    private readonly text: TextTables,
    private readonly paths: PathTable,
  ) {}

  value(type: ValueType, value: Value): ValueRep {
    const crateType = crateTypeOf(type);
    switch (type.component) {
      case 'bool': {
        const flags = booleansOf(type, value);
        return type.isArray ? this.array(type, Uint8Array.from(flags, Number)) : inlined(crateType, Number(flags[0]));
      }
      case 'string':
      case 'token':
      case 'asset': {
        // An asset path is a token on its own, but a string in an array.
        const isString = type.component === 'string' || (type.component === 'asset' && type.isArray);
        const indices = stringsOf(type, value).map((item) =>
          isString ? this.text.string(item) : this.text.token(item),
        );
        return type.isArray
          ? this.array(type, bytesOf(new Uint32Array(indices)), indices.length)
          : inlined(crateType, indices[0]);
      }
      case 'timecode':
      case 'duration':
      case 'pathExpression': {
        const message = `A ${type.name} value needs a later binary USD format than the one that is written, crate 0.8.`;
        return fail('not-representable', message, undefined, 'Write a .usda file.');
      }
      default: {
        const numbers = numbersOf(type, value);
        const resized = resizedBytes(type, numbers);
        const stored = resized ?? numbers;
        if (type.isArray) return this.array(type, stored, numbers.length / type.width);
        const payload = resized ? inlineBytes(resized) : inlinePayload(type, numbers);
        if (payload !== undefined) return inlined(crateType, payload);
        return this.blob(crateType, stored, () => {
          const rep = { tag: crateType, payload: this.sink.length };
          this.sink.bytes(stored);
          return rep;
        });
      }
    }
  }

  /** `block` stands for a sample without a value. Attributes that have the same times share them. */
  timeSamples(type: ValueType, samples: readonly TimeSample[], block: ValueRep): ValueRep {
    const clock = new Uint32Array(Float64Array.from(samples, ({ time }) => time).buffer);
    const times = this.record(CRATE_TYPES.doubleVector, [samples.length, 0, ...clock]);
    const reps = samples.map(({ value }) => (value === undefined ? block : this.value(type, value)));
    const words = [...NEXT_POSITION, ...repWords(times), ...NEXT_POSITION].concat(counted(reps, repWords));
    return this.record(CRATE_TYPES.timeSamples, words);
  }

  token(text: string): ValueRep {
    return inlined(CRATE_TYPES.token, this.text.token(text));
  }

  names(named: { name: string }[]): ValueRep {
    return this.record(
      CRATE_TYPES.tokenVector,
      counted(named, ({ name }) => this.text.token(name)),
    );
  }

  dictionary(dictionary: Dictionary): ValueRep {
    if (dictionary.size === 0) return inlined(CRATE_TYPES.dictionary, 0);
    const words = counted(sortedEntries(dictionary), ([key, { typeName, value }]) => {
      const rep = typeName === 'dictionary' ? this.dictionary(value) : this.value(VALUE_TYPES[typeName], value);
      return [this.text.string(key), ...NEXT_POSITION, ...repWords(rep)];
    });
    return this.record(CRATE_TYPES.dictionary, words);
  }

  tokenListOp(listOp: ListOp<string>): ValueRep {
    return this.listOp(CRATE_TYPES.tokenListOp, listOp, (token) => this.text.token(token));
  }

  pathListOp(listOp: ListOp<string>): ValueRep {
    return this.listOp(CRATE_TYPES.pathListOp, listOp, (path) => this.paths.indexOf(path));
  }

  stringListOp(listOp: ListOp<string>): ValueRep {
    return this.listOp(CRATE_TYPES.stringListOp, listOp, (text) => this.text.string(text));
  }

  arcListOp(type: 'referenceListOp' | 'payloadListOp', listOp: ListOp<Reference>): ValueRep {
    const customData = type === 'referenceListOp' ? EMPTY_DICTIONARY : [];
    return this.listOp(CRATE_TYPES[type], listOp, (arc) => [
      this.assetPath(arc),
      this.paths.indexOf(arc.primPath),
      ...offsetWords(arc),
      ...customData,
    ]);
  }

  subLayerPaths(subLayers: SubLayer[]): ValueRep {
    return this.record(
      CRATE_TYPES.stringVector,
      counted(subLayers, (subLayer) => this.assetPath(subLayer)),
    );
  }

  layerOffsets(subLayers: SubLayer[]): ValueRep {
    return this.record(CRATE_TYPES.layerOffsetVector, counted(subLayers, offsetWords));
  }

  variantSelections(selections: Map<string, string>): ValueRep {
    const words = counted(sortedEntries(selections), (names) => names.map((name) => this.text.string(name)));
    return this.record(CRATE_TYPES.variantSelections, words);
  }

  private assetPath({ assetPath }: SubLayer): number {
    checkAssetPath(assetPath);
    return this.text.string(assetPath);
  }

  private listOp<T>(crateType: number, listOp: ListOp<T>, wordsOf: (item: T) => number | number[]): ValueRep {
    let header = listOp.explicit ? LIST_OP_IS_EXPLICIT : 0;
    let words: number[] = [];
    for (const [operation, bit] of LIST_OP_PARTS) {
      const items = listOp[operation];
      if (!items?.length) continue;
      header |= bit;
      words = words.concat(counted(items, wordsOf));
    }
    return this.record(crateType, words, header);
  }

  private record(tag: number, words: number[], headerByte?: number): ValueRep {
    const key = `${tag} ${headerByte ?? ''} ${words.join()}`;
    let rep = this.records.get(key);
    if (rep === undefined) {
      this.records.set(key, (rep = { tag, payload: this.sink.length }));
      if (headerByte !== undefined) this.sink.uint8(headerByte);
      for (const word of words) this.sink.uint32(word);
    }
    return rep;
  }

  private array(type: ValueType, data: Stored, length = data.length / type.width): ValueRep {
    const tag = crateTypeOf(type) | IS_ARRAY;
    if (length === 0) return { tag, payload: 0 };
    return this.blob(tag, data, () => {
      const start = this.sink.length;
      if (type.width === 1 && !(data instanceof Uint8Array) && writeCompressedArray(this.sink, data)) {
        return { tag: tag | IS_COMPRESSED, payload: start };
      }
      if (data.byteLength >= MIN_ALIGNED_SIZE) this.sink.align(8);
      const rep = { tag, payload: this.sink.length };
      this.sink.uint64(length);
      this.sink.bytes(data);
      return rep;
    });
  }

  /** Calls `write` unless equal data is in the file. A hash of a sample finds the candidates. */
  private blob(tag: number, data: Stored, write: () => ValueRep): ValueRep {
    const bytes = bytesOf(data);
    // An odd step visits every byte position of a number.
    const step = Math.ceil(bytes.length / HASHED_BYTES) | 1;
    let hash = bytes.length;
    for (let i = 0; i < bytes.length; i += step) hash = Math.imul(hash ^ bytes[i], 0x01000193);

    let candidates = this.blobs.get(hash);
    if (candidates === undefined) this.blobs.set(hash, (candidates = []));
    const equal = candidates.find((other) => other.tag === tag && Buffer.compare(other.bytes, bytes) === 0);
    if (equal) return equal.rep;
    const rep = write();
    candidates.push({ tag, bytes, rep });
    return rep;
  }
}

/** For the types that the file stores at another size than the layer model does. */
function resizedBytes({ component }: ValueType, numbers: TypedNumbers): Uint8Array | undefined {
  if (component === 'uchar') return new Uint8Array(numbers);
  if (component === 'half') return bytesOf(Uint16Array.from(numbers, bitsOfHalf));
  return component.endsWith('int64') ? bytesOf(BigInt64Array.from(numbers, BigInt)) : undefined;
}

/** A 64-bit count, then the items, as 32-bit words. */
function counted<T>(items: T[], wordsOf: (item: T) => number | number[]): number[] {
  const words = [items.length, 0];
  items.forEach((item) => {
    const own = wordsOf(item);
    if (typeof own === 'number') words.push(own);
    else words.push(...own);
  });
  return words;
}

function offsetWords({ layerOffset }: SubLayer): number[] {
  return [...new Uint32Array(Float64Array.of(layerOffset?.offset ?? 0, layerOffset?.scale ?? 1).buffer)];
}

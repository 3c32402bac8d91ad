import type { ByteSink } from '../byte-sink.js';
import { writeCompressedBytes, writeCompressedIntegers } from './compress.js';
import { FIELD_SET_END, repWords, type ValueRep } from './format.js';
import type { TextTables } from './text-tables.js';

export type Field = [name: string, value: ValueRep];

/** A spec is a path, a type and a set of fields. Equal fields, and equal sets of them, are stored once. */
export class SpecTable {
  private readonly fieldIndices = new Map<string, number>();
  private readonly fieldNames: number[] = [];
  private readonly fieldWords: number[] = [];
  private readonly fieldSetStarts = new Map<string, number>();
  private readonly fieldSets: number[] = [];
  private readonly specPaths: number[] = [];
  private readonly specFieldSets: number[] = [];
  private readonly specTypes: number[] = [];

  constructor(private readonly text: TextTables) {}

  add(pathIndex: number, specType: number, fields: Field[]): void {
    this.specPaths.push(pathIndex);
    this.specFieldSets.push(this.fieldSet(fields.map((field) => this.field(field))));
    this.specTypes.push(specType);
  }

  writeFields(sink: ByteSink): void {
    sink.uint64(this.fieldNames.length);
    writeCompressedIntegers(sink, this.fieldNames);
    writeCompressedBytes(sink, new Uint32Array(this.fieldWords));
  }

  writeFieldSets(sink: ByteSink): void {
    sink.uint64(this.fieldSets.length);
    writeCompressedIntegers(sink, this.fieldSets);
  }

  writeSpecs(sink: ByteSink): void {
    sink.uint64(this.specPaths.length);
    for (const column of [this.specPaths, this.specFieldSets, this.specTypes]) writeCompressedIntegers(sink, column);
  }

  private field(field: Field): number {
    const rep = field[1];
    const token = this.text.token(field[0]);
    const key = `${token} ${rep.tag} ${rep.payload}`;
    let index = this.fieldIndices.get(key);
    if (index === undefined) {
      this.fieldIndices.set(key, (index = this.fieldNames.length));
      this.fieldNames.push(token);
      this.fieldWords.push(...repWords(rep));
    }
    return index;
  }

  private fieldSet(fields: number[]): number {
    const key = fields.join();
    let start = this.fieldSetStarts.get(key);
    if (start === undefined) {
      this.fieldSetStarts.set(key, (start = this.fieldSets.length));
      this.fieldSets.push(...fields, FIELD_SET_END);
    }
    return start;
  }
}

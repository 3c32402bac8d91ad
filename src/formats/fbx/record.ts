import { fail, type SourceLocation } from '../../support/diagnostics.js';

export const EXPORT_AGAIN = 'Copy or export the file again.';
export const DECIMAL_COMMA = 'If it was written with decimal commas, export it again with decimal points.';
const MOST_DEPTH = 64;
const MOST_ITEMS = 3_000_000;

export type Numbers = ArrayLike<number>;
/** An array is decoded only when called, since most belong to tangents, edges and animation. */
export type Value = number | string | Uint8Array | (() => Numbers);

/** What both encodings of FBX are a tree of. */
export interface FbxRecord {
  name: string;
  values: readonly Value[];
  children: readonly FbxRecord[];
  /** Where it starts, in bytes. */
  offset: number;
}

const NONE: readonly never[] = [];
/** A list that has grown by `push` keeps room for 16 more, which would treble the memory of a file's records. */
const trimmed = <T>(list: readonly T[]): readonly T[] => (list.length === 0 ? NONE : list.slice());

export function makeRecord(name: string, values: Value[], children: FbxRecord[], offset: number): FbxRecord {
  return { name, values: trimmed(values), children: trimmed(children), offset };
}

export function invalid(message: string, at: SourceLocation, hint = EXPORT_AGAIN): never {
  fail('mesh-invalid', message, at, hint);
}

/** Called before parsing, since other versions may not parse, and would pass for corrupt. */
export function checkVersion(version: number, file: string): void {
  if (version >= 7000 && version < 8000) return;
  const hint = 'Open it in a mesh editor, and export it as FBX 2011 or later, which is version 7, or as glTF.';
  fail('unsupported-format', `FBX version ${version / 1000} is not supported`, { file }, hint);
}

export function child(parent: FbxRecord | undefined, name: string): FbxRecord | undefined {
  return parent?.children.find((record) => record.name === name);
}

export function children(parent: FbxRecord | undefined, name: string): FbxRecord[] {
  return parent?.children.filter((record) => record.name === name) ?? [];
}

export function asText(value: Value | undefined): string {
  return typeof value === 'string' || typeof value === 'number' ? String(value) : '';
}

export function childText(parent: FbxRecord | undefined, name: string): string {
  return asText(child(parent, name)?.values[0]);
}

/** From one array value, or from a value for each number. */
export function childNumbers(parent: FbxRecord, name: string): Numbers {
  const values = child(parent, name)?.values ?? [];
  if (typeof values[0] === 'function') return values[0]();
  return values.map((value) => (typeof value === 'number' ? value : NaN));
}

/** Bounds the tree that a parser makes, which takes far more memory than its file. */
export class RecordBudget {
  private items = 0;

  constructor(private readonly file: string) {}

  enter(depth: number): void {
    if (depth > MOST_DEPTH) this.refuse(`records nest over ${MOST_DEPTH} deep`);
  }

  /** For each record, and each value but those of arrays. */
  count(): void {
    if (++this.items > MOST_ITEMS) this.refuse(`the file has more than ${MOST_ITEMS} records and values`);
  }

  private refuse(message: string): never {
    fail('limit-exceeded', message, { file: this.file }, 'Export it without animation, or in several files.');
  }
}

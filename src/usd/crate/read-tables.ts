import { fail } from '../../support/diagnostics.js';
import { asBuffer, type SourceFile } from '../../support/source-file.js';
import { Allowance, checkLimit, ITEM_SIZE } from '../limits.js';
import { Cursor } from './cursor.js';
import { readCompressedBytes, readCompressedIntegers } from './decompress.js';
import {
  CONTENTS_OFFSET_POSITION,
  FIELD_SET_END,
  MAGIC,
  PATH_JUMPS,
  READABLE_VERSIONS,
  readRep,
  SECTION_NAME_SIZE,
  type SectionName,
  type ValueRep,
} from './format.js';

export interface StoredPath {
  /** Absolute, without variant selections, and empty for the root. */
  text: string;
  /** By `Name`, `.name` or `{set=variant}`. */
  children?: Map<string, StoredPath>;
  spec?: { type: number; fields: Map<string, ValueRep> };
}

/** The structure of a crate file, with its values still packed. */
export interface CrateTables {
  file: Cursor;
  /** The 8 of 0.8.0. */
  version: number;
  tokens: string[];
  strings: string[];
  /** The empty path has an index, but no entry. */
  paths: Map<number, StoredPath>;
  pathCount: number;
  root: StoredPath;
}

export function readTables(source: SourceFile, allowance = Allowance.forFile(source)): CrateTables {
  const file = new Cursor(source.path, allowance, source.bytes);
  const version = readVersion(file.from(MAGIC.length));
  const section = readContents(file);
  const tokens = readTokens(section('TOKENS'));
  const stringSection = section('STRINGS');
  const strings = stringSection.list(() => file.pick(tokens, stringSection.uint32(), 'token'));
  const tree = readPaths(section('PATHS'), tokens);
  const fieldSets = readFieldSets(section('FIELDSETS'), readFields(section('FIELDS'), tokens));

  const specs = section('SPECS');
  const count = tableSize(specs);
  const [pathIndices, fieldSetStarts, types] = [0, 1, 2].map(() => readCompressedIntegers(specs, count));
  for (let i = 0; i < count; i++) {
    const place = tree.paths.get(pathIndices[i]);
    const fields = fieldSets.get(fieldSetStarts[i]);
    if (!place || !fields) return file.fail('a prim or property has no path or no fields');
    place.spec = { type: types[i], fields };
  }
  return { file, version, tokens, strings, ...tree };
}

function tableSize(section: Cursor): number {
  const count = section.uint64();
  checkLimit('table', count, { file: section.file });
  return count;
}

function readVersion(cursor: Cursor): number {
  const [major, minor, patch] = cursor.bytes(3);
  const { oldest, newest } = READABLE_VERSIONS;
  if (major === 0 && minor >= oldest && minor <= newest) return minor;
  const message = `This is crate version ${major}.${minor}.${patch}, and only 0.${oldest} to 0.${newest} are read.`;
  return fail('unsupported-format', message, { file: cursor.file }, 'Convert it to .usda with usdcat.');
}

function readContents(file: Cursor): (name: SectionName) => Cursor {
  const contents = file.from(file.from(CONTENTS_OFFSET_POSITION).uint64());
  const sections = new Map(
    contents.list(() => {
      const [name] = contents.bytes(SECTION_NAME_SIZE).toString('latin1').split('\0');
      return [name, { start: contents.uint64(), size: contents.uint64() }];
    }),
  );
  return (name) => {
    const { start, size } = sections.get(name) ?? file.fail(`its ${name} section is missing`);
    return file.over(file.from(start).bytes(size));
  };
}

function readTokens(section: Cursor): string[] {
  const count = tableSize(section);
  const bytes = readCompressedBytes(section, section.uint64());
  const text = asBuffer(bytes);
  const at = { file: section.file };
  let start = 0;
  return Array.from({ length: count }, () => {
    const end = text.indexOf(0, start);
    if (end < 0) section.fail('some of its names are missing');
    checkLimit('textLength', end - start, at);
    const token = text.toString('utf8', start, end);
    start = end + 1;
    return token;
  });
}

type StoredField = [name: string, value: ValueRep];

function readFields(section: Cursor, tokens: string[]): StoredField[] {
  const count = tableSize(section);
  section.allocate(count * ITEM_SIZE);
  const names = readCompressedIntegers(section, count);
  const reps = section.over(readCompressedBytes(section, count * 8));
  return Array.from(names, (name) => [section.pick(tokens, name, 'token'), readRep(reps)]);
}

/** By the position at which each set starts. */
function readFieldSets(section: Cursor, fields: StoredField[]): Map<number, Map<string, ValueRep>> {
  const indices = readCompressedIntegers(section, tableSize(section));
  const at = { file: section.file };
  const sets = new Map<number, Map<string, ValueRep>>();
  let start = 0;
  let set = new Map<string, ValueRep>();
  indices.forEach((index, position) => {
    checkLimit('fields', position - start, at);
    if (index !== FIELD_SET_END) set.set(...section.pick(fields, index, 'field'));
    else {
      section.allocate(ITEM_SIZE * (2 + set.size / 2));
      sets.set(start, set);
      start = position + 1;
      set = new Map();
    }
  });
  return sets;
}

function readPaths(section: Cursor, tokens: string[]): Pick<CrateTables, 'paths' | 'pathCount' | 'root'> {
  const pathCount = section.uint64();
  const count = section.uint64();
  const at = { file: section.file };
  section.allowance.count('layerEntries', count, at);
  const [indices, elements, jumps] = [0, 1, 2].map(() => readCompressedIntegers(section, count));
  const root: StoredPath = { text: '' };
  const paths = new Map<number, StoredPath>();
  if (count === 0) return { paths, pathCount, root };

  paths.set(indices[0], root);
  const pending = jumps[0] === PATH_JUMPS.leaf ? [] : [{ position: 1, parent: root }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { position, parent } = next;
    if (position >= count || paths.has(indices[position])) section.fail('its tree of paths is broken');
    const name = section.pick(tokens, Math.abs(elements[position]), 'token');
    const element = elements[position] < 0 ? `.${name}` : name;
    const node = { text: parent.text + suffixOf(element) };
    checkLimit('pathLength', node.text.length, at);
    (parent.children ??= new Map()).set(element, node);
    paths.set(indices[position], node);

    const jump = jumps[position];
    if (jump >= PATH_JUMPS.siblingOnly) pending.push({ position: position + Math.max(jump, 1), parent });
    if (jump > 0 || jump === PATH_JUMPS.childOnly) pending.push({ position: position + 1, parent: node });
  }
  return { paths, pathCount, root };
}

function suffixOf(element: string): string {
  if (element.startsWith('{')) return '';
  return element.startsWith('.') || element.startsWith('[') ? element : `/${element}`;
}

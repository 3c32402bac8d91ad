import type { Diagnostics } from '../../support/diagnostics.js';
import type { SourceFile } from '../../support/source-file.js';
import type { Layer, Prim, VariantSet } from '../layer.js';
import { checkLimit, type Allowance } from '../limits.js';
import { LAYER_FIELDS, PRIM_FIELDS } from '../metadata-fields.js';
import { isPrimName } from '../names.js';
import { readMetadata } from './read-metadata.js';
import { readProperty, type PropertyOwner } from './read-property.js';
import { ValueReader } from './read-value.js';
import { Scanner } from './scanner.js';

/** A prim or a variant whose closing brace is still to come. */
interface Body extends PropertyOwner {
  prim: Prim;
  children: Map<string, Prim>;
  /** Set between the braces of a `variantSet` statement. */
  variantSet?: VariantSet;
}

const SPECIFIERS = ['def', 'over', 'class'] as const;

/** Reads a `.usda` file. Line breaks count as any other white space, so a little more passes than in OpenUSD. */
export function readUsda(source: SourceFile, diagnostics: Diagnostics, allowance: Allowance): Layer {
  const scanner = new Scanner(source, allowance);
  const reader = new ValueReader(scanner, diagnostics);
  const version = /^\s*#usda[ \t]+(\d+)/.exec(scanner.bytes.toString('latin1', 0, 1056))?.[1];
  if (version !== '1') scanner.fail('The first line must be "#usda 1.0", or name a later version 1.');

  const metadata = readMetadata(reader, LAYER_FIELDS, {}, '');
  const root = bodyOf(emptyPrim('over', '', '', 1), '');
  while (!scanner.atEnd()) {
    if (scanner.take(';')) continue;
    const line = scanner.line();
    const specifier = SPECIFIERS.find((word) => scanner.takeWord(word));
    if (specifier) readBodies(reader, openPrim(reader, root, specifier, line));
    else if (scanner.takeWord('reorder') && scanner.takeWord('rootPrims')) readOrder(reader, metadata, 'primOrder');
    else scanner.failExpecting('"def", "over" or "class"');
  }
  return { metadata, prims: root.prim.children };
}

// A stack of our own, as a chain of links can nest deeper than calls can.
function readBodies(reader: ValueReader, outermost: Body): void {
  const { scanner } = reader;
  const open = [outermost];
  for (let body = open.at(-1); body; body = open.at(-1)) {
    if (scanner.atEnd()) {
      const { name, line } = body.prim;
      scanner.fail(
        `The file ends inside "${name}", from line ${line}.`,
        'Add the missing "}", or copy the file again.',
      );
    }
    if (scanner.take(';')) continue;
    if (!scanner.take('}')) {
      const inner = body.variantSet ? openVariant(reader, body, body.variantSet) : readStatement(reader, body);
      if (inner) checkLimit('depth', open.push(inner), scanner.location(inner.prim.line));
    } else if (body.variantSet) body.variantSet = undefined;
    else {
      body.prim.properties = [...body.properties.values()];
      open.pop();
    }
  }
}

/** Returns the body of a prim, if the statement opens one. */
function readStatement(reader: ValueReader, body: Body): Body | undefined {
  const { scanner } = reader;
  const { metadata } = body.prim;
  const line = scanner.line();
  const word = scanner.word('a prim, a property or "}"');
  const specifier = SPECIFIERS.find((candidate) => candidate === word);
  if (specifier) return openPrim(reader, body, specifier, line);
  scanner.allowance.count('layerEntries', 1, scanner.location(line));
  if (word === 'variantSet') openVariantSet(scanner, body);
  else if (word === 'reorder' && scanner.takeWord('nameChildren')) readOrder(reader, metadata, 'primOrder');
  else if (word === 'reorder' && scanner.takeWord('properties')) readOrder(reader, metadata, 'propertyOrder');
  else readProperty(reader, body, word, line);
  return undefined;
}

function openPrim(reader: ValueReader, parent: Body, specifier: Prim['specifier'], line: number): Body {
  const { scanner } = reader;
  let typeName = scanner.seesString() ? '' : scanner.word('a type, or a name in quotes');
  while (scanner.take('.')) typeName += `.${scanner.word('the rest of the type')}`;
  const name = scanner.string();
  if (!isPrimName(name)) {
    scanner.fail(`"${name}" is not a valid prim name.`, 'Use letters, digits and "_", and start with no digit.');
  }
  const namesake = parent.children.get(name);
  if (namesake)
    scanner.fail(`The prim "${name}" is already on line ${namesake.line}.`, 'Merge the two, or rename one.');
  const prim = emptyPrim(specifier, typeName, name, line);
  parent.children.set(name, prim);
  parent.prim.children.push(prim);
  return openBody(reader, prim, `${parent.path}/${name}`);
}

function openVariantSet(scanner: Scanner, body: Body): void {
  const name = scanner.string();
  scanner.expect('=');
  scanner.expect('{');
  const sets = (body.prim.variantSets ??= []);
  body.variantSet = sets.find((set) => set.name === name);
  if (!body.variantSet) sets.push((body.variantSet = { name, variants: [] }));
  checkLimit('variantSets', sets.length, scanner.location());
}

function openVariant(reader: ValueReader, owner: Body, { variants }: VariantSet): Body {
  const { scanner } = reader;
  const line = scanner.line();
  const name = scanner.string();
  const namesake = variants.find((variant) => variant.name === name);
  if (namesake)
    scanner.fail(`The variant "${name}" is already on line ${namesake.line}.`, 'Merge the two, or rename one.');
  const variant = emptyPrim('over', '', name, line);
  checkLimit('variants', variants.push(variant), scanner.location(line));
  scanner.allowance.count('steps', variants.length / 2, scanner.location(line));
  return openBody(reader, variant, owner.path);
}

function openBody(reader: ValueReader, prim: Prim, path: string): Body {
  const { allowance } = reader.scanner;
  const at = reader.scanner.location(prim.line);
  allowance.count('layerPrims', 1, at);
  allowance.count('layerEntries', 1, at);
  readMetadata(reader, PRIM_FIELDS, prim.metadata, path);
  reader.scanner.expect('{');
  return bodyOf(prim, path);
}

function readOrder<Key extends string>(reader: ValueReader, metadata: Partial<Record<Key, string[]>>, key: Key): void {
  reader.scanner.expect('=');
  const names = reader.list(() => reader.scanner.string());
  if (names.length > 0) metadata[key] = names;
}

function emptyPrim(specifier: Prim['specifier'], typeName: string, name: string, line: number): Prim {
  return { specifier, typeName, name, metadata: {}, properties: [], children: [], line };
}

function bodyOf(prim: Prim, path: string): Body {
  return { prim, path, properties: new Map(), children: new Map() };
}

import type { Attribute, Property, Relationship, TimeSample, Value } from '../layer.js';
import { ATTRIBUTE_FIELDS, listEdits, RELATIONSHIP_FIELDS } from '../metadata-fields.js';
import { reportUnknownType, reportUnreadValue } from '../read-report.js';
import { findValueType, VALUE_TYPES } from '../value-types.js';
import { operationOf, readMetadata, withListEdit, type Operation } from './read-metadata.js';
import { readPath } from './read-path.js';
import type { ValueReader } from './read-value.js';

/** The prim whose body is being read. Several statements may speak of one property. */
export interface PropertyOwner {
  path: string;
  properties: Map<string, Property>;
}

/** Reads one statement about a property. `firstWord` has been read, on `line`. */
export function readProperty(reader: ValueReader, owner: PropertyOwner, firstWord: string, line: number): void {
  const { scanner } = reader;
  const nextWord = (): string => scanner.word('a type');
  const operation = operationOf(firstWord);
  let word = operation === 'explicit' ? firstWord : nextWord();
  const custom = word === 'custom';
  if (custom) word = nextWord();
  const uniform = word === 'uniform' || word === 'config';
  if (uniform || word === 'varying') word = nextWord();
  const typeName = reader.typeName(word);
  const name = scanner.word('the name of a property');
  const part = scanner.take('.') ? scanner.word('"connect" or "timeSamples"') : '';

  const type = findValueType(typeName);
  if (type === undefined && typeName !== 'rel') {
    reportUnknownType(reader.diagnostics, name, typeName, scanner.location(line));
    if (scanner.take('=')) scanner.skipValue();
    if (scanner.sees('(')) scanner.skipValue();
    return;
  }
  let property = owner.properties.get(name);
  if (property === undefined) {
    property = type
      ? { kind: 'attribute', name, typeName: type.name, line }
      : { kind: 'relationship', name, targets: {}, line };
    if (uniform && property.kind === 'attribute') property.uniform = true;
    owner.properties.set(name, property);
  }
  const declared = property.kind === 'attribute' ? property.typeName : 'rel';
  if (declared !== (type?.name ?? 'rel')) {
    scanner.fail(`"${name}" is a ${typeName} here, but a ${declared} on line ${property.line}.`, undefined, line);
  }
  if (custom) property.custom = true;
  if (property.kind === 'relationship') readRelationship(reader, property, operation, part, owner.path);
  else if (part === 'connect') readConnections(reader, property, operation, owner.path);
  else if (operation === 'explicit') readAttribute(reader, property, part, owner.path);
  else
    scanner.fail(
      `"${operation}" applies to relationships and connections, not to the value of "${name}".`,
      undefined,
      line,
    );
}

function readRelationship(
  reader: ValueReader,
  relationship: Relationship,
  operation: Operation,
  part: string,
  anchor: string,
): void {
  const { scanner } = reader;
  if (scanner.take('=')) {
    // The grammar allows `.default` and `.timeSamples`, which mean nothing for a relationship.
    if (part !== '') scanner.skipValue();
    else relationship.targets = withListEdit(relationship.targets, operation, readTargets(reader, anchor));
  }
  const metadata = readMetadata(reader, RELATIONSHIP_FIELDS, relationship.metadata ?? {}, anchor);
  if (Object.keys(metadata).length > 0) relationship.metadata = metadata;
}

function readConnections(reader: ValueReader, attribute: Attribute, operation: Operation, anchor: string): void {
  reader.scanner.expect('=');
  const connections = withListEdit(attribute.connections, operation, readTargets(reader, anchor));
  if (listEdits(connections).length > 0) attribute.connections = connections;
}

function readTargets(reader: ValueReader, anchor: string): string[] {
  return reader.list(() => readPath(reader.scanner, anchor));
}

function readAttribute(reader: ValueReader, attribute: Attribute, part: string, anchor: string): void {
  const { scanner } = reader;
  if (part === 'timeSamples') {
    scanner.expect('=');
    const samples = readTimeSamples(reader, attribute);
    if (samples.length > 0) attribute.timeSamples = samples;
  } else if (part === 'spline') {
    scanner.expect('=');
    scanner.skipValue();
    attribute.hasSpline = true;
  } else if (part !== '') {
    scanner.fail(`".${part}" is not a part of an attribute.`, 'Use ".connect", ".timeSamples" or ".spline".');
  } else if (scanner.take('=')) {
    const value = readOpinion(reader, attribute);
    if (value !== undefined) {
      delete attribute.value;
      delete attribute.blocked;
      Object.assign(attribute, value === null ? { blocked: true } : { value });
    }
  }
  if (!scanner.sees('(')) return;
  const metadata = readMetadata(reader, ATTRIBUTE_FIELDS, attribute.metadata ?? {}, anchor);
  if (Object.keys(metadata).length > 0) attribute.metadata = metadata;
}

function readTimeSamples(reader: ValueReader, attribute: Attribute): TimeSample[] {
  const { scanner } = reader;
  const samples = new Map<number, TimeSample>();
  scanner.expect('{');
  scanner.items('}', () => {
    const time = reader.number();
    scanner.expect(':');
    const value = readOpinion(reader, attribute);
    if (value !== undefined) samples.set(time, value === null ? { time } : { time, value });
  });
  return [...samples.values()].sort((a, b) => a.time - b.time);
}

/** Null for a block, and undefined for what has been reported as not read. */
function readOpinion(reader: ValueReader, { name, typeName }: Attribute): Value | null | undefined {
  const { scanner, diagnostics } = reader;
  const line = scanner.line();
  if (scanner.takeWord('None')) return null;
  if (scanner.takeWord('AnimationBlock'))
    reportUnreadValue(diagnostics, name, 'animation block', scanner.location(line));
  else if (scanner.takeWord('edit')) {
    reportUnreadValue(diagnostics, name, 'array edit', scanner.location(line));
    scanner.skipValue();
  } else return reader.value(VALUE_TYPES[typeName]);
  return undefined;
}

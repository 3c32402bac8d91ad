import { isUtf8 } from 'node:buffer';
import { remember } from '../../support/collections.js';
import { createDiagnostic, type Severity, type SourceLocation } from '../../support/diagnostics.js';
import { lineAtByte, type SourceFile } from '../../support/source-file.js';
import { decodeText, narrowText } from '../../support/text.js';
import type { MeshContext } from '../mesh-format.js';
import { parseAscii } from './ascii.js';
import { isBinary, parseBinary } from './binary.js';
import { Properties } from './properties.js';
import { asText, child, children, EXPORT_AGAIN, invalid, type FbxRecord } from './record.js';

export interface FbxObject {
  /** Such as Model, Geometry or Material. */
  kind: string;
  /** Such as Mesh, Camera or Skin. */
  subtype: string;
  name: string;
  record: FbxRecord;
  /** The objects connected to it, in order, and the property that each feeds, if any. */
  inputs: { object: FbxObject; property: string }[];
}

export function inputsOf({ inputs }: FbxObject, kind: string): FbxObject[] {
  return inputs.filter(({ object, property }) => object.kind === kind && !property).map(({ object }) => object);
}

/** Binary files have `name\0\1Class`, and text files `Class::name`. */
function withoutClass(label: string): string {
  const end = label.indexOf('\0\x01');
  return end < 0 ? label.replace(/^\w*::/, '') : label.slice(0, end);
}

function asUtf8({ path, bytes }: SourceFile, { diagnostics }: MeshContext): SourceFile {
  const narrow = narrowText(bytes);
  if (isUtf8(narrow)) return { path, bytes: narrow };
  const { text, guessed = 'UTF-8' } = decodeText(narrow);
  diagnostics.info(
    'text-encoding',
    `the file is not UTF-8; it was read as ${guessed}`,
    { file: path },
    'Save it as UTF-8 if a name looks wrong.',
  );
  return { path, bytes: Buffer.from(text) };
}

/** The objects of a file, connected. */
export class FbxDocument {
  readonly source: SourceFile;
  readonly root: FbxRecord;
  readonly objects: FbxObject[] = [];
  readonly settings: Properties;
  private readonly templates = new Map<string, Properties>();
  private readonly tables = new Map<FbxObject, Properties>();
  private readonly reported = new Set<string>();

  constructor(
    source: SourceFile,
    readonly context: MeshContext,
  ) {
    this.source = isBinary(source.bytes) ? source : asUtf8(source, context);
    const records = isBinary(source.bytes) ? parseBinary(source) : parseAscii(this.source);
    this.root = { name: '', values: [], children: records, offset: 0 };
    this.connect(this.section('Objects'), this.section('Connections'));
    this.settings = new Properties(child(this.root, 'GlobalSettings'), this.refuse);
    for (const type of children(child(this.root, 'Definitions'), 'ObjectType')) {
      this.templates.set(asText(type.values[0]), new Properties(child(type, 'PropertyTemplate'), this.refuse));
    }
  }

  all(kind: string): FbxObject[] {
    return this.objects.filter((object) => object.kind === kind);
  }

  properties(object: FbxObject): Properties {
    const template = this.templates.get(object.kind);
    return remember(this.tables, object, () => new Properties(object.record, this.refuse, template));
  }

  /** It counts lines, so call it only to report a problem or to load a file. */
  locate({ offset }: FbxRecord): SourceLocation {
    const { path, bytes } = this.source;
    return isBinary(bytes) ? { file: path } : { file: path, line: lineAtByte(bytes, offset) };
  }

  readonly refuse = (message: string, at: FbxRecord, hint?: string): never => invalid(message, this.locate(at), hint);

  dropped(things: string, at: FbxRecord, hint?: string, severity: Severity = 'warning'): void {
    this.report(severity, 'mesh-feature-dropped', `${things} were dropped`, at, hint);
  }

  repaired(message: string, at: FbxRecord, hint?: string, severity: Severity = 'warning'): void {
    this.report(severity, 'mesh-repaired', message, at, hint);
  }

  private report(
    severity: Severity,
    code: 'mesh-feature-dropped' | 'mesh-repaired',
    message: string,
    at: FbxRecord,
    hint?: string,
  ): void {
    if (this.reported.has(message)) return;
    this.reported.add(message);
    this.context.diagnostics.add(createDiagnostic(severity, code, message, this.locate(at), hint));
  }

  private section(name: string): FbxRecord {
    return child(this.root, name) ?? invalid(`the file is incomplete: it has no ${name}`, { file: this.source.path });
  }

  private connect(objects: FbxRecord, connections: FbxRecord): void {
    const byId = new Map<string, FbxObject>();
    for (const record of objects.children) {
      const [id = '', label = '', subtype = ''] = record.values.map(asText);
      const object: FbxObject = { kind: record.name, subtype, name: withoutClass(label), record, inputs: [] };
      if (byId.has(id) && ['Model', 'Geometry'].includes(object.kind)) {
        this.dropped('objects with the identifier of another', record, EXPORT_AGAIN);
      }
      if (byId.has(id)) continue;
      byId.set(id, object);
      this.objects.push(object);
    }
    for (const { values } of connections.children) {
      const [type, from, to, property] = values.map(asText);
      const object = byId.get(from);
      if (!object || !['OO', 'OP'].includes(type)) continue;
      byId.get(to)?.inputs.push({ object, property: type === 'OP' ? asText(property).toLowerCase() : '' });
    }
  }
}

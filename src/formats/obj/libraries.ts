import { parse } from 'node:path';
import type { Material } from '../../model/appearance.js';
import type { SourceLocation } from '../../support/diagnostics.js';
import { lineAtByte, type SourceFile } from '../../support/source-file.js';
import type { MeshContext } from '../mesh-format.js';
import { convertMaterials } from './material.js';
import { parseMtl, unquote, type MtlDefinition } from './mtl.js';
import type { Named, ObjContent } from './parse.js';

/** What exporters write after `usemtl` for faces without a material. */
const PLACEHOLDER = /^(|\(?none\)?|\(?null\)?|default|default_obj|initialShadingGroup)$/i;

interface Library {
  reference: string;
  at: SourceLocation;
  file: SourceFile | undefined;
}

/** One `mtllib` statement names several files, or one with spaces in its name. */
function findLibraries(text: string, at: SourceLocation, context: MeshContext): Library[] {
  const find = (name: string): Library => {
    const reference = unquote(name);
    return { reference, at, file: context.findFile(reference, at) };
  };
  const withoutComment = text.replace(/(?<=\.mtl"?)\s+#.*/i, '');
  const whole = find(withoutComment);
  const names = withoutComment.split(/(?<=\.mtl"?)\s+/i);
  return whole.file || names.length === 1 ? [whole] : names.map(find);
}

/** The materials that the faces use, by name. A library is missed only if a material is. */
export function loadMaterials(source: SourceFile, content: ObjContent, context: MeshContext): Map<string, Material> {
  const locate = ({ offset }: Named): SourceLocation => ({ file: source.path, line: lineAtByte(source.bytes, offset) });
  const used = new Map<string, Named>();
  for (const { material } of content.runs) if (material && !used.has(material.name)) used.set(material.name, material);
  if (used.size === 0) return new Map();

  // Files that were joined together repeat the same statement.
  const statements = content.libraries.filter(
    ({ name }, index, all) => name && all.findIndex((other) => other.name === name) === index,
  );
  const libraries = statements.flatMap((statement) => findLibraries(statement.name, locate(statement), context));
  const definitions = new Map<string, MtlDefinition>();
  for (const definition of libraries.flatMap(({ file }) => (file ? parseMtl(file) : []))) {
    if (used.has(definition.name) && !definitions.has(definition.name)) definitions.set(definition.name, definition);
  }

  const lacking = [...used.values()].filter(({ name }) => !definitions.has(name) && !PLACEHOLDER.test(name));
  const missing = libraries.filter(({ file }) => !file);
  if (lacking.length > 0) for (const { reference, at } of missing) context.reportMissingMaterials(reference, at);
  if (lacking.length > 0 && missing.length === 0) {
    const names = lacking.map(({ name }) => `"${name}"`).join(', ');
    const hint =
      libraries.length > 0
        ? 'Add a "newmtl" entry for each name.'
        : `Name the library in a line such as "mtllib ${parse(source.path).name}.mtl".`;
    context.diagnostics.warn('material-missing', `no material library defines ${names}`, locate(lacking[0]), hint);
  }
  return convertMaterials([...definitions.values()], context);
}

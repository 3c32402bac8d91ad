import { parse } from 'node:path';
import type { Material } from '../../model/appearance.js';
import { fail, type SourceLocation } from '../../support/diagnostics.js';
import { lineAtByte, type SourceFile } from '../../support/source-file.js';
import type { MeshContext } from '../mesh-format.js';
import { convertMaterials } from './material.js';
import { parseMtl, unquote, type MtlDefinition } from './mtl.js';
import { MOST_LIBRARIES, type Named, type ObjContent } from './parse.js';

/** What exporters write after `usemtl` for faces without a material. */
const PLACEHOLDER = /^(|\(?none\)?|\(?null\)?|default|default_obj|initialShadingGroup)$/i;

interface Library {
  reference: string;
  at: SourceLocation;
  isFound: boolean;
}

/** One `mtllib` statement names several files, or one with spaces in its name. */
function findLibraries(
  text: string,
  at: SourceLocation,
  find: (name: string, at: SourceLocation) => Library,
): Library[] {
  const withoutComment = text.replace(/(?<=\.mtl"?)\s+#.*/i, '');
  const whole = find(withoutComment, at);
  const names = withoutComment.split(/(?<=\.mtl"?)\s+/i);
  return whole.isFound || names.length === 1 ? [whole] : names.map((name) => find(name, at));
}

/** The materials that the faces use, by name. A library is missed only if a material is. */
export function loadMaterials(source: SourceFile, content: ObjContent, context: MeshContext): Map<string, Material> {
  const locate = ({ offset }: Named): SourceLocation => ({ file: source.path, line: lineAtByte(source.bytes, offset) });
  const used = new Map<string, Named>();
  for (const { material } of content.runs) if (material && !used.has(material.name)) used.set(material.name, material);
  if (used.size === 0) return new Map();

  const definitions = new Map<string, MtlDefinition>();
  const parsed = new Set<string>();
  let lookups = 0;
  const find = (name: string, at: SourceLocation): Library => {
    if (++lookups > MOST_LIBRARIES) {
      fail(
        'limit-exceeded',
        `the file names more than ${MOST_LIBRARIES} material libraries`,
        at,
        'Join them into one.',
      );
    }
    const reference = unquote(name);
    const file = context.findFile(reference, at);
    if (file && !parsed.has(file.path)) {
      parsed.add(file.path);
      for (const definition of parseMtl(file)) {
        if (used.has(definition.name) && !definitions.has(definition.name))
          definitions.set(definition.name, definition);
      }
    }
    return { reference, at, isFound: file !== undefined };
  };

  // Lines are counted on from one statement to the next, since each may be far into a large file.
  let [line, counted] = [1, 0];
  const libraries = [...content.libraries.values()].flatMap(({ name, offset }) => {
    line += lineAtByte(source.bytes.subarray(counted), offset - counted) - 1;
    counted = offset;
    return findLibraries(name, { file: source.path, line }, find);
  });

  const lacking = [...used.values()].filter(({ name }) => !definitions.has(name) && !PLACEHOLDER.test(name));
  const missing = libraries.filter(({ isFound }) => !isFound);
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

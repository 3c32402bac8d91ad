import type { Asset } from '../model/asset.js';
import { fail } from '../support/diagnostics.js';
import type { SourceFile } from '../support/source-file.js';
import { parseXml, type XmlElement } from '../support/xml.js';
import type { ReadContext } from './format.js';

const isXacroName = (name: string): boolean => name.startsWith('xacro:');
const hasSubstitution = (text: string): boolean => text.includes('${') || text.includes('$(');

/** What a document holds of xacro: its elements or attributes, only substitutions, or nothing. */
function xacroContent(root: XmlElement): 'markup' | 'substitutions' | undefined {
  let found: 'substitutions' | undefined;
  const elements = [root];
  for (const { name, attributes, content } of elements) {
    if (isXacroName(name)) return 'markup';
    for (const [key, value] of attributes) {
      if (isXacroName(key)) return 'markup';
      if (hasSubstitution(value)) found = 'substitutions';
    }
    for (const node of content) {
      if (typeof node !== 'string') elements.push(node);
      else if (hasSubstitution(node)) found = 'substitutions';
    }
  }
  return found;
}

/** The document with its xacro expanded, if it has any. */
export async function expanded(root: XmlElement, context: ReadContext): Promise<XmlElement> {
  const content = /\.xacro(\.\w+)?$/i.test(root.file) ? 'markup' : xacroContent(root);
  if (content === 'markup') return (await import('./xacro/expand.js')).expandXacro(root, context);
  if (content && root.name === 'robot') return (await import('./xacro/leftovers.js')).expandLeftovers(root, context);
  for (const name of Object.keys(context.options.args ?? {})) {
    const message = `argument "${name}" has no effect, as this is not a xacro file`;
    context.diagnostics.warn('option-unused', message, { file: root.file }, 'Leave the argument out.');
  }
  return root;
}

/** Reads URDF or MJCF, whichever the root element says that it is. */
export async function readXmlDescription(source: SourceFile, context: ReadContext): Promise<Asset> {
  const root = await expanded(parseXml(source, context.diagnostics), context);
  if (root.name === 'robot') return (await import('./urdf/read.js')).readUrdf(root, context);
  if (root.name === 'mujoco') return (await import('./mjcf/read.js')).readMjcf(root, context);
  const hint = 'A URDF file starts with <robot>, and an MJCF file with <mujoco>.';
  fail('unsupported-format', `the root element is <${root.name}>`, root, hint);
}

import { remember, UniqueNames } from '../../../support/collections.js';
import type { Diagnostics } from '../../../support/diagnostics.js';
import { NOT_IN_XML, type XmlNode } from '../../../support/xml-writer.js';

/** Renames what XML cannot hold in any form, wherever it is named, and so that different names stay different. */
export function renameUnwritable(robot: XmlNode, diagnostics: Diagnostics): void {
  const nodes = [robot];
  const texts = new Set<string>();
  for (const { attributes, children } of nodes) {
    for (const value of Object.values(attributes)) if (typeof value === 'string') texts.add(value);
    for (const child of children) nodes.push(child);
  }
  const unwritable = new Set([...texts].filter((text) => text.search(NOT_IN_XML) !== -1));
  if (unwritable.size === 0) return;

  const taken = new UniqueNames(texts);
  const renamed = new Map<string, string>();
  const rename = (name: string): string => {
    const written = taken.claim(name.replace(NOT_IN_XML, '_'));
    diagnostics.info('name-changed', `XML cannot hold the name ${JSON.stringify(name)}, so it is "${written}"`);
    return written;
  };
  for (const { attributes } of nodes) {
    for (const [key, value] of Object.entries(attributes)) {
      if (typeof value === 'string' && unwritable.has(value))
        attributes[key] = remember(renamed, value, () => rename(value));
    }
  }
}

import { basename, dirname } from 'node:path';
import { describeLocation, fail } from '../../../support/diagnostics.js';
import { requiredAttribute } from '../../../support/xml-values.js';
import { children, parseXml, type XmlElement } from '../../../support/xml.js';
import type { ReadContext } from '../../format.js';

/** The file that an element names: looked for in the main file's folder, then in the folder of the element's file. */
export function findFile(element: XmlElement, folder: string, { files }: ReadContext): string {
  const typed = requiredAttribute(element, 'file');
  const candidates = new Set(
    [folder, dirname(element.file)].map((base) => files.resolve(base, typed.replaceAll('\\', '/'))),
  );
  for (const path of candidates) if (files.isFile(path)) return path;
  const hint = `Check the path. Looked for ${[...candidates].join(' and ')}.`;
  fail('file-not-found', `<${element.name}> names "${typed}", which does not exist`, element, hint);
}

export function rejectCycle(path: string, open: readonly string[], element: XmlElement): void {
  if (!open.includes(path)) return;
  const cycle = [...open.slice(open.indexOf(path)), path].map((file) => basename(file)).join(' -> ');
  fail('include-cycle', `the files lead back to themselves: ${cycle}`, element, `Remove this <${element.name}>.`);
}

/**
 * A copy of the tree in which each `<include>` has given way to the children of its file's root.
 * Throws once all have been tried if any failed, as every name from that file would be an error too.
 */
export function expandIncludes(root: XmlElement, context: ReadContext): XmlElement {
  const { diagnostics, files } = context;
  const open = [root.file];
  const includedBy = new Map<string, XmlElement>();
  const failed: XmlElement[] = [];

  function read(include: XmlElement): XmlElement {
    if (children(include).length > 0) {
      fail('invalid-tree', '<include> cannot hold elements', include, 'Move them after it.');
    }
    const path = findFile(include, dirname(root.file), context);
    rejectCycle(path, open, include);
    const earlier = includedBy.get(path);
    if (earlier) {
      const hint = `It is already included at ${describeLocation(earlier)}. For copies, use <attach> or <replicate>.`;
      fail('duplicate-name', `${basename(path)} is included more than once`, include, hint);
    }
    includedBy.set(path, include);
    return parseXml(files.read(path, include), diagnostics);
  }

  function expand(parent: XmlElement, into: XmlElement[]): XmlElement[] {
    for (const element of children(parent)) {
      if (element.name !== 'include') {
        into.push({ ...element, attributes: new Map(element.attributes), content: expand(element, []) });
        continue;
      }
      const included = diagnostics.attempt(() => read(element));
      if (included) {
        open.push(included.file);
        expand(included, into);
        open.pop();
      } else failed.push(element);
    }
    return into;
  }

  const content = expand(root, []);
  if (failed.length > 0) diagnostics.throwIfErrors();
  return { ...root, attributes: new Map(root.attributes), content };
}

import { dirname, resolve } from 'node:path';
import { fail } from '../../../support/diagnostics.js';
import { requiredAttribute } from '../../../support/xml-values.js';
import { children, parseXml, type XmlElement } from '../../../support/xml.js';
import type { ReadContext } from '../../format.js';

/** The file that an element names: looked for in the main file's folder, then in the folder of the element's file. */
export function findFile(element: XmlElement, folder: string, { files }: ReadContext): string {
  const typed = requiredAttribute(element, 'file');
  const candidates = new Set([folder, dirname(element.file)].map((base) => resolve(base, typed.replaceAll('\\', '/'))));
  for (const path of candidates) if (files.isFile(path)) return path;
  const hint = `Check the path. Looked for ${[...candidates].join(' and ')}.`;
  fail('file-not-found', `<${element.name}> names "${typed}", which does not exist`, element, hint);
}

/** A copy of the tree in which each `<include>` has given way to the children of its file's root. */
export function expandIncludes(root: XmlElement, context: ReadContext): XmlElement {
  const { diagnostics, files } = context;
  const folder = dirname(root.file);
  const open = [root.file];

  function included(include: XmlElement): XmlElement[] {
    const path = findFile(include, folder, context);
    if (open.includes(path)) {
      const cycle = [...open.slice(open.indexOf(path)), path].join(' -> ');
      fail('include-cycle', `${path} includes itself: ${cycle}`, include, 'Remove one of these includes.');
    }
    const content = parseXml(files.read(path, include), diagnostics);
    open.push(path);
    const elements = expandedChildren(content);
    open.pop();
    return elements;
  }

  function expandedChildren(parent: XmlElement): XmlElement[] {
    return children(parent).flatMap((element) =>
      element.name === 'include'
        ? (diagnostics.attempt(() => included(element)) ?? [])
        : { ...element, content: expandedChildren(element) },
    );
  }

  return { ...root, content: expandedChildren(root) };
}

import { basename, dirname } from 'node:path';
import { describeLocation, fail } from '../../../support/diagnostics.js';
import { requiredAttribute } from '../../../support/xml-values.js';
import { children, parseXml, type XmlElement } from '../../../support/xml.js';
import type { ReadContext } from '../../format.js';
import type { Job } from './model.js';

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

/** The root of the file that `element` names. `depth` is how many files are open around it. */
export function readNested(
  path: string,
  element: XmlElement,
  depth: number,
  context: ReadContext,
  job: Job,
): XmlElement {
  job.budget.check('fileDepth', depth, element);
  job.budget.spend('files', 1, element);
  const source = context.files.read(path, element);
  // By content, since links can give one file any number of paths.
  if (job.seen.has(source.sha256)) job.budget.spend('repeatedBytes', source.bytes.length, element);
  job.seen.add(source.sha256);
  return parseXml(source, context.diagnostics);
}

/**
 * A copy of the tree in which each `<include>` has given way to the children of its file's root.
 * Throws once all have been tried if any failed, as every name from that file would be an error too.
 */
export function expandIncludes(root: XmlElement, context: ReadContext, job: Job): XmlElement {
  const { diagnostics } = context;
  const includedBy = new Map<string, XmlElement>();
  const failed: XmlElement[] = [];

  function read(include: XmlElement, open: readonly string[]): XmlElement {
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
    return readNested(path, include, open.length, context, job);
  }

  // No recursion: a deep file may be included at the bottom of another.
  const content: XmlElement[] = [];
  const pending: { element: XmlElement; into: XmlElement[]; depth: number; open: string[] }[] = [];
  const visit = (parent: XmlElement, into: XmlElement[], depth: number, open: string[]): void => {
    for (const element of children(parent).reverse()) pending.push({ element, into, depth, open });
  };
  visit(root, content, 1, [root.file]);
  for (let next = pending.pop(); next && !job.budget.isExhausted; next = pending.pop()) {
    const { element, into, depth, open } = next;
    job.budget.check('depth', depth, element);
    if (element.name === 'include') {
      const included = diagnostics.attempt(() => read(element, open));
      if (included) visit(included, into, depth, [...open, included.file]);
      else failed.push(element);
    } else {
      const held: XmlElement[] = [];
      into.push({ ...element, attributes: new Map(element.attributes), content: held });
      visit(element, held, depth + 1, open);
    }
  }
  if (failed.length > 0) diagnostics.throwIfErrors();
  return { ...root, attributes: new Map(root.attributes), content };
}

import { join, parse, sep } from 'node:path';
import { children, parseXml, type XmlElement } from '../../support/xml.js';
import { FILE_SYSTEM_STEPS } from './commands.js';
import { checkAttributes, required, unwrap, type Directive, type Expand } from './directive.js';
import { spend } from './python/limits.js';
import { Namespace } from './python/values.js';
import { Table, type Macros, type Scope } from './scope.js';
import type { Session } from './session.js';
import { evaluateCondition, expandText } from './text.js';

const WILDCARD = /[*?[]/;
// A file may include itself under a condition, so being open once is not yet a cycle.
const MAX_REENTRIES = 32;
const MAX_NAME_LENGTH = 4096;

function partPattern(part: string): string {
  if (part.length === 1) return part === '?' ? '.' : part.replace(/\W/, '\\$&');
  return `[${part
    .slice(1, -1)
    .replace(/[\\\]^]/g, '\\$&')
    .replace(/^!/, '^')}]`;
}

/** One segment of a glob as a regular expression. Wildcards do not match a leading dot. */
function segmentPattern(segment: string): string {
  const runs = [''];
  for (const [part] of segment.matchAll(/\*+|\[!?\]?[^\]]*\]|[^]/g)) {
    if (part.startsWith('*')) runs.push('');
    else runs[runs.length - 1] += partPattern(part);
  }
  // What lies between two stars is taken where it first fits. A lookahead is never tried again, so nothing backtracks.
  const body = runs.map((run, at) =>
    at === 0 ? run : at < runs.length - 1 ? `(?=(.*?${run}))(?:\\${at})` : `.*${run}`,
  );
  return `^${segment.startsWith('.') ? '' : '(?!\\.)'}${body.join('')}$`;
}

function glob(pattern: string, session: Session): string[] {
  const { files } = session.context;
  const { root } = parse(pattern);
  let found = [root || session.folder];
  for (const segment of pattern.slice(root.length).replaceAll(sep, '/').split('/')) {
    spend(found.length * FILE_SYSTEM_STEPS);
    found = found.flatMap((folder) => {
      if (!WILDCARD.test(segment)) return join(folder, segment);
      const names = files.lookUp('matches', folder, segmentPattern(segment));
      return names ? names.split('/').map((name) => join(folder, name)) : [];
    });
  }
  return found.filter((path) => files.isFile(path)).sort();
}

function filesNamed(name: string, isOptional: boolean, session: Session): string[] {
  if (name.length > MAX_NAME_LENGTH) {
    session.fail(`the file name has more than ${MAX_NAME_LENGTH} characters`, 'Correct it.', 'limit-exceeded');
  }
  const path = session.resolve(name);
  const { files } = session.context;
  // The package's own folder may have a bracket in its name.
  if (files.isFile(path)) return [path];
  if (!WILDCARD.test(name)) return isOptional ? [] : [path];
  let found: string[];
  try {
    found = glob(name, session);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    session.fail(`"${name}" is not a valid pattern`, 'Correct the range in brackets.');
  }
  if (found.length === 0) session.note('warning', `no file matches "${name}"`, 'Correct the pattern.');
  return found;
}

/** Its properties fall back on the includer's; its macros do not. */
function openNamespace(name: string, includer: Scope): Scope {
  const macros: Macros = new Table();
  const scope = includer.child(macros, true);
  includer.macros.own.set(name, macros);
  includer.set(name, { value: new Namespace(scope.get), scope });
  return scope;
}

function includeFile(path: string, scope: Scope, expand: Expand): XmlElement['content'] {
  const { session } = scope;
  if (session.files.filter((open) => open === path).length >= MAX_REENTRIES) {
    const cycle = [...session.files.slice(session.files.lastIndexOf(path)), path].map((file) =>
      session.shortPath(file),
    );
    session.fail(`the includes form a cycle: ${cycle.join(' -> ')}`, 'Remove one of them.', 'include-cycle');
  }
  const source = session.chained(() => session.context.files.read(path, session.at));
  spend(FILE_SYSTEM_STEPS + source.bytes.length / 4);
  return session.inside('included at', { file: path }, () => {
    const root = session.chained(() => parseXml(source, session.context.diagnostics));
    session.files.push(path);
    try {
      return unwrap(root, scope, expand);
    } finally {
      session.files.pop();
    }
  });
}

export const include: Directive = (element, scope, expand) => {
  const { session } = scope;
  checkAttributes(element, ['filename', 'ns', 'optional'], scope);
  const namespace = element.attributes.get('ns');
  const target = namespace ? openNamespace(expandText(namespace, scope), scope) : scope;
  const isOptional = evaluateCondition(element.attributes.get('optional') ?? 'false', scope);
  if (children(element).length > 0) {
    session.note('warning', 'the elements inside <xacro:include> have no effect', 'Pass values to a macro instead.');
  }
  const name = expandText(required(element, 'filename', scope), scope);
  return filesNamed(name, isOptional, session).flatMap((path) => includeFile(path, target, expand));
};

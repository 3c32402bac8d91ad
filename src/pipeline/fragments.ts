// Tells robots from the other XML files of a repository, and finds the robots that a fragment is part of.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { Diagnostics } from '../support/diagnostics.js';
import { decodeText } from '../support/text.js';
import { children, parseXmlText, type XmlElement } from '../support/xml.js';

const XML_NAME = /\.(urdf|xacro|mjcf|xml)$/i;
const DEFINITIONS = ['macro', 'property', 'arg'].map((name) => `xacro:${name}`);
const CONDITIONS = ['xacro:if', 'xacro:unless'];

function tolerantly<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

const textOf = (path: string): string | undefined => tolerantly(() => decodeText(readFileSync(path)).text);

/** Whether links or bodies may come of it: through itself, a macro that it calls, or a file that it includes. */
function hasContent(element: XmlElement, isOnlyDefining: boolean): boolean {
  return children(element).some((child) => {
    const { name } = child;
    if (CONDITIONS.includes(name)) return hasContent(child, isOnlyDefining);
    // A library of macros includes other libraries.
    if (name === 'xacro:include') return !isOnlyDefining;
    return (
      ['link', 'worldbody', 'include'].includes(name) || (name.startsWith('xacro:') && !DEFINITIONS.includes(name))
    );
  });
}

/** False only where that is certain. Whatever is wrong with any other file is for its reader to say. */
export function mayBeRobot(path: string): boolean {
  const text = XML_NAME.test(path) ? textOf(path) : undefined;
  if (text === undefined) return true;
  const root = new Diagnostics().attempt(() => parseXmlText(text, path));
  if (/\.urdf$/i.test(path)) return true;
  if (!root) return !/\.xml$/i.test(path) || /<(robot|mujoco\w*)[\s>]/.test(text);
  return ['robot', 'mujoco'].includes(root.name) && hasContent(root, children(root, 'xacro:macro').length > 0);
}

/** Its own folder, and those above it inside the working folder. */
function foldersAbove(path: string): string[] {
  const folder = dirname(path);
  const fromHere = relative(process.cwd(), folder);
  const isBelow = fromHere !== '' && !fromHere.startsWith('..') && !isAbsolute(fromHere);
  return isBelow ? [folder, ...foldersAbove(folder)] : [folder];
}

function includes(file: string, fragment: string): boolean {
  const text = textOf(file)?.replace(/<!--.*?-->/gs, '') ?? '';
  return [...text.matchAll(/<(?:xacro:)?include\s[^>]*?\bfile(?:name)?\s*=\s*(["'])(.*?)\1/gs)].some(
    ([, , reference]) => {
      // What follows the last substitution, as in $(find arm)/urdf/hand.xacro.
      const ending = reference.replace(/^.*[)}]/s, '').replace(/^(\.{0,2}\/)+/, '');
      return basename(ending) === basename(fragment) && fragment.replaceAll('\\', '/').endsWith(`/${ending}`);
    },
  );
}

/** The files that include one, in its folder or above it. */
export function includersOf(input: string): string[] {
  const path = resolve(input);
  return foldersAbove(path)
    .flatMap((folder) => (tolerantly(() => readdirSync(folder)) ?? []).sort().map((name) => join(folder, name)))
    .filter((file) => file !== path && XML_NAME.test(file) && includes(file, path));
}

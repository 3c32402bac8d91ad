import { SimkilnError } from '../../support/diagnostics.js';
import { children, type XmlElement } from '../../support/xml.js';
import type { ReadContext } from '../format.js';
import { createGlobals } from './globals.js';
import { Scope } from './scope.js';
import { abridged, isFatal, Session } from './session.js';
import { expandText } from './text.js';

function expandLeftover(text: string, scope: Scope): string {
  if (!/\$[{(]/.test(text)) return text;
  const { context, at } = scope.session;
  const subject = `"${abridged(text.trim())}"`;
  try {
    const value = scope.session.guard(() => expandText(text, scope));
    const message = `${subject} is xacro, not URDF, and was expanded to "${abridged(value.trim())}"`;
    context.diagnostics.warn('substitution-expanded', message, at, 'Write the value itself, or name the file .xacro.');
    return value;
  } catch (error) {
    if (!(error instanceof SimkilnError) || isFatal(error)) throw error;
    // It may be a plugin's setting that is never read. If it is read, the URDF reader has the last word.
    const [{ message, hint }] = error.diagnostics;
    context.diagnostics.warn(
      'nonstandard',
      `${subject} looks like xacro, but was left as it is: ${message}`,
      at,
      hint ?? undefined,
    );
    return text;
  }
}

/** Expands, in place, the substitutions of a URDF that has no xacro elements. */
export function expandLeftovers(root: XmlElement, context: ReadContext): XmlElement {
  const session = new Session(context, root);
  const scope = new Scope(session, createGlobals(session));
  const elements = [root];
  for (const element of elements) {
    session.at = element;
    for (const [key, text] of element.attributes) element.attributes.set(key, expandLeftover(text, scope));
    element.content = element.content.map((node, place) =>
      typeof node === 'string' && !element.cdata?.includes(place) ? expandLeftover(node, scope) : node,
    );
    for (const child of children(element)) elements.push(child);
  }
  session.reportUnusedArgs();
  return root;
}

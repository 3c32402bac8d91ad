// What the handlers of xacro's own elements share.
import { didYouMean } from '../../support/suggest.js';
import type { XmlElement } from '../../support/xml.js';
import type { Scope } from './scope.js';

/** Expands an element's attributes and content into a new element of the same name. */
export type Expand = (element: XmlElement, scope: Scope) => XmlElement;

/** Returns what takes the element's place. */
export type Directive = (element: XmlElement, scope: Scope, expand: Expand) => XmlElement['content'];

/** The name of the elements that stand for CDATA sections during expansion, to keep their text from being evaluated. */
export const VERBATIM = '#cdata';

export function required({ name, attributes }: XmlElement, key: string, { session }: Scope): string {
  return attributes.get(key) ?? session.fail(`<${name}> has no ${key}`, `Add ${key}="…" to it.`);
}

export function checkAttributes({ name, attributes }: XmlElement, known: string[], { session }: Scope): void {
  for (const key of attributes.keys()) {
    if (known.includes(key) || key.startsWith('xmlns:')) continue;
    const hint = `${didYouMean(key, known)}It takes ${known.join(', ')}.`;
    session.note('warning', `attribute "${key}" of <${name}> has no effect`, hint);
  }
}

/** The content of an element that leaves no tag of its own in the output. */
export function unwrap(element: XmlElement, scope: Scope, expand: Expand): XmlElement['content'] {
  const { attributes, content } = expand(element, scope);
  for (const key of attributes.keys()) {
    if (element.attributes.has(key)) continue;
    const message = `<xacro:attribute> sets "${key}" on <${element.name}>, so it is lost`;
    scope.session.note('warning', message, 'Put it directly inside the element that should have the attribute.');
  }
  return content;
}

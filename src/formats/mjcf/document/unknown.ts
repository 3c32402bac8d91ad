import type { Diagnostics } from '../../../support/diagnostics.js';
import { didYouMean, isNearMiss } from '../../../support/suggest.js';
import { children, type XmlElement } from '../../../support/xml.js';
import { ROOT, UNCHECKED, type Entry } from './vocabulary.js';

const XML_ITSELF = /^(xmlns(:|$)|xsi:)/;

const isLeftOut = ({ name, attributes }: XmlElement, entry: Entry): boolean =>
  entry.attributes.has(UNCHECKED) || (name === 'composite' && attributes.get('type') !== 'cable');

/** Reports and removes what MJCF does not have. A likely slip is an error; the rest may be of another version. */
export function removeUnknown(root: XmlElement, diagnostics: Diagnostics): void {
  function report(problem: string, typed: string, known: string[], at: XmlElement): void {
    const suggestion = didYouMean(typed, known);
    if (isNearMiss(typed, known)) diagnostics.error('invalid-value', problem, at, `${suggestion}Correct or remove it.`);
    else {
      const hint = `${suggestion}Remove it, unless the model is for a version of MuJoCo that has it.`;
      diagnostics.warn('ignored-element', `${problem}, so it is ignored`, at, hint);
    }
  }

  function check(element: XmlElement, entry: Entry): void {
    if (isLeftOut(element, entry)) return;
    for (const attribute of element.attributes.keys()) {
      if (entry.attributes.has(attribute) || XML_ITSELF.test(attribute)) continue;
      report(`<${element.name}> has no attribute "${attribute}" in MJCF`, attribute, [...entry.attributes], element);
      element.attributes.delete(attribute);
    }
    const nested = children(element);
    element.content = [];
    for (const each of nested) {
      const known = entry.children.get(each.name);
      if (known) {
        element.content.push(each);
        check(each, known);
      } else {
        report(`<${element.name}> has no element <${each.name}> in MJCF`, each.name, [...entry.children.keys()], each);
      }
    }
  }

  check(root, ROOT);
}

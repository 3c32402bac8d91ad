import type { XmlElement } from '../../support/xml.js';
import type { ReadContext } from '../format.js';
import { checkAttributes, required, unwrap, VERBATIM, type Directive } from './directive.js';
import { createGlobals } from './globals.js';
import { include } from './include.js';
import { callMacro, defineMacro, insertBlock } from './macros.js';
import { declareArgument, defineProperty } from './properties.js';
import { nested, spend } from './python/limits.js';
import { Scope } from './scope.js';
import { Session } from './session.js';
import { evaluateCondition, expandText } from './text.js';

// Output is paid for in steps, which is what bounds its size.
const ELEMENT_STEPS = 20;
const XML_NAME = /^[\p{L}_:][\p{L}\p{N}_.:-]*$/u;

function xmlName(text: string, scope: Scope): string {
  const name = expandText(text, scope);
  if (XML_NAME.test(name)) return name;
  scope.session.fail(`"${name}" is not an XML name`, 'Start with a letter, and use no spaces.');
}

function conditional(wanted: boolean): Directive {
  return (element, scope) => {
    checkAttributes(element, ['value'], scope);
    return evaluateCondition(required(element, 'value', scope), scope) === wanted ? unwrap(element, scope, expand) : [];
  };
}

function renamed(element: XmlElement, name: string, spentAttribute: string): XmlElement {
  return { ...element, name, attributes: new Map([...element.attributes].filter(([key]) => key !== spentAttribute)) };
}

const computedElement: Directive = (element, scope) =>
  expandChild(renamed(element, xmlName(required(element, 'xacro:name', scope), scope), 'xacro:name'), scope);

const computedCall: Directive = (element, scope) => {
  const name = expandText(required(element, 'macro', scope), scope);
  return callMacro(renamed(element, `xacro:${name}`, 'macro'), scope, expand);
};

const DIRECTIVES = new Map<string, Directive>([
  ['xacro:property', defineProperty],
  ['xacro:arg', declareArgument],
  ['xacro:macro', defineMacro],
  ['xacro:include', include],
  ['xacro:insert_block', insertBlock],
  ['xacro:if', conditional(true)],
  ['xacro:unless', conditional(false)],
  ['xacro:element', computedElement],
  ['xacro:call', computedCall],
]);

function expandChild(element: XmlElement, scope: Scope): XmlElement['content'] {
  if (element.name === VERBATIM) return [element];
  if (!element.name.startsWith('xacro:')) return [expand(element, scope)];
  return (DIRECTIVES.get(element.name) ?? callMacro)(element, scope, expand);
}

function expandValue(text: string, scope: Scope): string {
  return scope.session.attempt(() => expandText(text, scope)) ?? '';
}

/**
 * As in xacro, this also runs on the elements whose tags are then dropped, so the attributes of a macro, of a true
 * condition and of an included file's root are evaluated too.
 */
function expand(element: XmlElement, scope: Scope): XmlElement {
  const { session } = scope;
  const { name, file, line } = element;
  const result: XmlElement = { name, file, line, attributes: new Map(), content: [] };
  session.at = element;
  spend(ELEMENT_STEPS);
  for (const [key, text] of element.attributes) {
    spend();
    if (!key.startsWith('xacro:') && key !== 'xmlns:xacro') result.attributes.set(key, expandValue(text, scope));
  }
  for (const [place, node] of element.content.entries()) {
    session.at = typeof node === 'string' ? element : node;
    spend();
    if (typeof node === 'string') {
      if (!element.cdata?.includes(place)) result.content.push(expandValue(node, scope));
      else {
        spend(node.length);
        result.content.push({ name: VERBATIM, file, line, attributes: new Map(), content: [node] });
      }
    } else if (node.name === 'xacro:attribute') {
      const key = xmlName(required(node, 'name', scope), scope);
      result.attributes.set(key, expandValue(required(node, 'value', scope), scope));
    } else for (const made of nested(() => expandChild(node, scope))) result.content.push(made);
  }
  session.at = element;
  return result;
}

function restoreVerbatim(root: XmlElement): void {
  const elements = [root];
  for (const { content } of elements) {
    content.forEach((node, place) => {
      if (typeof node === 'string') return;
      if (node.name === VERBATIM) content[place] = node.content[0];
      else elements.push(node);
    });
  }
}

/** Expands a document as ROS 2's xacro does. Each element keeps the file and line at which it was written. */
export function expandXacro(root: XmlElement, context: ReadContext): XmlElement {
  const session = new Session(context, root);
  const result = session.guard(() => expand(root, new Scope(session, createGlobals(session))));
  context.diagnostics.throwIfErrors();
  const namespace = root.attributes.get('xacro:targetNamespace');
  if (namespace) result.attributes.set('xmlns', namespace);
  restoreVerbatim(result);
  session.reportUnusedArgs();
  return result;
}

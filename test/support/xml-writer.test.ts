import { expect, test } from 'vitest';
import { parseXmlText } from '../../src/support/xml.js';
import { writeXml, xmlNode } from '../../src/support/xml-writer.js';

const text = (node) => Buffer.from(writeXml(node)).toString();

test('writes one element a line, without what is undefined', () => {
  const inner = xmlNode('b', { at: [0.1 + 0.2, -0, 1e-9], on: true, off: undefined, mask: 2 ** 31 - 1 });
  expect(text(xmlNode('a', {}, [inner, undefined]))).toBe(
    '<?xml version="1.0" encoding="utf-8"?>\n<a>\n  <b at="0.3 0 1e-9" on="true" mask="2147483647"/>\n</a>\n',
  );
});

test('a name survives its special characters', () => {
  const name = 'a<b>&amp;"\'\n\té';
  expect(parseXmlText(text(xmlNode('a', { name })), 'a.xml').attributes.get('name')).toBe(name);
});

/** An undefined attribute is not written. A list is written with spaces between its numbers. */
export type XmlValue = string | number | boolean | readonly number[] | undefined;
export type XmlAttributes = Record<string, XmlValue>;

/** An element to write. Attributes keep their order. */
export interface XmlNode {
  name: string;
  attributes: XmlAttributes;
  children: XmlNode[];
}

/** The characters that XML cannot hold in any form. */
// eslint-disable-next-line no-control-regex
export const NOT_IN_XML = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff\p{Surrogate}]/gu;

/** Enough for any measurement, and few enough to hide the rounding of a few steps of arithmetic. */
const DIGITS = 12;
// Deeper elements are indented no further, or the size of a chain would grow with the square of its length.
const MAX_INDENT = 128;
const ESCAPES: Partial<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
};

/** Children that are undefined are left out. */
export function xmlNode(
  name: string,
  attributes: XmlAttributes = {},
  children: readonly (XmlNode | undefined)[] = [],
): XmlNode {
  return { name, attributes, children: children.filter((node) => node !== undefined) };
}

export function formatNumber(value: number): string {
  if (Number.isNaN(value)) return 'nan';
  if (!Number.isFinite(value)) return value > 0 ? 'inf' : '-inf';
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(DIGITS)));
}

/** XML cannot hold the other control characters in any form. */
function escapeText(text: string): string {
  // eslint-disable-next-line no-control-regex
  return text.replace(/[&<>"\0-\x1f\ufffe\uffff]/g, (character) => ESCAPES[character] ?? '\ufffd');
}

function formatValue(value: NonNullable<XmlValue>): string {
  if (typeof value === 'string') return escapeText(value);
  if (typeof value === 'boolean') return String(value);
  return typeof value === 'number' ? formatNumber(value) : value.map(formatNumber).join(' ');
}

/**
 * A UTF-8 document with one element a line.
 *
 * @example
 * writeXml(xmlNode('robot', { name: 'arm' }, [xmlNode('link', { name: 'base' })]));
 */
export function writeXml(root: XmlNode): Uint8Array {
  const lines = ['<?xml version="1.0" encoding="utf-8"?>'];
  const pending: [item: XmlNode | string, indent: string][] = [[root, '']];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [item, indent] = next;
    if (typeof item === 'string') {
      lines.push(`${indent}</${item}>`);
      continue;
    }
    let line = `${indent}<${item.name}`;
    for (const [key, value] of Object.entries(item.attributes)) {
      if (value !== undefined) line += ` ${key}="${formatValue(value)}"`;
    }
    lines.push(line + (item.children.length > 0 ? '>' : '/>'));
    if (item.children.length > 0) pending.push([item.name, indent]);
    const inner = indent.length < MAX_INDENT ? `${indent}  ` : indent;
    for (let index = item.children.length - 1; index >= 0; index--) pending.push([item.children[index], inner]);
  }
  return Buffer.from(`${lines.join('\n')}\n`);
}

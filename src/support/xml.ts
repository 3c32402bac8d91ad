import type { Diagnostics } from './diagnostics.js';
import type { SourceFile } from './source-file.js';
import { decodeText } from './text.js';
import { parseXmlText, type XmlElement } from './xml-parser.js';

export { parseXmlText, type XmlElement };

export function children(element: XmlElement, name?: string): XmlElement[] {
  return element.content.filter(
    (node): node is XmlElement => typeof node !== 'string' && (name === undefined || node.name === name),
  );
}

export function child(element: XmlElement, name: string): XmlElement | undefined {
  return element.content.find((node): node is XmlElement => typeof node !== 'string' && node.name === name);
}

export function textOf(element: XmlElement): string {
  return element.content.filter((node) => typeof node === 'string').join('');
}

export function parseXml(source: SourceFile, diagnostics: Diagnostics): XmlElement {
  const { text, guessed } = decodeText(source.bytes);
  if (guessed) {
    const message = `the file is not UTF-8 and declares no other encoding; it was read as ${guessed}`;
    diagnostics.info('text-encoding', message, { file: source.path }, 'Save it as UTF-8 if a name looks wrong.');
  }
  return parseXmlText(text, source.path);
}

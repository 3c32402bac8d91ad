import { isUtf8 } from 'node:buffer';
import type { Diagnostics } from '../../support/diagnostics.js';
import { asBuffer, type SourceFile } from '../../support/source-file.js';
import { decodeText, narrowText } from '../../support/text.js';

const LINE_FEED = 0x0a;
const RETURN = 0x0d;

/** The text as UTF-8 with line feeds, however it was saved. Nothing unless it starts with `#usda`. */
export function decodeUsda({ path, bytes }: SourceFile, diagnostics: Diagnostics): Uint8Array | undefined {
  let text = asBuffer(narrowText(bytes));
  if (!/^\s*#usda/.test(text.toString('latin1', 0, 1024))) return undefined;
  if (!isUtf8(text)) {
    const decoded = decodeText(text);
    const message = `the file is not UTF-8; it was read as ${decoded.guessed ?? 'the encoding that it names'}`;
    diagnostics.info('text-encoding', message, { file: path }, 'Save it as UTF-8, which OpenUSD expects.');
    text = Buffer.from(decoded.text);
  }
  return text.includes(RETURN) ? withLineFeeds(text) : text;
}

function withLineFeeds(text: Uint8Array): Uint8Array {
  const clean = new Uint8Array(text.length);
  let size = 0;
  for (let at = 0; at < text.length; at++) {
    if (text[at] !== RETURN) clean[size++] = text[at];
    else if (text[at + 1] !== LINE_FEED) clean[size++] = LINE_FEED;
  }
  return clean.subarray(0, size);
}

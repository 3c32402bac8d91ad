import { isUtf8 } from 'node:buffer';
import { asBuffer } from './source-file.js';

/** The encoding that a byte-order mark or the zero bytes of wide ASCII give away. */
function wideEncoding(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  if (bytes.length < 4) return undefined;
  if (bytes[0] !== 0 && bytes[1] === 0 && bytes[2] !== 0 && bytes[3] === 0) return 'utf-16le';
  if (bytes[0] === 0 && bytes[1] !== 0 && bytes[2] === 0 && bytes[3] !== 0) return 'utf-16be';
  return undefined;
}

function tryDecode(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

// Node 20 decodes windows-1252 as Latin-1, so bytes 0x80 to 0x9f are mapped here.
const WINDOWS_1252_HIGH = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function decodeWindows1252(bytes: Uint8Array): string {
  return asBuffer(bytes)
    .toString('latin1')
    .replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252_HIGH[character.charCodeAt(0) - 0x80]);
}

function decodeLegacy(bytes: Uint8Array): DecodedText {
  const head = asBuffer(bytes).toString('latin1', 0, 1024);
  const declared = /<\?xml[^>]*\sencoding\s*=\s*["']([\w.-]+)/.exec(head)?.[1];
  if (declared && /^(iso-?8859-1|latin-?1|windows-1252|cp1252)$/i.test(declared)) {
    return { text: decodeWindows1252(bytes) };
  }
  const asDeclared = declared && !/^utf/i.test(declared) ? tryDecode(bytes, declared) : undefined;
  if (asDeclared !== undefined) return { text: asDeclared };

  // Accented Latin letters can pass for Shift-JIS, but not for two kana or common kanji in a row.
  const looksJapanese = /([\x82-\x9f][\x40-\xfc]){2}/.test(asBuffer(bytes).toString('latin1'));
  const japanese = looksJapanese ? tryDecode(bytes, 'shift_jis') : undefined;
  if (japanese !== undefined) return { text: japanese, guessed: 'Shift-JIS' };
  return { text: decodeWindows1252(bytes), guessed: 'Windows-1252' };
}

export interface DecodedText {
  text: string;
  /** Set when the bytes are not Unicode and do not say what they are. */
  guessed?: string;
}

/** Decodes a text file as people save it: UTF-8 or UTF-16 with or without a mark, or a legacy code page. */
export function decodeText(bytes: Uint8Array): DecodedText {
  const wide = wideEncoding(bytes);
  if (wide) return { text: new TextDecoder(wide).decode(bytes) };
  return isUtf8(bytes) ? { text: new TextDecoder().decode(bytes) } : decodeLegacy(bytes);
}

/** The same text with ASCII as single bytes and no byte-order mark, for parsers that scan bytes. Rarely copies. */
export function narrowText(bytes: Uint8Array): Uint8Array {
  const wide = wideEncoding(bytes);
  if (wide) return Buffer.from(new TextDecoder(wide).decode(bytes));
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
}

/** As `replace`, for single characters and CRLF. It works in pieces, since `replace` needs memory for every match. */
export function replaceEach(text: string, pattern: RegExp, replacement: string): string {
  return text.replace(/[^]{1,65536}(?:(?<=\r)\n)?/g, (piece) => piece.split(pattern).join(replacement));
}

/** CRLF and CR become LF. */
export function withLineFeeds(text: string): string {
  return text.includes('\r') ? replaceEach(text, /\r\n?/, '\n') : text;
}

import { isAbsolute, relative, sep } from 'node:path';

const STYLES = { red: 31, yellow: 33, cyan: 36, bold: 1, dim: 2 };

/** Text from an asset must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Relative to the working folder, for what lies inside it. */
export function shortPath(path: string): string {
  if (!isAbsolute(path)) return path;
  const near = relative(process.cwd(), path);
  return near === '' || near.startsWith(`..${sep}`) || isAbsolute(near) ? path : near;
}

export function paint(stream: NodeJS.WriteStream, style: keyof typeof STYLES, text: string): string {
  return stream.isTTY && stream.hasColors() ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
}

/** Replaces the one line of progress, on a terminal only. Empty text clears it. */
export function showStatus(text: string): void {
  const { stderr } = process;
  if (stderr.isTTY) stderr.write(`\r\x1b[K${printable(text).slice(0, (stderr.columns || 80) - 1)}`);
}

export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : nouns}`;
}

/** JSON escapes only the first 32 control characters by itself. */
export function printableJson(value: unknown, indent = 2): string {
  return JSON.stringify(value, null, indent).replace(/[\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g, printable);
}

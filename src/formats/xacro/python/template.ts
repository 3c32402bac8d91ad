// Text with fields in braces, as `str.format` and f-strings have it.
import { convertValue, formatValue } from './format-spec.js';
import { joinText, nested, raise, reserveText } from './limits.js';
import type { Value } from './values.js';

export type Template<Source> = (string | { source: Source; conversion?: string; spec: Template<Source> })[];

/** Where a field's name or expression ends: at `!`, `:` or `}` outside brackets and strings. */
function endOfSource(text: string, start: number): number {
  const token = /'[^']*'|"[^"]*"|!=|[^]/gy;
  token.lastIndex = start;
  let depth = 0;
  for (const { 0: found, index } of text.matchAll(token)) {
    if (depth === 0 && ['!', ':', '}'].includes(found)) return index;
    if (['(', '[', '{'].includes(found)) depth++;
    if ([')', ']', '}'].includes(found)) depth--;
  }
  raise("a '{' in a format string is not closed");
}

/** `echoes` allows the `{name=}` of f-strings. */
export function parseTemplate<Source>(
  text: string,
  parse: (source: string) => Source,
  echoes = false,
): Template<Source> {
  reserveText(text.length, text.length * 8);
  let at = 0;
  const parseParts = (inSpec: boolean): Template<Source> => {
    const parts: Template<Source> = [];
    while (at < text.length) {
      const character = text[at++];
      if (character === '}' && inSpec) return parts;
      if (character !== '{' && character !== '}') parts.push(character);
      else if (!inSpec && text[at] === character) parts.push(text[at++]);
      else if (character === '}') raise("a single '}' is not allowed in a format string");
      else {
        const typed = text.slice(at, (at = endOfSource(text, at)));
        let conversion = text[at] === '!' ? text[(at += 2) - 1] : undefined;
        if (text[at] === ':') at++;
        else if (text[at] !== '}') raise("a '{' in a format string is not closed");
        const spec = nested(() => parseParts(true));
        const isEchoed = echoes && typed.trimEnd().endsWith('=');
        if (isEchoed) parts.push(typed);
        if (isEchoed && spec.length === 0) conversion ??= 'r';
        parts.push({ source: parse(isEchoed ? typed.trimEnd().slice(0, -1) : typed), conversion, spec });
      }
    }
    return inSpec ? raise("a '{' in a format string is not closed") : parts;
  };
  return parseParts(false);
}

export function fillTemplate<Source>(template: Template<Source>, valueOf: (source: Source) => Value): string {
  return joinText(
    template.map((part) => {
      if (typeof part === 'string') return part;
      const value = valueOf(part.source);
      const converted = part.conversion === undefined ? value : convertValue(value, part.conversion);
      return formatValue(converted, fillTemplate(part.spec, valueOf));
    }),
  );
}

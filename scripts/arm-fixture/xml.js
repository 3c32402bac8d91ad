/** An XML element as a list of lines. Its content is text, or more such lists. */
export function tag(name, attributes = {}, ...content) {
  const opening = [name, ...Object.entries(attributes).map(([key, value]) => `${key}="${value}"`)].join(' ');
  if (typeof content[0] === 'string') return [`<${opening}>${content[0]}</${name}>`];
  const lines = content.flat(Infinity).filter(Boolean);
  return lines.length === 0 ? [`<${opening}/>`] : [`<${opening}>`, ...lines.map((line) => `  ${line}`), `</${name}>`];
}

export const nest = (names, ...content) => names.reduceRight((inner, name) => [tag(name, {}, ...inner)], content);
export const xml = (...lines) => ['<?xml version="1.0" encoding="utf-8"?>', ...lines.flat(), ''].join('\n');

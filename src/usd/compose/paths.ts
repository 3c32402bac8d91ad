// Absolute paths as text. A variant is a step of its own, `/Robot/{hand=left}/palm`, so that prefixes need no parsing.

export function hasPrefix(path: string, prefix: string): boolean {
  if (prefix === '/') return true;
  if (!path.startsWith(prefix)) return false;
  return path.length === prefix.length || path[prefix.length] === '/' || path[prefix.length] === '.';
}

/** Neither prefix may be `/` unless both are. A path outside `from` stays as it is. */
export function replacePrefix(path: string, from: string, to: string): string {
  return from !== to && hasPrefix(path, from) ? to + path.slice(from.length) : path;
}

export function variantStep(set: string, variant: string): string {
  return `{${set}=${variant}}`;
}

/** As USD writes it: `/Robot{hand=left}palm`. */
export function displayPath(path: string): string {
  return path.replaceAll('/{', '{').replaceAll('}/', '}');
}

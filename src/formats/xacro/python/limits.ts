// What keeps a description from running for ever or filling the memory. Expansion is synchronous, so one counter serves.

const MAX_STEPS = 10_000_000;
const MAX_DEPTH = 1000;
const MAX_ITEMS = 1_000_000;
const MAX_CHARACTERS = 4_000_000;
const CHARACTERS_PER_STEP = 8;
export const MAX_INT_BITS = 16384;

/** What Python would raise. */
export class PythonError extends Error {}

export class LimitError extends Error {}

export function raise(message: string): never {
  throw new PythonError(message);
}

let steps = 0;
let depth = 0;

export function resetLimits(): void {
  steps = depth = 0;
}

export function spend(count = 1): void {
  steps += count;
  if (steps > MAX_STEPS) throw new LimitError(`the expansion takes more than ${MAX_STEPS} steps`);
}

/** Call before making a collection. */
export function reserveItems(count: number, added = count): void {
  if (count > MAX_ITEMS) throw new LimitError(`a collection has more than ${MAX_ITEMS} items`);
  spend(added);
}

/** Call before making or scanning a string. */
export function reserveText(length: number, added = length): void {
  if (length > MAX_CHARACTERS) throw new LimitError(`a string has more than ${MAX_CHARACTERS} characters`);
  spend(added / CHARACTERS_PER_STEP);
}

export function reserveBits(bits: number): void {
  if (bits > MAX_INT_BITS) throw new LimitError(`an integer has more than ${MAX_INT_BITS} bits`);
  spend(bits / 16);
}

export function joinText(parts: readonly string[], separator = ''): string {
  reserveText(parts.reduce((length, part) => length + part.length + separator.length, 0));
  return parts.join(separator);
}

/** Runs one level of anything that can recurse. */
export function nested<T>(step: () => T): T {
  if (depth >= MAX_DEPTH) throw new LimitError(`the expansion nests more than ${MAX_DEPTH} levels deep`);
  spend();
  depth++;
  try {
    return step();
  } finally {
    depth--;
  }
}

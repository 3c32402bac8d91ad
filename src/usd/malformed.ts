import { fail } from '../support/diagnostics.js';

/** Dictionaries are read by recursion, and no real one comes near this depth. */
export const MAX_DICTIONARY_DEPTH = 200;

export function failDamaged(file: string, problem: string): never {
  fail('malformed-usd', `The file is truncated or corrupt: ${problem}.`, { file }, 'Copy or export it again.');
}

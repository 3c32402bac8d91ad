import { fail } from '../support/diagnostics.js';

export function failDamaged(file: string, problem: string): never {
  fail('malformed-usd', `The file is truncated or corrupt: ${problem}.`, { file }, 'Copy or export it again.');
}

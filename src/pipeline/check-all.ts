import { diagnosticsOf } from '../support/diagnostics.js';
import { mentionsOf } from './build/mentions.js';
import { check, type CheckOptions, type CheckResult } from './check.js';
import { includersOf } from './includers.js';
import { resolveInput } from './output-path.js';

export interface CheckedAsset extends CheckResult {
  /** An absolute path, or an address. */
  input: string;
  /** False if it could not be read, and so the rules did not run. */
  checked: boolean;
}

async function checkOne(input: string, options: CheckOptions): Promise<CheckedAsset> {
  try {
    return { input, checked: true, ...(await check(input, options)) };
  } catch (error) {
    const diagnostics = diagnosticsOf(error).map((diagnostic) => ({ ...diagnostic, file: diagnostic.file ?? input }));
    if (diagnostics.some(({ code }) => code === 'invalid-option')) throw error;
    return { input, checked: false, passed: false, diagnostics };
  }
}

/**
 * Checks each asset once, whatever becomes of the others. With `resolveFragments`, a file that is no robot on its own
 * gives way to the files that include it.
 */
export function checkAll(
  inputs: readonly string[],
  options: CheckOptions,
  resolveFragments: boolean,
): Promise<CheckedAsset[]> {
  const visited = new Map<string, CheckedAsset[]>();
  const visit = async (input: string): Promise<CheckedAsset[]> => {
    const known = visited.get(input);
    if (known) return known;
    visited.set(input, []);
    const standsAlone = resolveFragments ? (await mentionsOf(input)).standsAlone : 'always';
    const own = standsAlone === 'never' ? [] : [await checkOne(input, options)];
    const readable = own.filter(({ checked }) => checked);
    const isWhole = !resolveFragments || (standsAlone === 'always' && readable.length > 0);
    const wholes = isWhole ? [] : await visitAll(await includersOf(input));
    const results = wholes.length > 0 ? [...readable, ...wholes] : own;
    visited.set(input, results);
    return results;
  };
  const visitAll = async (paths: readonly string[]): Promise<CheckedAsset[]> => {
    const results: CheckedAsset[] = [];
    for (const path of paths) results.push(...(await visit(path)));
    return [...new Set(results)];
  };
  return visitAll(inputs.map(resolveInput));
}

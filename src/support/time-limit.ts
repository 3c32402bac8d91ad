import { createContext, Script, type Context } from 'node:vm';
import { fail } from './diagnostics.js';

const MAX_SECONDS = 2;

let runner: { script: Script; context: Context } | undefined;

/**
 * Runs matches of a regular expression that came from a file. One such as `(a+)+b` can backtrack for years, and only a
 * script's timeout interrupts it.
 */
export function withinTimeLimit<T>(subject: string, match: () => T): T {
  const { script, context } = (runner ??= { script: new Script('match()'), context: createContext() });
  context.match = match;
  try {
    return script.runInContext(context, { timeout: 1000 * MAX_SECONDS }) as T;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    const hint = 'Simplify it: avoid a repetition inside another, such as (a+)+, and many wildcards.';
    fail('limit-exceeded', `${subject} takes more than ${MAX_SECONDS} seconds to match`, undefined, hint);
  } finally {
    context.match = undefined;
  }
}

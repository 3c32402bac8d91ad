import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createDiagnostic } from '../../../support/diagnostics.js';
import { confirm } from '../../../support/files.js';
import { findUpToDate } from '../../cache.js';
import { keyOf, recipeOf } from '../../recipe.js';
import { readStamp, stampPath } from '../../stamp.js';
import { Survey } from '../../survey.js';
import { reasonsToBuild } from '../reasons.js';
import { failure, type Outcome, type Task } from '../task.js';

const PAUSES_MS = [100, 400, 1500];
const HINT = 'Workers need the same files at the same paths, and the same environment, as the build.';

/** A network file system remembers that a file was missing, until its folder is listed again. */
function refresh(paths: readonly string[]): void {
  for (const folder of new Set(paths.map(dirname))) {
    try {
      readdirSync(folder);
    } catch {
      // It is not there yet.
    }
  }
}

async function confirmed(
  input: string,
  { output, config }: Task['outputs'][number],
  outcome: Outcome,
): Promise<Outcome> {
  if (outcome.status === 'failed') return outcome;
  const recipe = recipeOf({ input, output }, config);
  const isHere = (): boolean =>
    findUpToDate(output, keyOf(recipe)) !== undefined ||
    (readStamp(output)?.key === '' && outcome.files.every((file) => confirm(file)));
  for (const pause of PAUSES_MS) {
    if (isHere()) return outcome;
    await sleep(pause);
    refresh([stampPath(output), ...outcome.files.map(({ path }) => path)]);
  }
  if (isHere()) return outcome;
  const causes = reasonsToBuild(output, recipe, new Survey()).map(({ subject, change }) =>
    [subject ?? [], change].flat().join(' '),
  );
  const message = `a worker has built the output, but seen from here it is not up to date: ${causes.join('; ')}`;
  return failure([createDiagnostic('error', 'queue-failed', message, { file: output }, HINT)], outcome.seconds);
}

/** Fails what another machine calls done, unless this one would have found the same inputs and now has the output. */
export function seenFromHere({ input, outputs }: Task, outcomes: readonly Outcome[]): Promise<Outcome[]> {
  return Promise.all(outputs.map((target, index) => confirmed(input, target, outcomes[index])));
}

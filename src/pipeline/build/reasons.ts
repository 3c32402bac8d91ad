// Why an output is not up to date.
import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isRecord } from '../../schemas/expectation.js';
import type { FileRecord } from '../../support/files.js';
import type { Lookup } from '../../support/lookups.js';
import type { Recipe } from '../recipe.js';
import { readStamp } from '../stamp.js';
import type { Survey } from '../survey.js';

export interface Reason {
  /** `new`: there is no record of an earlier run. `version`: another build of simkiln made it. */
  kind: 'new' | 'forced' | 'version' | 'option' | 'input' | 'environment' | 'output' | 'remote';
  /** The file, option, package or variable, if one is to blame. */
  subject: string | null;
  /** What happened. It continues a sentence that starts with the subject. */
  change: string;
}

export const FORCED: Reason = { kind: 'forced', subject: null, change: 'the build was forced' };

const shown = (value: unknown): string => (value === undefined ? 'unset' : JSON.stringify(value));

function optionReasons(before: unknown, now: unknown, path: readonly string[] = []): Reason[] {
  if (shown(before) === shown(now)) return [];
  const [old, fresh] = [before ?? {}, now ?? {}];
  const inner =
    isRecord(old) && isRecord(fresh)
      ? Object.keys({ ...old, ...fresh }).flatMap((key) => optionReasons(old[key], fresh[key], [...path, key]))
      : [];
  if (inner.length > 0) return inner;
  return [{ kind: 'option', subject: path.join('.'), change: `changed from ${shown(before)} to ${shown(now)}` }];
}

function lookupReason({ kind, subject, name, result }: Lookup, now: string | null): Reason {
  switch (kind) {
    case 'env':
      // Its value may be a secret.
      return { kind: 'environment', subject, change: now === null ? 'is no longer set' : 'has another value' };
    case 'package-below':
    case 'package-installed':
      return {
        kind: 'environment',
        subject: `package ${name}`,
        change: now === null ? 'is no longer found' : `is now at ${resolve(subject, now)}`,
      };
    case 'cwd':
      return { kind: 'environment', subject: null, change: 'the working folder is another' };
    case 'location':
      return { kind: 'input', subject: result, change: 'is named by its absolute path, and the asset has moved' };
    case 'matches':
      return { kind: 'input', subject, change: 'has other files that match an include' };
    case 'package-name':
      return {
        kind: 'input',
        subject: join(subject, 'package.xml'),
        change: now === null ? 'was removed' : `now declares ${now}`,
      };
    case 'spelling':
      return {
        kind: 'input',
        subject: join(subject, now ?? result ?? name),
        change: now === null ? 'was removed' : 'has appeared',
      };
    case 'type':
      return { kind: 'input', subject, change: now === null ? 'was removed' : 'has appeared' };
  }
}

function fileReasons(kind: 'input' | 'output', records: readonly FileRecord[], survey: Survey): Reason[] {
  return records
    .filter((record) => !survey.confirm(record))
    .map(({ path }) => ({ kind, subject: path, change: existsSync(path) ? 'changed' : 'was removed' }));
}

export function reasonsToBuild(output: string, recipe: Recipe, survey: Survey): Reason[] {
  const stamp = readStamp(output);
  if (!stamp?.recipe) {
    const change = existsSync(output) ? 'there is no record of how it was made' : 'it has not been built yet';
    return [{ kind: 'new', subject: null, change }];
  }
  const reasons = optionReasons(stamp.recipe.options, recipe.options);
  if (stamp.recipe.input !== recipe.input) {
    reasons.push({ kind: 'input', subject: resolve(dirname(output), recipe.input), change: 'is a new input for it' });
  } else {
    const lookups = stamp.lookups.filter((lookup) => survey.answer(lookup) !== lookup.result);
    reasons.push(...fileReasons('input', stamp.inputs, survey));
    reasons.push(...lookups.map((lookup) => lookupReason(lookup, survey.answer(lookup))));
  }
  reasons.push(...fileReasons('output', stamp.outputs, survey));
  if (stamp.recipe.build !== recipe.build)
    reasons.push({ kind: 'version', subject: null, change: 'another version of simkiln made it' });
  if (stamp.key === '')
    reasons.push({ kind: 'remote', subject: null, change: 'it asks for files that are remote or outside the root' });
  return [...new Map(reasons.map((reason) => [`${reason.subject}\0${reason.change}`, reason])).values()];
}

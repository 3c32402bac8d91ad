import { appendFileSync } from 'node:fs';
import type { BuildOutput, BuildResult, Diagnostic } from '../../src/index.js';
import { createDiagnostic } from '../../src/support/diagnostics.js';
import { formatAnnotations } from './annotations.js';
import { describeReason } from './build-log.js';
import { shortPath } from './terminal.js';

function staleness({ input, output, reasons }: BuildOutput): Diagnostic {
  const message = `${shortPath(output)} is not up to date: ${reasons.map(describeReason).join('; ')}`;
  return createDiagnostic(
    'error',
    'stale-output',
    message,
    { file: input },
    'Run `simkiln build`, and commit the result.',
  );
}

/** Sets the step's outputs, and returns the annotations. GitHub shows only the first few, so infos are left out. */
export function tellGitHub(
  { built, cached, stale, failed, outputs }: BuildResult,
  found: readonly Diagnostic[],
): string {
  const counts = Object.entries({ built, cached, stale, failed }).map(([name, count]) => `${name}=${count}\n`);
  if (process.env.GITHUB_OUTPUT) appendFileSync(process.env.GITHUB_OUTPUT, counts.join(''));
  const stales = outputs.filter(({ status }) => status === 'stale').map(staleness);
  return formatAnnotations([...stales, ...found.filter(({ severity }) => severity !== 'info')]);
}

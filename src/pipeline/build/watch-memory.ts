import { dirname } from 'node:path';
import { confirm } from '../../support/files.js';
import { TrackedFiles } from '../../support/tracked-files.js';
import { Diagnostics } from '../../support/diagnostics.js';
import { keyOf, recipeOf } from '../recipe.js';
import type { Survey } from '../survey.js';
import type { Observer } from './builder.js';
import type { PlannedOutput } from './collisions.js';
import type { Trace } from './task.js';
import type { Verdict } from './triage.js';

interface Remembered {
  key: string;
  trace: Trace;
  verdict: Required<Verdict>;
}

const keyFor = (target: PlannedOutput): string => keyOf(recipeOf(target, target.config)) + String(target.config.strict);

/** A worker that died has told nothing, so the input itself must do. */
function traceOfInput(input: string): Trace {
  const files = new TrackedFiles();
  if (files.isFile(input)) new Diagnostics().attempt(() => files.read(input));
  return { inputs: [...files.records.values()], lookups: [...files.lookups.values()], isStamped: false };
}

/** Keeps a watch from trying a failed output again until something that it read has changed. */
export class WatchMemory implements Observer {
  /** Of the present round: where its outputs' files lie, and whether it has converted anything. */
  folders = new Set<string>();
  hasWorked = false;
  private readonly unstamped = new Map<string, Remembered>();

  startRound(): void {
    this.folders = new Set();
    this.hasWorked = false;
  }

  recall(target: PlannedOutput, survey: Survey): Verdict | undefined {
    const known = this.unstamped.get(target.output);
    if (!known) return undefined;
    const { key, trace, verdict } = known;
    if (
      key === keyFor(target) &&
      survey.agreesWith(trace.lookups) &&
      survey.confirmAll(trace.inputs) &&
      verdict.outcome.files.every(confirm)
    )
      return verdict;
    this.unstamped.delete(target.output);
    return undefined;
  }

  note(target: PlannedOutput, verdict: Required<Verdict>, wasWorkedOn: boolean): void {
    const { outcome } = verdict;
    const trace = outcome.trace ?? traceOfInput(target.input);
    for (const { path } of trace.inputs) this.folders.add(dirname(path));
    for (const { kind, subject } of trace.lookups) if (kind === 'type') this.folders.add(dirname(subject));
    if (!wasWorkedOn) return;
    const isCurrent = outcome.status === 'cached' && !outcome.restored;
    this.hasWorked ||= !isCurrent;
    if (trace.isStamped) return;
    const replay = {
      ...outcome,
      status: outcome.status === 'built' ? ('cached' as const) : outcome.status,
      trace,
      leftovers: [],
      seconds: 0,
    };
    this.unstamped.set(target.output, { key: keyFor(target), trace, verdict: { ...verdict, outcome: replay } });
  }
}

import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { extensionOf, MESH_READERS } from '../../formats/registry.js';
import type { BuildSettings } from '../../schemas/build-options.js';
import { groupBy, lookUp, remember } from '../../support/collections.js';
import { removeLeftovers } from '../publish.js';
import { Survey } from '../survey.js';
import type { PlannedOutput } from './collisions.js';
import type { Reason } from './reasons.js';
import type { BuildOutput, BuildProgress } from './result.js';
import type { Executor, Outcome, Task } from './task.js';
import { triage, type Verdict } from './triage.js';

export interface BuildControls {
  /** Stops the workers. The call then rejects with the signal's reason. Finished outputs stay. */
  signal?: AbortSignal;
  onProgress?: (progress: BuildProgress) => void;
}

/** Looks on. One that can `recall` answers for the outputs that it knows, and is told what workers' outputs depend on. */
export interface Observer {
  recall?(target: PlannedOutput, survey: Survey): Verdict | undefined;
  note(target: PlannedOutput, verdict: Required<Verdict>, wasWorkedOn: boolean): void;
}

// A description is small, and stands for all its meshes.
const DESCRIPTION_WEIGHT = 2 ** 24;
const BETWEEN_YIELDS = 512;

function weightOf({ input }: Task): number {
  try {
    return statSync(input).size + (MESH_READERS.has(extensionOf(input)) ? 0 : DESCRIPTION_WEIGHT);
  } catch {
    return 0;
  }
}

/** The longest start first, so that none is left to run alone at the end. */
function heaviestFirst(tasks: Iterable<Task>): Task[] {
  const weighed = [...tasks].map((task) => ({ task, weight: weightOf(task) }));
  return weighed.sort((a, b) => b.weight - a.weight).map(({ task }) => task);
}

/** Brings planned outputs up to date. Its workers last until `close`, so that a watch keeps them warm. */
export class Builder {
  private executor?: Executor;

  constructor(
    private readonly settings: BuildSettings,
    private readonly controls: BuildControls,
  ) {}

  async build(planned: readonly PlannedOutput[], observer?: Observer): Promise<BuildOutput[]> {
    const { signal, onProgress } = this.controls;
    const check = this.settings.check ?? false;
    const settled = new Map<string, BuildOutput>();
    const leftovers: { folder: string; outcome: Outcome }[] = [];
    const report = (news: Partial<BuildProgress>): void =>
      onProgress?.({ done: settled.size, total: planned.length, ...news });
    const settle = (target: PlannedOutput, reasons: Reason[], outcome: Outcome, wasWorkedOn: boolean): void => {
      const { input, output } = target;
      const { status, restored, seconds, diagnostics } = outcome;
      const files = outcome.files.map(({ path }) => path);
      const isCurrent = status === 'cached' && !restored;
      const finished = {
        input,
        output,
        status,
        restored,
        files,
        reasons: isCurrent ? [] : reasons,
        seconds,
        diagnostics,
      };
      settled.set(output, finished);
      if (outcome.leftovers.length > 0) leftovers.push({ folder: dirname(output), outcome });
      observer?.note(target, { reasons, outcome }, wasWorkedOn);
      report({ finished });
    };

    const survey = new Survey();
    const waiting = new Map<string, { target: PlannedOutput; reasons: Reason[] }>();
    const tasks = new Map<string, Task>();
    for (const [index, target] of planned.entries()) {
      if (signal && index % BETWEEN_YIELDS === 0) await setImmediate(undefined, { signal });
      const { input, output, config } = target;
      const { reasons, outcome } = observer?.recall?.(target, survey) ?? triage(target, survey, check);
      if (outcome) {
        settle(target, reasons, outcome, false);
        continue;
      }
      waiting.set(output, { target, reasons });
      remember(tasks, input, () => ({ input, outputs: [], check, trace: observer?.recall !== undefined })).outputs.push(
        {
          output,
          config,
        },
      );
    }

    if (tasks.size > 0) {
      this.executor ??= await this.startExecutor();
      await this.executor.run(heaviestFirst(tasks.values()), {
        onProgress: (current) => report({ current }),
        onWaiting: () => report({ waiting: true }),
        onDone: ({ outputs }, outcomes) => {
          for (const [index, { output }] of outputs.entries()) {
            const { target, reasons } = lookUp(waiting, output);
            settle(target, reasons, outcomes[index], true);
          }
        },
      });
    }
    // Only now, since what one output has dropped, another may have been about to use.
    for (const [folder, group] of groupBy(leftovers, (item) => item.folder)) {
      removeLeftovers(
        folder,
        group.flatMap(({ outcome }) => outcome.leftovers),
      );
    }
    return planned.map(({ output }) => lookUp(settled, output));
  }

  async close(): Promise<void> {
    await this.executor?.close();
  }

  private async startExecutor(): Promise<Executor> {
    const { queue, check } = this.settings;
    const settings = { ...this.settings, signal: this.controls.signal };
    if (queue === undefined || check) return new (await import('./pool.js')).WorkerPool(settings);
    return (await import('./queue/dispatcher.js')).Dispatcher.connect(queue, settings);
  }
}

import { watch, type FSWatcher } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

// An editor saves in several steps, and a checkout in many.
const SETTLE_MS = 60;
const LEAST_POLL_MS = 2000;
// Looking without cause takes at most this share of a core.
const POLL_SHARE = 0.02;

/** Wakes a watch when something in its folders may have changed. */
export class Alarm {
  private readonly watchers = new Map<string, FSWatcher>();
  private hasRung = false;
  private wake?: () => void;

  /** Whether a folder is new, so that a change in it may have been missed. */
  watchOnly(folders: ReadonlySet<string>): boolean {
    for (const [folder, watcher] of this.watchers) {
      if (folders.has(folder)) continue;
      watcher.close();
      this.watchers.delete(folder);
    }
    const before = this.watchers.size;
    for (const folder of folders) if (!this.watchers.has(folder)) this.add(folder);
    return this.watchers.size > before;
  }

  /**
   * Also returns after a while, since network file systems and containers may send no events. `cost` is the
   * milliseconds that it takes to look.
   */
  async wait(cost: number, signal?: AbortSignal): Promise<void> {
    if (!this.hasRung && !signal?.aborted) {
      await new Promise<void>((resolve) => {
        const wake = (): void => {
          clearTimeout(timer);
          signal?.removeEventListener('abort', wake);
          resolve();
        };
        const timer = setTimeout(wake, Math.max(cost / POLL_SHARE, LEAST_POLL_MS));
        signal?.addEventListener('abort', wake);
        this.wake = wake;
      });
    }
    await sleep(SETTLE_MS);
    this.hasRung = false;
  }

  private add(folder: string): void {
    const ring = (): void => {
      this.hasRung = true;
      this.wake?.();
    };
    try {
      this.watchers.set(folder, watch(folder, ring).on('error', ring));
    } catch {
      // It does not exist yet, or the system has no more watches to give. The timer covers it.
    }
  }
}

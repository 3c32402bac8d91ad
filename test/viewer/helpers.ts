import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { onTestFinished, vi } from 'vitest';

export const PATIENT = { timeout: 45_000, interval: 50 };

/** Starts `simkiln view`, and returns its address. */
export async function view(...args) {
  const child = spawn(process.execPath, [resolve('bin/run.js'), 'view', ...args]);
  const closed = once(child, 'close');
  onTestFinished(async () => {
    child.kill();
    await closed;
  });
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  return vi.waitUntil(() => /http:\S+/.exec(stderr)?.[0], PATIENT);
}

import { constants } from 'node:os';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

export interface Interrupt {
  signal: AbortSignal;
  /** What a shell expects of a process that the signal has ended. */
  exitCode: () => number;
}

/** The first Ctrl-C or termination aborts the signal, so that workers are stopped. A second ends the process at once. */
export function catchInterrupt(): Interrupt {
  const controller = new AbortController();
  let exitCode = 1;
  const onSignal = (name: (typeof SIGNALS)[number]): void => {
    for (const other of SIGNALS) process.off(other, onSignal);
    exitCode = 128 + constants.signals[name];
    controller.abort();
  };
  for (const name of SIGNALS) process.on(name, onSignal);
  return { signal: controller.signal, exitCode: () => exitCode };
}

import type { BuildOutput, BuildProgress, BuildResult, Reason } from '../../src/index.js';
import { paint, plural, printable, shortPath, showStatus } from './terminal.js';

const BAR_WIDTH = 24;
const REDRAW_MS = 50;
// CI systems end a job that stays silent.
const HEARTBEAT_MS = 60_000;
const STYLES = { built: 'cyan', restored: 'cyan', cached: 'dim', stale: 'yellow', failed: 'red' } as const;

export function describeReason({ kind, subject, change }: Reason): string {
  if (subject === null) return change;
  return `${kind === 'option' ? 'option ' : ''}${shortPath(subject)} ${change}`;
}

export function describeOutput(
  entry: Pick<BuildOutput, 'input' | 'output' | 'status' | 'restored' | 'seconds'>,
): string {
  const { input, output, status, restored, seconds } = entry;
  const word = restored ? 'restored' : status;
  const paths = printable(`${shortPath(input)} -> ${shortPath(output)}`);
  return `${paint(process.stderr, STYLES[word], word.padEnd(8))} ${paths}${status === 'built' ? ` (${seconds.toFixed(2)} s)` : ''}`;
}

export function describeResult(
  { built, cached, stale, failed, outputs }: BuildResult,
  check: boolean,
  seconds: number,
): string {
  const restored = outputs.filter((output) => output.restored).length;
  const counts = check
    ? `${cached} up to date, ${stale} stale`
    : `${built} built, ${cached} cached${restored > 0 ? ` (${restored} from the shared cache)` : ''}`;
  return `${plural(outputs.length, 'output')}: ${counts}, ${failed} failed, in ${seconds.toFixed(1)} s`;
}

/** A bar on a terminal, and a line for each output elsewhere. */
export class BuildLog {
  private drawn = 0;
  private printed = performance.now();
  private activity = '';
  private isWaiting = false;

  constructor(private readonly style: { explain?: boolean; verbose?: boolean }) {}

  readonly onProgress = ({ done, total, finished, current, waiting = false }: BuildProgress): void => {
    const count = `[${String(done).padStart(String(total).length)}/${total}]`;
    if (current) {
      const share = current.total ? ` ${Math.floor((100 * (current.done ?? 0)) / current.total)}%` : '';
      this.activity = `${current.step}${share} ${shortPath(current.file)}`;
    }
    if (waiting && !this.isWaiting) this.print([`${count} waiting: no worker of this simkiln version is connected`]);
    this.isWaiting = waiting;
    if (finished && this.deservesLine(finished)) {
      const reasons = this.style.explain || finished.status === 'stale' ? finished.reasons : [];
      const causes = reasons.map((reason) => `  because ${printable(describeReason(reason))}`);
      this.print([`${count} ${describeOutput(finished)}`, ...causes]);
    }
    const now = performance.now();
    if (!process.stderr.isTTY) {
      if (now - this.printed > HEARTBEAT_MS) this.print([`${count} ${printable(this.activity) || 'working'}`]);
    } else if (now - this.drawn > REDRAW_MS) {
      this.drawn = now;
      const filled = Math.floor((BAR_WIDTH * done) / total);
      showStatus(`${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${count} ${this.activity}`);
    }
  };

  print(lines: readonly string[]): void {
    showStatus('');
    process.stderr.write(lines.map((line) => `${line}\n`).join(''));
    [this.printed, this.drawn] = [performance.now(), 0];
  }

  private deservesLine({ status, restored }: BuildOutput): boolean {
    if (this.style.verbose || status === 'failed' || status === 'stale') return true;
    return (status === 'built' || restored) && (this.style.explain === true || !process.stderr.isTTY);
  }
}

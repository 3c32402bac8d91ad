import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const WORKER = fileURLToPath(new URL('worker.js', import.meta.url));
const HEAP_MB = 512;
/** The heap limit alone would not stop a typed array. */
const DATA_KB = 1_500_000;
/** A new process now and then keeps one case's garbage from being blamed on another. */
const CASES_PER_PROCESS = 2000;

/** A worker process under a memory cap and a watchdog, started again whenever it ends. */
export class Sandbox {
  constructor({ worker = WORKER, patienceMs = 20_000 } = {}) {
    Object.assign(this, { worker, patienceMs });
  }

  async run(task) {
    if (this.cases >= CASES_PER_PROCESS) await this.close();
    if (!this.child) await this.start();
    this.cases++;
    this.child.send(task);
    return this.answer(this.patienceMs);
  }

  async start() {
    const node = [process.execPath, `--max-old-space-size=${HEAP_MB}`, this.worker];
    this.child = spawn('sh', ['-c', `ulimit -d ${DATA_KB}; ulimit -c 0; exec "$@"`, 'sh', ...node], {
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    this.cases = 0;
    this.stderr = '';
    this.child.stderr.on('data', (text) => (this.stderr = (this.stderr + text).slice(-4000)));
    this.ended = new Promise((resolve) =>
      this.child.on('close', (status, signal) => {
        this.child = undefined;
        const cause = /out of memory|bad_alloc/.test(this.stderr) ? 'out of memory' : (signal ?? `exit ${status}`);
        this.onAnswer({ kind: `death (${cause})`, detail: this.stderr });
        resolve();
      }),
    );
    this.child.on('message', (verdict) => this.onAnswer(verdict));
    const { kind, detail } = await this.answer(60_000);
    if (kind) throw new Error(`The fuzzer's worker did not start: ${kind}\n${detail}`);
  }

  async answer(patienceMs) {
    let watchdog;
    const verdict = await new Promise((resolve) => {
      this.onAnswer = resolve;
      watchdog = setTimeout(resolve, patienceMs);
    });
    clearTimeout(watchdog);
    if (verdict) return verdict;
    await this.close();
    return { kind: 'hang', detail: `No answer in ${patienceMs} ms.` };
  }

  async close() {
    this.child?.kill('SIGKILL');
    await this.ended;
  }
}

import type { Vec3 } from '../../src/geometry/vector.js';
import type { Server } from '../../src/server/server.js';

export const KEY_HELP =
  'Keys: W S, A D and Q E change the twist, space stops it, 0 to 9 toggle actions, C switches the control source, R resets';

const TWIST_STEP = 0.1;
const TWIST_KEYS: Partial<Record<string, [axis: number, sign: number]>> = {
  w: [0, 1],
  s: [0, -1],
  a: [1, 1],
  d: [1, -1],
  q: [2, 1],
  e: [2, -1],
};

export interface Operator {
  twist: Vec3;
  actions: number;
  isLocal: boolean;
}

/** Acts on one key, and returns a line that shows the outcome. A terminal tells no release, so keys step and toggle. */
export function pressKey(key: string, operator: Operator, server: Server): string {
  const turn = TWIST_KEYS[key];
  if (turn) operator.twist[turn[0]] = Number((operator.twist[turn[0]] + turn[1] * TWIST_STEP).toFixed(6));
  if (key === ' ') operator.twist.fill(0);
  if (/^\d$/.test(key)) operator.actions ^= 1 << Number(key);
  if (key === 'c') {
    operator.isLocal = !operator.isLocal;
    server.setControlSource(operator.isLocal ? 'local' : 'zmq');
  }
  if (key === 'r') server.reset();
  server.setTwist(operator.twist);
  server.setActions(operator.actions);
  return `twist ${operator.twist.join(', ')}  actions ${operator.actions}  control ${operator.isLocal ? 'local' : 'zmq'}`;
}

/** Hands over each key of the terminal. Returns what stops that. */
export function readKeys(onKey: (key: string) => void): () => void {
  const { stdin } = process;
  stdin.setRawMode(true);
  stdin.on('data', (data) => {
    for (const key of data.toString().toLowerCase()) {
      // In raw mode, Ctrl-C is a key like any other.
      if (key === '\x03') process.kill(process.pid, 'SIGINT');
      else onKey(key);
    }
  });
  return () => stdin.setRawMode(false).removeAllListeners('data').pause();
}

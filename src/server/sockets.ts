import { isIPv6 } from 'node:net';
import type * as Zmq from 'zeromq';
import { fail } from '../support/diagnostics.js';
import { LARGEST_COMMAND } from './protocol.js';

/** Messages that wait for one subscriber. It misses any beyond. */
const [STATE_BACKLOG, FRAME_BACKLOG] = [2000, 2];
const NEVER_WAITS = { sendTimeout: 0, maxMessageSize: LARGEST_COMMAND };
/** A peer that sends more at once is cut off, since ZeroMQ would hold it all in memory. */
const LARGEST_MESSAGE = 16 * LARGEST_COMMAND;
const COMMAND_BACKLOG = 100;
/** In milliseconds. At 0, libzmq aborts the process if a subscriber leaves in mid-message just as the socket closes. */
const LINGER = 100;

async function loadZeromq(): Promise<typeof Zmq> {
  try {
    return await import('zeromq');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const problem =
      code === 'ERR_MODULE_NOT_FOUND' ? 'is not installed' : `cannot be loaded: ${message.split('\n')[0]}`;
    const hint = 'Run `npm install zeromq` beside simkiln.';
    fail('serve-failed', `serving needs the optional package zeromq, which ${problem}`, undefined, hint);
  }
}

/** The server's sockets, all on one host. */
export class Sockets {
  private readonly open: Zmq.Socket[] = [];

  private constructor(
    private readonly zmq: typeof Zmq,
    private readonly host: string,
  ) {}

  static async on(host: string): Promise<Sockets> {
    return new Sockets(await loadZeromq(), host === 'localhost' ? '127.0.0.1' : host);
  }

  /** Port 0 is any that is free. `flag` sets it. */
  private async bind<T extends Zmq.Socket>(socket: T, port: number, flag: string): Promise<T> {
    this.open.push(socket);
    socket.linger = LINGER;
    socket.ipv6 = isIPv6(this.host);
    const address = `tcp://${socket.ipv6 ? `[${this.host}]` : this.host}:${port || '*'}`;
    try {
      await socket.bind(address);
      return socket;
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === 'EADDRINUSE')
        fail('serve-failed', `port ${port} is in use`, undefined, `Stop what uses it, or choose another with ${flag}.`);
      fail(
        'serve-failed',
        `${address} cannot be bound: ${message}`,
        undefined,
        'Give --host an address of this machine.',
      );
    }
  }

  publisher(port: number, flag: string): Promise<Zmq.Publisher> {
    return this.bind(new this.zmq.Publisher({ ...NEVER_WAITS, sendHighWaterMark: STATE_BACKLOG }), port, flag);
  }

  /** For frames. It receives the subscriptions. */
  watchedPublisher(port: number, flag: string): Promise<Zmq.XPublisher> {
    return this.bind(new this.zmq.XPublisher({ ...NEVER_WAITS, sendHighWaterMark: FRAME_BACKLOG }), port, flag);
  }

  /** It takes every topic, so that a mistyped one can be reported. */
  async subscriber(port: number, flag: string): Promise<Zmq.Subscriber> {
    const socket = new this.zmq.Subscriber({ maxMessageSize: LARGEST_MESSAGE, receiveHighWaterMark: COMMAND_BACKLOG });
    socket.subscribe();
    return this.bind(socket, port, flag);
  }

  close(): void {
    for (const socket of this.open.splice(0)) socket.close();
  }
}

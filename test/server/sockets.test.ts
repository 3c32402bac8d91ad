import { setTimeout } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { Subscriber } from 'zeromq';
import { Sockets } from '../../src/server/sockets.js';

it('closes, and frees its port, just as stalled subscribers leave in the middle of a message', async () => {
  // The connection stalls inside a topic this long, with the payload still to come.
  const topic = Buffer.alloc(1 << 20);
  let port = 0;
  for (let round = 0; round < 15; round++) {
    const sockets = await Sockets.on('127.0.0.1');
    const publisher = await sockets.publisher(port, '--state-port');
    port ||= Number(publisher.lastEndpoint.split(':')[2]);
    expect(publisher.lastEndpoint).toBe(`tcp://127.0.0.1:${port}`);
    const stalled = Array.from({ length: 4 }, () => new Subscriber({ receiveHighWaterMark: 1, linger: 0 }));
    for (const socket of stalled) {
      socket.connect(publisher.lastEndpoint);
      socket.subscribe();
    }
    while (!stalled.every(({ readable }) => readable)) await publisher.send(['', '']).then(() => setTimeout(5));
    for (let sent = 0; sent < 12; sent++) await publisher.send([topic, 'payload']);
    await setTimeout(30);
    for (const socket of stalled) socket.close();
    sockets.close();
    await setTimeout(250);
  }
});

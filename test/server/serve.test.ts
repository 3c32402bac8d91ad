import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Publisher, Subscriber } from 'zeromq';
import { pressKey } from '../../commands/shared/operator-keys.js';
import { isDiscoveryDue } from '../../src/server/protocol.js';
import { serve } from '../../src/sim.js';
import { Pace } from '../../src/sim/pace.js';
import { ARM, codes, errorsOf, expectClose, folder } from '../helpers.js';
import { planted, SERVO_ARM, YARD } from '../sim/helpers.js';

const ANY_PORTS = { statePort: 0, controlPort: 0, infoPort: 0 };
const PATIENT = { timeout: 30_000, interval: 20 };

const floats = (payload, from = 0) =>
  Array.from({ length: payload.length / 4 - from }, (_, at) => payload.readFloatLE(4 * (from + at)));

function controls(...pairs) {
  const payload = Buffer.alloc(4 + 8 * pairs.length);
  payload.writeInt32LE(pairs.length);
  pairs.forEach(([id, value], at) => payload.writeFloatLE(value, payload.writeInt32LE(id, 4 + 8 * at)));
  return payload;
}

function connect(socket, endpoint) {
  onTestFinished(() => socket.close());
  socket.linger = 100;
  socket.connect(endpoint);
  return socket;
}

/** A server, and a client that keeps the last message of each topic. */
async function start(input, options = {}) {
  const [warnings, last, found] = [[], new Map(), new Map()];
  const server = await serve(input, { ...ANY_PORTS, onDiagnostic: (each) => warnings.push(each), ...options });
  onTestFinished(() => server.close());
  const follow = async (endpoint, take) => {
    const socket = connect(new Subscriber(), endpoint);
    socket.subscribe();
    for await (const frames of socket) take(...frames);
  };
  void follow(server.endpoints.state, (topic, payload) => last.set(String(topic), payload));
  void follow(server.endpoints.info, (text) => found.set(JSON.parse(text).robot, JSON.parse(text)));
  const socket = connect(new Publisher(), server.endpoints.control);
  await vi.waitUntil(async () => {
    await socket.send([`${server.robots[0]}/control `, controls()]);
    return server.stats.commands > 0 && last.size > 0 && found.size === server.robots.length;
  }, PATIENT);
  const reaches = (topic, position) =>
    vi.waitFor(() => expectClose(floats(last.get(topic), 1).slice(0, 2), [position, 0], 1), PATIENT);
  return { server, warnings, last, found, reaches, send: (...frames) => socket.send(frames) };
}

describe('a client', () => {
  it('discovers a robot on loopback, and drives its servos', async () => {
    const { server, found, last, send, reaches } = await start(SERVO_ARM, { name: 'Arm' });
    expect(Object.values(server.endpoints)).toEqual(new Array(3).fill(expect.stringMatching(/^tcp:\/\/127\.0\.0\.1:/)));
    expect(found.get('Arm')).toEqual({
      type: 'actuator_list',
      robot: 'Arm',
      names: ['shoulder_servo', 'elbow_servo', 'wrist_servo'],
      ids: [0, 1, 2],
      mins: [-1.5, -2, -1],
      maxs: [1.5, 2, 1],
      camera_list: [],
    });
    await send('Arm/control ', controls([2, 0.5]));
    await reaches('Arm/joint/wrist', 0.5);
    expect([last.get('Arm/joint/wrist').length, last.get('Arm/joint/wrist').readInt32LE()]).toEqual([16, 2]);
    expectClose(floats(last.get('Arm/sensor/tip_position'), 1), [0.6, 0.1, 1], 1);
  });

  it('turns a motor into a servo with gains', async () => {
    const { found, send, reaches } = await start(YARD);
    await send('crawler/set_gains ', '{"bite": {"kp": 20, "kv": 0.5, "torque_limit": 3}}');
    await send('crawler/control ', controls([0, -0.3]));
    await reaches('crawler/joint/bite', -0.3);
    await vi.waitFor(() => expect(found.get('crawler')).toMatchObject({ mins: [-0.6], maxs: [1] }), PATIENT);
  });

  it('gets an actuator for each joint of a URDF that does not follow another', async () => {
    const { server, found } = await start(ARM, { fixBase: true });
    const { names, ids } = found.get(server.robots[0]);
    expect(ids).toEqual([...names.keys()]);
    expect(names.length).toBeGreaterThan(3);
    expect(server.diagnostics.at(-1).message).toContain(`no gains for ${names.length} of its joints`);
  });

  it.each([
    ['documented', 56, 16],
    ['v0.1', 52, 20],
  ])('gets the %s payloads of each robot under its name', async (protocol, baseSize, gyroSize) => {
    const { server, last, found } = await start(YARD, { protocol });
    expect([server.robots, found.get('lift').ids]).toEqual([['crawler', 'lift', 'cube_a', 'cube_b'], [1]]);
    await vi.waitUntil(() => last.has('cube_b/twist'), PATIENT);
    expect([last.get('crawler/base_state/float').length, last.get('crawler/sensor/gyro').length]).toEqual([
      baseSize,
      gyroSize,
    ]);
    const cube = last.get('cube_b/base_state/b');
    if (protocol === 'v0.1') expectClose(floats(cube).slice(0, 7), [-1, 1, 0.05, 0, 0, 0, 1], 2);
    else expectClose(new Float64Array(Uint8Array.from(cube).buffer), [-1, 1, 0.05, 1, 0, 0, 0], 2);
  });

  it("gets the operator's twist, and actions only while there are some", async () => {
    const { server, last } = await start(SERVO_ARM);
    expect(last.has('arm/actions')).toBe(false);
    const operator = { twist: [0, 0, 0], actions: 0, isLocal: false };
    expect([...'wwde02'].map((key) => pressKey(key, operator, server)).at(-1)).toContain('actions 5');
    await vi.waitFor(() => expect(last.get('arm/actions').readInt32LE()).toBe(5), PATIENT);
    expectClose(floats(last.get('arm/twist')), [0.2, -0.1, -0.1], 6);
  });

  it('is obeyed only while it is the control source', async () => {
    const { server, last, send, reaches } = await start(SERVO_ARM, { controlSource: { arm: 'local' } });
    const { steps, commands } = server.stats;
    await send('arm/control ', controls([2, 0.5]));
    await vi.waitUntil(() => server.stats.commands > commands && server.stats.steps > steps + 100, PATIENT);
    expect(floats(last.get('arm/joint/wrist'), 1)[0]).toBeCloseTo(0, 3);
    server.setControlSource('zmq');
    await reaches('arm/joint/wrist', 0.5);
    server.setControlSource('local', 'arm');
    await reaches('arm/joint/wrist', 0);
  });

  it("gets each camera's frames as BGRA, which are rendered only for a subscriber", async () => {
    const lens = '<camera name="eye" pos="0 0 .06" resolution="8 6"/><site name="tip"/>';
    const path = planted(SERVO_ARM, ['<site name="tip"/>', lens], ['name="palm"', 'name="palm" rgba="1 0 0 1"']);
    const { server, found } = await start(path, { cameraPort: 0 });
    const [camera] = found.get('arm').camera_list;
    expect([camera, server.stats.frames]).toEqual([
      { name: 'eye', endpoint: expect.any(String), width: 8, height: 6 },
      0,
    ]);
    const socket = connect(new Subscriber(), camera.endpoint);
    socket.subscribe('arm/camera/');
    const [topic, pixels] = await socket.receive();
    const [blue, green, red, alpha] = pixels.subarray(4 * (3 * 8 + 4));
    expect([String(topic), pixels.length, alpha]).toEqual(['arm/camera/eye ', 4 * 8 * 6, 255]);
    expect(red).toBeGreaterThan(2 * Math.max(blue, green));
  });

  it('sees a command in the very next step, and each step once', async () => {
    const { server, send } = await start(SERVO_ARM, { speed: 0.05, gravity: [0, 0, 0] });
    const socket = connect(new Subscriber(), server.endpoints.state);
    socket.subscribe('arm/joint/wrist');
    const next = async () => floats((await socket.receive())[1], 1);
    await next();
    await send('arm/control ', controls([2, 0.5]));
    let state = await next();
    while (state[1] === 0) state = await next();
    // One step of 2 N·m/rad × 0.5 rad on 4e-4 kg·m².
    expectClose(state, [0.01, 5, 2500], 2);
    expect((await next())[0]).toBeCloseTo(0.01 + 0.002 * (5 + (0.002 * (0.98 - 0.25)) / 4e-4), 5);
  });
});

describe('the server', () => {
  it('counts and drops bad commands whole, and says why once for each kind', async () => {
    const { server, warnings, send, reaches, last } = await start(SERVO_ARM);
    const bad = [
      ['arm/control ', Buffer.alloc(3)],
      ['arm/control ', controls([1, 1]).subarray(0, 10)],
      ['arm/control '],
      ['arm/set_gains ', '{"elbow": '],
      ['arm/set_gains ', '{"elbow": {"kp": -1}}'],
      ['arm/set_gains ', '{"elbow": {"kd": 1}}'],
      ['arm/set_gains ', '[]'],
      ['arm/control ', Buffer.alloc(100_000)],
      ['arm/control ', controls([1, 1], [0, NaN])],
      ['arm/set_gains ', '{"elbow": {"kp": Infinity}}'],
      ['arm/set_gains ', '{"elbow": {"kp": 1e999}}'],
      ['arm/control ', controls([1, 1], [3, 0])],
      ['arm/set_gains ', '{"elbow": {"kp": 0}, "knee": {}}'],
      ['arm/control', controls([1, 1])],
    ];
    for (const frames of bad) await send(...frames);
    await send('arm/control ', controls([2, -0.5]));
    await reaches('arm/joint/wrist', -0.5);
    expect(server.stats.dropped).toEqual({ malformed: 7, oversized: 1, nonFinite: 3, unknown: 3 });
    expect(codes(warnings)).toEqual(new Array(4).fill('command-dropped'));
    expect(floats(last.get('arm/joint/elbow'), 1)[0]).toBeCloseTo(0, 1);
  });

  it('starts over when it blows up', async () => {
    const { server, warnings, send } = await start(SERVO_ARM);
    await send('arm/set_gains ', '{"elbow": {"kp": 1e9, "kv": 0}}');
    await vi.waitUntil(() => server.stats.resets > 1, PATIENT);
    expect(codes(warnings)).toEqual(['diverged']);
  });

  it('keeps stepping, and queues no more than a bounded backlog, for a subscriber that never reads', async () => {
    const server = await serve(SERVO_ARM, { ...ANY_PORTS, speed: 1000 });
    onTestFinished(() => server.close());
    const socket = connect(
      new Subscriber({ receiveHighWaterMark: 1, receiveBufferSize: 4096 }),
      server.endpoints.state,
    );
    socket.subscribe();
    await socket.receive();
    const first = server.stats.steps;
    // More than the kernel's buffers and the backlog hold together.
    await vi.waitUntil(() => server.stats.steps > first + 60_000, { timeout: 55_000 });
    const sent = 5 * (server.stats.steps - first);
    server.setTwist([1, 0, 0]);
    let waiting = 0;
    for await (const [topic, payload] of socket)
      if (waiting++ && String(topic) === 'arm/twist' && floats(payload)[0]) break;
    expect(waiting).toBeLessThan(sent / 2);
  });

  it('names a busy port, and frees those that it has bound', async () => {
    const first = await serve(SERVO_ARM, ANY_PORTS);
    const [statePort, controlPort] = [first.endpoints.state, first.endpoints.control].map((end) => +end.split(':')[2]);
    const [error] = await errorsOf(serve(SERVO_ARM, { ...ANY_PORTS, controlPort }));
    expect(error).toMatchObject({ code: 'serve-failed', message: `port ${controlPort} is in use` });
    expect(error.hint).toContain('--control-port');
    await first.close();
    await setTimeout(100);
    const controller = new AbortController();
    const second = await serve(SERVO_ARM, { statePort, controlPort, infoPort: 0, signal: controller.signal });
    controller.abort();
    await second.closed;
  });

  it('announces itself every 50 steps for five seconds, and then every 500', () => {
    const due = [...new Array(4000).keys()].filter((step) => isDiscoveryDue(step, 0.002));
    expect([due.length, due[1], ...due.slice(-4)]).toEqual([53, 50, 2450, 2500, 3000, 3500]);
  });

  it('catches up with the clock, but not for ever', () => {
    const pace = new Pace(2);
    const stepsAt = (now) => [...new Array(1000)].filter(() => pace.take(now)).length;
    expect([0, 1, 10, 1012].map(stepsAt)).toEqual([1, 0, 5, 51]);
    expect([pace.lost, pace.untilNext(1012.5)]).toEqual([0.9, 1.5]);
  });
});

describe('the command', () => {
  const FLAGS = ['--state-port=0', '--control-port=0', '--info-port=0'];

  it('prints its endpoints, and its counts once it is interrupted', async () => {
    const child = spawn(process.execPath, ['bin/run.js', 'serve', SERVO_ARM, ...FLAGS, '--json']);
    let [stdout, stderr] = ['', ''];
    child.stdout.on('data', (text) => (stdout += text));
    child.stderr.on('data', (text) => (stderr += text));
    await vi.waitUntil(() => stderr.includes('info     tcp://127.0.0.1:'), PATIENT);
    child.kill('SIGINT');
    expect(await once(child, 'close')).toEqual([0, null]);
    expect(JSON.parse(stdout)).toMatchObject({ robots: ['arm'], commands: 0, diagnostics: [] });
  });

  it('says how to get zeromq where it is not installed', () => {
    const path = folder({ 'package.json': '{ "type": "module" }' });
    for (const name of ['bin', 'dist']) cpSync(name, path(name), { recursive: true });
    const { status, stderr } = spawnSync(process.execPath, [path('bin/run.js'), 'serve', SERVO_ARM, ...FLAGS]);
    expect([status, String(stderr)]).toEqual([
      1,
      expect.stringMatching(/zeromq, which is not installed\n.*npm install zeromq/),
    ]);
  });
});

import * as Args from '@oclif/core/args';
import * as Flags from '@oclif/core/flags';
import type { Vec3 } from '../src/geometry/vector.js';
import { PROTOCOLS } from '../src/server/protocol.js';
import { serve, type ServeOptions } from '../src/server/serve.js';
import type { Server, ServerStats } from '../src/server/server.js';
import { Diagnostics, type Diagnostic } from '../src/support/diagnostics.js';
import { parseArguments, type Command } from './shared/command.js';
import { formatDiagnostics } from './shared/diagnostics.js';
import { numberFlag, numbersFlag, parsePairs, repeatable, reportFlags } from './shared/flags.js';
import { catchInterrupt } from './shared/interrupt.js';
import { KEY_HELP, pressKey, readKeys, type Operator } from './shared/operator-keys.js';
import { assetConfigFrom, assetFlags, physicsFlags, physicsOptionsFrom } from './shared/run-flags.js';
import { plural, printable, showStatus } from './shared/terminal.js';

const args = {
  asset: Args.string({ required: true, ignoreStdin: true, description: 'An asset in any format.' }),
};

const group = { helpGroup: 'server' };
const port = { ...group, helpValue: 'PORT' };

const flags = {
  host: Flags.string({
    ...group,
    helpValue: 'ADDRESS',
    summary: 'Default 127.0.0.1. Whoever reaches it is in control.',
  }),
  'state-port': numberFlag({ ...port, summary: 'Default 5555. 0 is any free port.' }),
  'control-port': numberFlag({ ...port, summary: 'Default 5556.' }),
  'info-port': numberFlag({ ...port, summary: 'Default 5557.' }),
  'camera-port': numberFlag({ ...port, summary: 'Of the first camera. The others follow. Default 5558.' }),
  'camera-size': numbersFlag({ ...group, helpValue: 'W,H', summary: 'Where the asset gives none. Default 640,480.' }),
  'camera-rate': numberFlag({ ...group, summary: 'The most frames a second. Default 15, and 0 for no cameras.' }),
  name: Flags.string({ ...group, summary: "What leads the robot's topics, in place of its name." }),
  protocol: Flags.option({ options: PROTOCOLS })({ ...group, summary: 'Whose payloads. Default documented.' }),
  'control-source': Flags.string({
    ...group,
    ...repeatable,
    helpValue: '[ROBOT=]zmq|local',
    summary: 'local ignores the clients, and keeps the controls of the start. Default zmq.',
  }),
  twist: numbersFlag({ ...group, helpValue: 'VX,VY,YAW', summary: 'The twist to publish. Default 0,0,0.' }),
  actions: numberFlag({ ...group, helpValue: 'BITS', summary: 'The actions to publish.' }),
  speed: numberFlag({ ...group, summary: 'Simulated seconds for each real one. Default 1.' }),
  duration: numberFlag({ ...group, helpValue: 'SECONDS', summary: 'Stop after so long.' }),
  ...physicsFlags,
  ...assetFlags,
  ...reportFlags,
};

const say = (line: string): boolean => process.stderr.write(`${line}\n`);

function controlSourceFrom(given?: string[]): ServeOptions['controlSource'] {
  const pairs = given?.map((text) => (text.includes('=') ? text : `.*=${text}`));
  return parsePairs('control-source', pairs) as ServeOptions['controlSource'];
}

function announce({ robots, cameras, endpoints: { state, control, info }, timeStep }: Server): void {
  showStatus('');
  say(`Serving ${printable(robots.join(', ')) || 'nothing that moves'} at ${Number((1 / timeStep).toPrecision(6))} Hz`);
  say(`  state    ${state}\n  control  ${control}\n  info     ${info}`);
  for (const { name, endpoint, width, height } of cameras)
    say(`  camera   ${endpoint}  ${printable(name)}, ${width} × ${height}`);
}

function summaryOf({ steps, seconds, commands, dropped, lostSeconds }: ServerStats): string {
  const lost = lostSeconds > 0 ? `, ${lostSeconds.toFixed(2)} s behind` : '';
  const refused = Object.values(dropped).reduce((sum, count) => sum + count);
  return `${plural(steps, 'step')} in ${seconds.toFixed(2)} s${lost}, ${plural(commands, 'command')}, ${refused} dropped`;
}

async function attend(server: Server, operator: Operator, seconds?: number): Promise<void> {
  const { signal } = catchInterrupt();
  signal.addEventListener('abort', () => void server.close());
  const timer = seconds === undefined ? undefined : setTimeout(() => void server.close(), 1000 * seconds);
  const hasKeys = process.stdin.isTTY && process.stderr.isTTY;
  if (hasKeys) say(KEY_HELP);
  const stopKeys = hasKeys ? readKeys((key) => showStatus(pressKey(key, operator, server))) : undefined;
  try {
    server.setTwist(operator.twist);
    server.setActions(operator.actions);
    announce(server);
    await server.closed;
  } finally {
    clearTimeout(timer);
    stopKeys?.();
    await server.close();
  }
}

export const command: Command = {
  summary: "Run an asset in real time behind Unreal Robotics Lab's ZeroMQ protocol.",
  examples: ['simkiln serve panda.xml', 'simkiln serve arm.urdf --fix-base --name Arm --protocol v0.1'],
  args,
  flags,
  async run(argv, onProgress) {
    const { args: named, flags: given } = await parseArguments(argv, { args, flags });
    const notes = new Diagnostics();
    const print = (...diagnostics: Diagnostic[]): void => {
      showStatus('');
      if (!given.json) process.stderr.write(formatDiagnostics(diagnostics, given.verbose));
      else for (const diagnostic of diagnostics) notes.add(diagnostic);
    };
    const server = await serve(named.asset, {
      ...(await assetConfigFrom(given, notes)),
      ...physicsOptionsFrom(given),
      host: given.host,
      statePort: given['state-port'],
      controlPort: given['control-port'],
      infoPort: given['info-port'],
      cameraPort: given['camera-port'],
      cameraSize: given['camera-size'] as ServeOptions['cameraSize'],
      cameraRate: given['camera-rate'],
      name: given.name,
      protocol: given.protocol,
      controlSource: controlSourceFrom(given['control-source']),
      speed: given.speed,
      onDiagnostic: print,
      onProgress,
    });
    print(...server.diagnostics);
    const isLocal = given['control-source']?.includes('local') ?? false;
    await attend(
      server,
      { twist: (given.twist ?? [0, 0, 0]) as Vec3, actions: given.actions ?? 0, isLocal },
      given.duration,
    );
    const { endpoints, robots, cameras, stats } = server;
    return { json: { endpoints, robots, cameras, ...stats }, text: summaryOf(stats), diagnostics: notes.list };
  },
};

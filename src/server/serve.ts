import type { Asset } from '../model/asset.js';
import { enforceStrict, runJob, type Job, type RunOptions } from '../pipeline/job.js';
import type { FieldsOf, PerName } from '../schemas/field.js';
import { CONFIG_FIELDS, type Config } from '../schemas/options.js';
import { valuesByName } from '../schemas/patterns.js';
import { PIXELS } from '../schemas/render-options.js';
import { PHYSICS_FIELDS, type PhysicsOptions } from '../schemas/run-options.js';
import type { Stage } from '../sim/stage.js';
import { fail, type Diagnostic } from '../support/diagnostics.js';
import type { Cameras, CameraSettings } from './cameras.js';
import { PROTOCOLS, type Protocol } from './protocol.js';
import { CONTROL_SOURCES, ServedRobot, type ControlSource } from './served-robot.js';
import { Server } from './server.js';
import { Sockets } from './sockets.js';

interface Settings extends Config, PhysicsOptions, CameraSettings {
  /** The address to bind to. Default 127.0.0.1, since the protocol has no authentication. */
  host?: string;
  /** Defaults 5555, 5556 and 5557. 0 is any free port. */
  statePort?: number;
  controlPort?: number;
  infoPort?: number;
  /** What leads the topics of the asset's one robot, in place of its name. */
  name?: string;
  protocol?: Protocol;
  /** For all robots, or by name. Default `zmq`. */
  controlSource?: PerName<ControlSource>;
  /** Simulated seconds for each one of the clock. Default 1. */
  speed?: number;
}

export interface ServeOptions extends Settings, RunOptions {
  /** Gets the first dropped command of each kind, and the first blow-up. */
  onDiagnostic?: (diagnostic: Diagnostic) => void;
}

const PORT = { type: 'number', integer: true, min: 0, max: 65535 } as const;

const FIELDS: FieldsOf<Settings> = {
  ...CONFIG_FIELDS,
  ...PHYSICS_FIELDS,
  host: { type: 'string' },
  statePort: PORT,
  controlPort: PORT,
  infoPort: PORT,
  cameraPort: PORT,
  cameraSize: { type: 'list', of: PIXELS, length: 2 },
  cameraRate: { type: 'number', min: 0 },
  name: { type: 'string' },
  protocol: { type: 'choice', choices: PROTOCOLS },
  controlSource: { type: 'perName', of: { type: 'choice', choices: CONTROL_SOURCES } },
  speed: { type: 'number', above: 0 },
};

function robotsOf({ diagnostics }: Job, stage: Stage, settings: Settings): ServedRobot[] {
  const { name, protocol = 'documented', controlSource } = settings;
  const moving = stage.robots.filter(({ free, freedoms, sensors }) => free ?? freedoms.length + sensors.length > 0);
  const jointed = moving.filter(({ freedoms }) => freedoms.length > 0);
  const renamed = jointed.length > 0 ? jointed : moving;
  if (name !== undefined && renamed.length !== 1) {
    const hint = `Its own names lead their topics: ${renamed.map((robot) => robot.name).join(', ')}.`;
    fail(
      'invalid-option',
      `option name is for an asset with one robot, and this has ${renamed.length}`,
      undefined,
      hint,
    );
  }
  let id = stage.robots.reduce((sum, { controls }) => sum + controls.length, 0);
  const robots = moving.map(
    (robot) => new ServedRobot(stage, robot, (robot === renamed[0] && name) || robot.name, protocol, () => id++),
  );
  const sources = valuesByName(controlSource, {
    option: 'controlSource',
    kind: 'robot',
    names: robots.map((each) => each.name),
  });
  for (const robot of robots) {
    robot.controlSource = sources.get(robot.name) ?? 'zmq';
    const { length } = robot.limpJoints;
    if (length === 0) continue;
    const message = `"${robot.name}" has no gains for ${length} of its joints, whose control is an effort until set_gains`;
    diagnostics.info('missing-value', message, undefined, 'To hold them, give --joint-stiffness and --joint-damping.');
  }
  return robots;
}

/**
 * Runs an asset in real time, and speaks Unreal Robotics Lab's ZeroMQ protocol until `close()` or `signal` stops it.
 *
 * @example
 * const server = await serve('arm.urdf', { fixBase: true, name: 'Arm' });
 */
export function serve(input: string | Asset, { onDiagnostic, ...options }: ServeOptions = {}): Promise<Server> {
  return runJob<Settings, Server>(FIELDS, options, async (job, settings) => {
    const { host = '127.0.0.1', statePort = 5555, controlPort = 5556, infoPort = 5557, speed = 1 } = settings;
    const [{ prepareAsset }, { openStage, withUsualStart }, sockets] = await Promise.all([
      import('../pipeline/prepare.js'),
      import('../sim/open.js'),
      Sockets.on(host),
    ]);
    try {
      const state = await sockets.publisher(statePort, '--state-port');
      const info = await sockets.publisher(infoPort, '--info-port');
      const control = await sockets.subscriber(controlPort, '--control-port');
      const asset = await prepareAsset(job, input, settings);
      const stage = await openStage(asset, withUsualStart(asset, settings), job.diagnostics);
      const robots = robotsOf(job, stage, settings);
      let cameras: Cameras | undefined;
      if (asset.cameras.length > 0 && settings.cameraRate !== 0) {
        const robotOf = (body: string | null): string =>
          (robots.find((robot) => robot.carries(body)) ?? robots.at(0) ?? asset).name;
        cameras = await (
          await import('./cameras.js')
        ).Cameras.open(asset, stage, sockets, robotOf, settings, job.diagnostics);
      }
      enforceStrict(job, settings);
      job.signal?.throwIfAborted();
      const diagnostics = job.diagnostics.list;
      const server = new Server({
        stage,
        robots,
        sockets,
        state,
        control,
        info,
        cameras,
        speed,
        diagnostics,
        onDiagnostic,
      });
      job.signal?.addEventListener('abort', () => void server.close(), { once: true });
      return server;
    } catch (error) {
      sockets.close();
      throw error;
    }
  });
}

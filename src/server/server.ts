import { setImmediate, setTimeout } from 'node:timers/promises';
import type { Publisher, Subscriber } from 'zeromq';
import type { Vec3 } from '../geometry/vector.js';
import { Pace } from '../sim/pace.js';
import type { Stage } from '../sim/stage.js';
import { createDiagnostic, fail, type Diagnostic } from '../support/diagnostics.js';
import { didYouMean } from '../support/suggest.js';
import type { CameraInfo, Cameras } from './cameras.js';
import { isDiscoveryDue, LARGEST_COMMAND, Refusal, unpackControl, unpackGains, type DropReason } from './protocol.js';
import { CONTROL_SOURCES, type ControlSource, type ServedRobot } from './served-robot.js';
import type { Sockets } from './sockets.js';

export interface ServerStats {
  steps: number;
  /** Of the clock, since the first step. */
  seconds: number;
  /** Seconds of the clock that the physics was too slow for. */
  lostSeconds: number;
  /** Those that were carried out. */
  commands: number;
  dropped: Record<DropReason, number>;
  /** Of all the cameras. */
  frames: number;
  /** How often the simulation blew up, and started over. */
  resets: number;
}

/** @internal */
export interface ServerParts {
  stage: Stage;
  robots: readonly ServedRobot[];
  sockets: Sockets;
  state: Publisher;
  control: Subscriber;
  info: Publisher;
  cameras?: Cameras;
  /** For each second of the clock. */
  speed: number;
  diagnostics: readonly Diagnostic[];
  onDiagnostic?: (diagnostic: Diagnostic) => void;
}

const COMMAND = /^(.*)\/(control|set_gains) $/s;
const LONGEST_QUOTE = 200;
/** In milliseconds: the longest that commands and signals wait while the physics catches up. */
const LONGEST_BURST = 4;

/** A simulation that runs in real time behind its sockets. `serve` starts one. */
export class Server {
  readonly endpoints: { state: string; control: string; info: string };
  /** The names that lead their topics. */
  readonly robots: readonly string[];
  readonly cameras: readonly CameraInfo[];
  readonly timeStep: number;
  /** Of reading the asset. */
  readonly diagnostics: readonly Diagnostic[];
  /** Settles once the server has stopped, and rejects if a fault has stopped it. */
  readonly closed: Promise<void>;
  readonly #parts: ServerParts;
  readonly #pace: Pace;
  readonly #counts = { steps: 0, commands: 0, resets: 0 };
  readonly #dropped = { malformed: 0, oversized: 0, nonFinite: 0, unknown: 0 };
  readonly #startedAt = performance.now();
  #stoppedAt: number | undefined;

  /** @internal */
  constructor(parts: ServerParts) {
    const { stage, robots, state, control, info } = (this.#parts = parts);
    const [first, second, third] = [state, control, info].map(({ lastEndpoint }) => lastEndpoint ?? '');
    this.endpoints = { state: first, control: second, info: third };
    [this.robots, this.timeStep, this.diagnostics] = [
      robots.map(({ name }) => name),
      stage.timeStep,
      parts.diagnostics,
    ];
    this.cameras = parts.cameras?.list ?? [];
    this.#pace = new Pace((1000 * stage.timeStep) / parts.speed);
    this.closed = this.#run();
  }

  get stats(): ServerStats {
    const seconds = ((this.#stoppedAt ?? performance.now()) - this.#startedAt) / 1000;
    const frames = this.#parts.cameras?.frames ?? 0;
    return { ...this.#counts, frames, seconds, lostSeconds: this.#pace.lost, dropped: { ...this.#dropped } };
  }

  #chosen(robot?: string): readonly ServedRobot[] {
    const chosen = this.#parts.robots.filter(({ name }) => robot === undefined || name === robot);
    if (chosen.length > 0 || robot === undefined) return chosen;
    fail(
      'invalid-option',
      `there is no robot "${robot}"`,
      undefined,
      `${didYouMean(robot, this.robots)}There is ${this.robots.join(', ')}.`,
    );
  }

  /** Of one robot, or of all. What clients send while it is `local` is kept, and holds once it is `zmq` again. */
  setControlSource(source: ControlSource, robot?: string): void {
    if (!CONTROL_SOURCES.includes(source))
      fail('invalid-option', `there is no control source "${source}"`, undefined, 'Use zmq or local.');
    for (const each of this.#chosen(robot)) each.controlSource = source;
  }

  /** What an operator asks of a walking policy: forward and leftward speed, and the rate of turning. */
  setTwist(twist: Vec3, robot?: string): void {
    if (twist.filter(Number.isFinite).length !== 3) fail('invalid-option', 'a twist is three finite numbers');
    for (const each of this.#chosen(robot)) each.twist = [...twist];
  }

  /** The operator's buttons, as bits. */
  setActions(bits: number, robot?: string): void {
    for (const each of this.#chosen(robot)) each.actions = bits | 0;
  }

  /** Returns the simulation to its start. Gains and the last commands stay. */
  reset(): void {
    this.#parts.stage.worlds.reset(0);
    for (const robot of this.#parts.robots) robot.applyAll();
  }

  /** Frees the ports and the simulation. */
  close(): Promise<void> {
    this.#stoppedAt ??= performance.now();
    return this.closed;
  }

  async #run(): Promise<void> {
    const { stage, sockets, cameras } = this.#parts;
    const others = [this.#listen(), ...(cameras ? [cameras.run(() => this.#stoppedAt !== undefined)] : [])];
    try {
      await Promise.race([this.#keepTime(), ...others]);
    } finally {
      this.#stoppedAt ??= performance.now();
      sockets.close();
      await Promise.all(others).finally(() => stage.worlds.dispose());
    }
  }

  async #keepTime(): Promise<void> {
    while (this.#stoppedAt === undefined) {
      const until = performance.now() + LONGEST_BURST;
      while (performance.now() < until && this.#pace.take()) await this.#step();
      const wait = this.#pace.untilNext();
      await (wait > 0 ? setTimeout(Math.min(wait, 100)) : setImmediate());
    }
  }

  /** A command that has arrived acts in this step, and shows in what is published after it. */
  async #step(): Promise<void> {
    const { stage, robots, state, info } = this.#parts;
    if (!stage.worlds.step(0)) this.#recover();
    const isDue = isDiscoveryDue(this.#counts.steps++, stage.timeStep);
    for (const message of robots.flatMap((robot) => robot.messages())) await state.send(message);
    for (const robot of isDue ? robots : []) await info.send(robot.discovery(this.cameras));
  }

  #recover(): void {
    this.reset();
    if (this.#counts.resets++ > 0) return;
    const message = 'the simulation blew up, and starts over whenever it does';
    const hint = 'Lower the gains, or shorten --time-step. `simkiln simulate` looks for the cause.';
    this.#parts.onDiagnostic?.(createDiagnostic('warning', 'diverged', message, undefined, hint));
  }

  async #listen(): Promise<void> {
    for await (const frames of this.#parts.control) {
      try {
        this.#carryOut(frames);
        this.#counts.commands++;
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        if (this.#dropped[error.reason]++ > 0) continue;
        const message = `a command was dropped: ${error.message.slice(0, LONGEST_QUOTE)}`;
        const hint = 'More of its kind are only counted.';
        this.#parts.onDiagnostic?.(createDiagnostic('warning', 'command-dropped', message, undefined, hint));
      }
    }
  }

  #carryOut(frames: readonly Buffer[]): void {
    const size = frames.reduce((sum, { length }) => sum + length, 0);
    if (size > LARGEST_COMMAND)
      throw new Refusal('oversized', `it has ${size} bytes, and ${LARGEST_COMMAND} is the most`);
    if (frames.length !== 2)
      throw new Refusal('malformed', `it has ${frames.length} frames, not a topic and a payload`);
    const [topic, payload] = [frames[0].toString(), frames[1]];
    const [, name, kind] = COMMAND.exec(topic) ?? [];
    const robot = this.#parts.robots.find((each) => each.name === name);
    if (!robot)
      throw new Refusal(
        'unknown',
        `no robot has the topic "${topic}": it is "NAME/control " or "NAME/set_gains ", with the space`,
      );
    if (kind === 'control') robot.control(unpackControl(payload));
    else robot.setGains(unpackGains(payload));
  }
}

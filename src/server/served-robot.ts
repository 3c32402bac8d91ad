// One robot, as a client sees it.
import { conjugate, rotate } from '../geometry/pose.js';
import { rootState } from '../sim/body-state.js';
import { controlRange, freedomOf } from '../sim/drives.js';
import { OBJECT } from '../sim/engine.js';
import { limitsOf, positionOf } from '../sim/joint-state.js';
import type { Control } from '../sim/rig.js';
import type { Robot, Stage } from '../sim/stage.js';
import type { CameraInfo } from './cameras.js';
import { pack, packBaseState, packSensor, Refusal, type Gains, type Protocol } from './protocol.js';

/** Whose values the actuators get: the clients', or those that they had at the start. */
export const CONTROL_SOURCES = ['zmq', 'local'] as const;
export type ControlSource = (typeof CONTROL_SOURCES)[number];

export type Message = [topic: Buffer, payload: Buffer];

/** An actuator of the source, or a driven joint that has none. */
interface Channel {
  id: number;
  name: string;
  /** What a value is: the actuator's control, or a target of the joint. */
  meaning: 'control' | 'position' | 'velocity' | 'effort';
  control?: Control;
  /** Of the robot's degree of freedom. */
  index?: number;
  values: Record<ControlSource, number>;
}

const SETTING_OF = { kp: 'stiffness', kv: 'damping', torque_limit: 'effortLimit' } as const;

/** @internal */
export class ServedRobot {
  twist: readonly number[] = [0, 0, 0];
  actions = 0;
  private source: ControlSource = 'zmq';
  private readonly channels = new Map<number, Channel>();
  private readonly payloads: [topic: Buffer, make: () => Buffer | undefined][];

  /** Actuators keep MuJoCo's ids. Joints that stand in for one get theirs from `nextId`. */
  constructor(
    private readonly stage: Stage,
    private readonly robot: Robot,
    readonly name: string,
    protocol: Protocol,
    nextId: () => number,
  ) {
    const { worlds } = stage;
    const add = (channel: Omit<Channel, 'values'>, value: number): unknown =>
      this.channels.set(channel.id, { ...channel, values: { zmq: value, local: value } });
    for (const control of robot.controls) {
      const index = freedomOf(worlds.engine, robot, control);
      add(
        { id: control.input, name: control.name, meaning: 'control', control, index },
        worlds.state(0, 'ctrl')[control.input],
      );
    }
    const actuated = new Set(robot.controls.map(({ id }) => worlds.engine.m('actuator_trnid')[2 * id]));
    const direct = new Set([...this.channels.values()].map(({ index }) => index));
    robot.freedoms.forEach(({ name: own, plan, id }, index) => {
      if (!plan.isDriven || direct.has(index) || (plan.type === 'ball' && actuated.has(id))) return;
      const [stiffness, damping] = [robot.drives.get(0, index, 'stiffness'), robot.drives.get(0, index, 'damping')];
      const meaning = stiffness > 0 ? 'position' : damping > 0 ? 'velocity' : 'effort';
      add({ id: nextId(), name: own, meaning, index }, robot.drives.get(0, index, meaning));
    });
    this.payloads = this.topics(protocol).map(([topic, make]) => [Buffer.from(`${name}/${topic}`), make]);
  }

  private topics(protocol: Protocol): [string, () => Buffer | undefined][] {
    const { robot } = this;
    const { worlds } = this.stage;
    const { engine } = worlds;
    const joints = robot.freedoms.map((freedom): [string, () => Buffer] => [
      `joint/${freedom.name}`,
      () => {
        const [velocity, acceleration] = [engine.d('qvel')[freedom.dof], engine.d('qacc')[freedom.dof]];
        return pack([freedom.id], [positionOf(engine.d('qpos'), freedom), velocity, acceleration]);
      },
    ]);
    const sensors = robot.sensors.map(({ name, id }): [string, () => Buffer] => {
      const [first, width] = [engine.m('sensor_adr')[id], engine.m('sensor_dim')[id]];
      return [`sensor/${name}`, () => packSensor(protocol, id, engine.d('sensordata').subarray(first, first + width))];
    });
    const baseState = (): Buffer => {
      const state = rootState(worlds, 0, robot, 'link');
      return packBaseState(protocol, { ...state, angular: rotate(conjugate(state.pose.rotation), state.angular) });
    };
    const base =
      robot.free && (engine.mujoco.mj_id2name(engine.model, OBJECT.joint, robot.free.id) || robot.bodies[0].name);
    return [
      ...joints,
      ...sensors,
      ...(base ? [[`base_state/${base}`, baseState] satisfies [string, () => Buffer]] : []),
      ['twist', () => pack([], this.twist)],
      ['actions', () => (this.actions === 0 ? undefined : pack([this.actions]))],
    ];
  }

  messages(): Message[] {
    return this.payloads.flatMap(([topic, make]): Message[] => {
      const payload = make();
      return payload ? [[topic, payload]] : [];
    });
  }

  carries(body: string | null): boolean {
    return this.robot.bodies.some(({ name }) => name === body);
  }

  /** The joints whose value is an effort for want of gains. */
  get limpJoints(): string[] {
    return [...this.channels.values()].filter(({ meaning }) => meaning === 'effort').map(({ name }) => name);
  }

  /** A range of 0 to 0 is none, as in MuJoCo. */
  private rangeOf({ meaning, control, index = 0 }: Channel): number[] {
    const { worlds } = this.stage;
    const { freedoms, drives } = this.robot;
    let range: number[];
    if (control && meaning === 'control') range = controlRange(worlds.engine, control.input);
    else if (meaning === 'position') range = limitsOf(worlds, 0, freedoms[index]);
    else
      range = [-1, 1].map(
        (sign) => sign * drives.get(0, index, meaning === 'effort' ? 'effortLimit' : 'velocityLimit'),
      );
    return range.every(Number.isFinite) ? range : [0, 0];
  }

  discovery(cameras: readonly CameraInfo[]): string {
    const channels = [...this.channels.values()];
    const ranges = channels.map((channel) => this.rangeOf(channel));
    return JSON.stringify({
      type: 'actuator_list',
      robot: this.name,
      names: channels.map(({ name }) => name),
      ids: channels.map(({ id }) => id),
      mins: ranges.map(([lower]) => lower),
      maxs: ranges.map(([, upper]) => upper),
      camera_list: cameras.flatMap(({ robot, ...camera }) => (robot === this.name ? camera : [])),
    });
  }

  get controlSource(): ControlSource {
    return this.source;
  }

  set controlSource(source: ControlSource) {
    this.source = source;
    this.applyAll();
  }

  applyAll(): void {
    for (const channel of this.channels.values()) this.apply(channel);
  }

  private apply({ meaning, control, index = 0, values }: Channel): void {
    if (meaning !== 'control') this.robot.drives.aim(0, index, meaning, values[this.source]);
    else if (control) this.robot.drives.control(0, control, values[this.source]);
  }

  control(pairs: readonly [id: number, value: number][]): void {
    const changes = pairs.map(([id, value]) => {
      const channel = this.channels.get(id);
      if (!channel) throw new Refusal('unknown', `"${this.name}" has no actuator ${id}`);
      return { channel, value };
    });
    for (const { channel, value } of changes) {
      channel.values.zmq = value;
      this.apply(channel);
    }
  }

  /** From then on, the value of such a joint's actuator is a position. Until one comes, the joint holds. */
  setGains(all: readonly [joint: string, gains: Gains][]): void {
    const { freedoms, drives } = this.robot;
    const channels = [...this.channels.values()];
    const changes = all.map(([name, gains]) => {
      const channel =
        channels.find(({ index }) => index !== undefined && freedoms[index].name === name) ??
        channels.find((each) => each.name === name);
      if (channel?.index === undefined)
        throw new Refusal('unknown', `"${this.name}" drives no joint "${name}" directly`);
      return { channel, index: channel.index, gains };
    });
    for (const { channel, index, gains } of changes) {
      if (channel.meaning !== 'position') this.makePositional(channel, index);
      for (const [key, setting] of Object.entries(SETTING_OF)) {
        const value = gains[key as keyof Gains];
        if (value !== undefined) drives.tune(0, index, setting, value);
      }
    }
  }

  private makePositional(channel: Channel, index: number): void {
    const { freedoms, drives } = this.robot;
    const { worlds } = this.stage;
    const isServo = drives.get(0, index, 'stiffness') > 0;
    const zmq = isServo ? drives.get(0, index, 'position') : positionOf(worlds.state(0, 'qpos'), freedoms[index]);
    if (channel.control) worlds.state(0, 'ctrl')[channel.control.input] = 0;
    for (const key of ['velocity', 'effort'] as const) drives.aim(0, index, key, 0);
    channel.meaning = 'position';
    channel.values = { zmq, local: positionOf(worlds.startOf('qpos'), freedoms[index]) };
    this.apply(channel);
  }
}

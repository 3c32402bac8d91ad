import { joinArrays, type Motion, type SceneState } from '../model/scene-state.js';
import { rootState } from './body-state.js';
import { positionOf } from './joint-state.js';
import type { Stage } from './stage.js';

const ROOT_COLUMNS = ['x', 'y', 'z', 'qx', 'qy', 'qz', 'qw'];
const JOINT_COLUMNS = ['position', 'velocity', 'target', 'effort'];
const DIGITS = 9;

/** Quoted where it must be, and never a formula to a spreadsheet. */
function cell(text: string): string {
  const inert = /^[=+\-@\t\r]/.test(text) ? `'${text}` : text;
  return /[",\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** Samples the first instance at a fixed rate, with one scenario after the other on one clock. */
export class Recorder {
  private readonly states: SceneState[] = [];
  private readonly rows: string[] = [];
  private steps = 0;
  private readonly stepsPerFrame: number;
  private readonly start: SceneState;

  /** The rate is rounded to a whole number of steps a frame. */
  constructor(
    private readonly stage: Stage,
    frameRate: number,
    private readonly isTable: boolean,
  ) {
    this.start = stage.sceneState();
    this.stepsPerFrame = Math.max(Math.round(1 / (frameRate * stage.timeStep)), 1);
  }

  /** To be called with the state before each step. */
  sample(scenario: string): void {
    if (this.steps++ % this.stepsPerFrame !== 0) return;
    if (this.isTable) this.rows.push(this.row(scenario));
    else this.states.push(this.stage.sceneState());
  }

  private row(scenario: string): string {
    const { worlds, robots, timeStep } = this.stage;
    const values = robots.flatMap((robot) => {
      const { position, rotation } = rootState(worlds, 0, robot, 'link').pose;
      const joints = robot.freedoms.flatMap((freedom, index) => [
        positionOf(worlds.state(0, 'qpos'), freedom),
        worlds.state(0, 'qvel')[freedom.dof],
        robot.drives.get(0, index, 'position'),
        worlds.state(0, 'qfrc_actuator')[freedom.dof],
      ]);
      return [...(robot.free ? [...position, ...rotation] : []), ...joints];
    });
    const numbers = [(this.steps - 1) * timeStep, ...values].map((value) => Number(value.toPrecision(DIGITS)));
    return [scenario, ...numbers].join();
  }

  table(): string {
    const columns = this.stage.robots.flatMap(({ free, bodies, freedoms }) => [
      ...(free ? ROOT_COLUMNS.map((column) => `${bodies[0].name}.${column}`) : []),
      ...freedoms.flatMap(({ name }) => JOINT_COLUMNS.map((column) => `${name}.${column}`)),
    ]);
    return [['scenario', 'time', ...columns.map(cell)].join(), ...this.rows, ''].join('\n');
  }

  motion(): Motion {
    const states = this.states.length > 0 ? this.states : [this.start];
    return {
      frameRate: Number((1 / (this.stepsPerFrame * this.stage.timeStep)).toPrecision(DIGITS)),
      worldCount: states.length,
      bodyPoses: joinArrays(states.map(({ bodyPoses }) => bodyPoses)),
      nodes: joinArrays(states.map(({ nodes }) => nodes)),
    };
  }
}

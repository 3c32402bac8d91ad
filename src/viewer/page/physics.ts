// MuJoCo, in the page.
import { diagonalOf } from '../../geometry/bounds.js';
import { invert, transformPoint, type Pose } from '../../geometry/pose.js';
import { add, cross, norm, scale, subtract, vectorAt, type Vec3 } from '../../geometry/vector.js';
import { linkPose, twistAt } from '../../sim/body-state.js';
import type { Contact } from '../../sim/engine.js';
import { positionOf } from '../../sim/joint-state.js';
import { Servos } from '../../sim/scenarios/servos.js';
import { Stage } from '../../sim/stage.js';
import { Diagnostics } from '../../support/diagnostics.js';
import type { Exhibit, Figure } from '../exhibit.js';
import { obtain } from './source.js';

/** In milliseconds of each frame. A model that needs more runs slower than life. */
const BUDGET = 25;
/** In m/s²: how a drag as long as the asset accelerates the whole robot. */
const PULL = 300;
const TOLERANCES = { angle: 0.1, distance: 0.01 };

interface Grip {
  body: number;
  /** In the body's frame. */
  point: Vec3;
  target: Vec3;
}

export class Physics {
  private readonly servos: Servos;
  private readonly freedoms;
  private grip?: Grip;
  private owed = 0;

  private constructor(
    private readonly stage: Stage,
    private readonly figure: Figure,
    private readonly groundHeight?: number,
  ) {
    this.servos = new Servos(stage, TOLERANCES, new Diagnostics());
    this.freedoms = new Map(
      stage.robots.flatMap((robot) =>
        robot.freedoms.map((freedom, index) => [freedom.name, { robot, freedom, index }] as const),
      ),
    );
    stage.worlds.beforeStep.add(() => this.pull());
  }

  static async open({ blueprint, settings }: NonNullable<Exhibit['physics']>, figure: Figure): Promise<Physics> {
    const stage = await Stage.open(blueprint, settings, new Diagnostics(), await obtain('mujoco'));
    return new Physics(stage, figure, settings.groundHeight);
  }

  get time(): number {
    return this.stage.worlds.timeOf(0);
  }

  /** Of the floor that was added, if one was. */
  get floor(): number | undefined {
    return this.stage.ground < 0 ? undefined : this.stage.groundHeight;
  }

  start(keyframe: string | undefined, jointPositions: ReadonlyMap<string, number>): void {
    this.stage.restart({ keyframe, jointPositions, groundHeight: this.groundHeight }, new Diagnostics());
    this.owed = 0;
  }

  /** Joints that have no gains are held by stand-ins. */
  power(isOn: boolean, targets: ReadonlyMap<string, number>): void {
    this.servos.engage(() => !isOn);
    for (const [name, target] of targets) this.aim(name, target);
  }

  aim(name: string, target: number): void {
    const found = this.freedoms.get(name);
    found?.robot.drives.aim(0, found.index, 'position', target);
  }

  positions(): Map<string, number> {
    const qpos = this.stage.worlds.state(0, 'qpos');
    return new Map([...this.freedoms].map(([name, { freedom }]) => [name, positionOf(qpos, freedom)]));
  }

  /** Of the bodies that MuJoCo has. */
  poses(): Map<string, Pose> {
    const engine = this.stage.worlds.place(0);
    const { bodyIds } = this.stage;
    return new Map(
      this.figure.bodies.flatMap(({ name }, at) => (bodyIds[at] < 0 ? [] : [[name, linkPose(engine, bodyIds[at])]])),
    );
  }

  nodes(): Float64Array[] {
    return this.stage.softBodies.map((soft) => soft.positions(0));
  }

  contacts(): Contact[] {
    return this.stage.worlds.engine.contacts();
  }

  /** One step if `seconds` is left out. Returns false if it has blown up. */
  advance(seconds?: number): boolean {
    const { worlds, timeStep } = this.stage;
    const deadline = performance.now() + BUDGET;
    for (this.owed += seconds ?? timeStep - this.owed; this.owed >= 0.999 * timeStep; this.owed -= timeStep) {
      if (!worlds.step(0)) return false;
      if (performance.now() > deadline) this.owed = timeStep;
    }
    return true;
  }

  /** Returns whether forces can move that body. */
  grab(name: string | null, point: Vec3): boolean {
    const body = this.stage.bodyIds[this.figure.bodies.findIndex((each) => each.name === name)] ?? -1;
    const engine = this.stage.worlds.place(0);
    if (body < 0 || engine.m('body_treeid')[body] < 0) return false;
    this.grip = { body, point: transformPoint(invert(linkPose(engine, body)), point), target: point };
    return true;
  }

  /** Without a target, it lets go. */
  dragTo(target?: Vec3): void {
    this.grip = this.grip && target && { ...this.grip, target };
  }

  /** From the point that is held to where it is pulled. */
  get tether(): [Vec3, Vec3] | undefined {
    return (
      this.grip && [
        transformPoint(linkPose(this.stage.worlds.place(0), this.grip.body), this.grip.point),
        this.grip.target,
      ]
    );
  }

  /** A spring as strong as the robot needs, but no stiffer than the held point can bear at this time step. */
  private pull(): void {
    const { grip, stage } = this;
    const applied = stage.worlds.engine.d('xfrc_applied').fill(0);
    if (!grip) return;
    const engine = stage.worlds.place(0);
    const pose = linkPose(engine, grip.body);
    const point = transformPoint(pose, grip.point);
    const arm = subtract(point, vectorAt(engine.d('xipos'), grip.body));
    const [sliding, turning] = engine.m('body_invweight0').subarray(2 * grip.body);
    const felt = 1 / (3 * (sliding + norm(arm) ** 2 * turning));
    const whole = engine.m('body_subtreemass')[engine.m('body_rootid')[grip.body]];
    const stiffness = Math.min(
      (PULL * whole) / (diagonalOf(this.figure.bounds) || 1),
      (0.2 * felt) / stage.timeStep ** 2,
    );
    const damping = Math.min(Math.sqrt(stiffness * whole), (0.5 * felt) / stage.timeStep);
    const force = add(
      scale(subtract(grip.target, point), stiffness),
      scale(twistAt(engine, grip.body, point).linear, -damping),
    );
    applied.set([...force, ...cross(arm, force)], 6 * grip.body);
  }

  dispose(): void {
    this.stage.worlds.dispose();
  }
}

// A running model with all its parts, set up at its start. A browser can run this.
import { identityPose } from '../geometry/pose.js';
import { clamp, type Vec3 } from '../geometry/vector.js';
import { flatPose, joinArrays, type SceneState } from '../model/scene-state.js';
import type { Diagnostics } from '../support/diagnostics.js';
import { findKeyframe } from '../support/keyframes.js';
import { SPARE_GROUP, type Blueprint } from './blueprint.js';
import { linkPose } from './body-state.js';
import { Drives } from './drives.js';
import { DISABLE, Engine, INTEGRATOR } from './engine.js';
import { followLeaders, limitsOf, setPositions } from './joint-state.js';
import { Nodes } from './nodes.js';
import { rigOf, type Freedom, type Rig } from './rig.js';
import { Worlds } from './worlds.js';
import { Wrenches } from './wrenches.js';

export interface StageSettings {
  instances?: number;
  timeStep?: number;
  gravity?: Vec3;
  integrator?: keyof typeof INTEGRATOR;
  keyframe?: string;
  /** By the name of a degree of freedom. */
  jointPositions?: ReadonlyMap<string, number>;
  /** The default is that of the lowest collider. */
  groundHeight?: number;
}

export interface Robot extends Rig {
  drives: Drives;
}

/** Far below any asset, and near enough to keep distances to it exact. */
const DEEP = -1e4;
/** MuJoCo's types of geom up to this one are planes and height fields. */
const LAST_TERRAIN = 1;

function configure(
  { option }: Engine,
  { isNative }: Blueprint,
  { timeStep, gravity, integrator }: StageSettings,
): void {
  if (timeStep !== undefined) option.timestep = timeStep;
  if (gravity) (option.gravity as Float64Array).set(gravity);
  if (gravity) option.disableflags &= ~DISABLE.gravity;
  // Other engines solve drives implicitly.
  const chosen = integrator ?? (!isNative && option.integrator === INTEGRATOR.Euler ? 'implicitfast' : undefined);
  if (chosen) option.integrator = INTEGRATOR[chosen];
  // Where the source has turned its own actuators off, targets still work.
  if (option.disableflags & DISABLE.actuation) option.disableactuator = 2 ** SPARE_GROUP - 1;
  option.disableflags &= ~DISABLE.actuation;
  // Until one is needed.
  option.disableactuator |= 2 ** SPARE_GROUP;
}

export class Stage {
  readonly worlds: Worlds;
  readonly robots: Robot[];
  readonly softBodies: Nodes[];
  readonly wrenches: Wrenches;
  /** The id of the ground's body, or −1. */
  readonly ground: number;
  /** For each of the asset's bodies, or −1. */
  readonly bodyIds: number[];
  readonly timeStep: number;
  private readonly keyframes: Blueprint['keyframes'];

  private constructor(engine: Engine, blueprint: Blueprint, settings: StageSettings, diagnostics: Diagnostics) {
    configure(engine, blueprint, settings);
    this.keyframes = blueprint.keyframes;
    this.loadKeyframe(engine, settings.keyframe);
    const worlds = (this.worlds = new Worlds(engine, settings.instances ?? 1));
    this.robots = blueprint.mechanisms
      .map((plan) => rigOf(engine, plan))
      .map((rig) => ({ ...rig, drives: new Drives(worlds, rig) }));
    this.softBodies = blueprint.softBodies.map((plan) => new Nodes(worlds, plan));
    this.wrenches = new Wrenches(worlds);
    const idOf = (name?: string): number => (name === undefined ? -1 : engine.idOf('body', name));
    [this.ground, this.bodyIds] = [idOf(blueprint.ground), blueprint.bodies.map(idOf)];
    this.timeStep = engine.option.timestep;
    this.settle(settings, diagnostics);
  }

  private loadKeyframe({ mujoco, model, data }: Engine, name?: string): void {
    const key = name === undefined ? -1 : this.keyframes.indexOf(findKeyframe(this.keyframes, name));
    if (key < 0) mujoco.mj_resetData(model, data);
    else mujoco.mj_resetDataKeyframe(model, data, key);
    data.time = 0;
  }

  /** Gives every instance another start, and takes it there. */
  restart(
    settings: Pick<StageSettings, 'keyframe' | 'jointPositions' | 'groundHeight'>,
    diagnostics: Diagnostics,
  ): void {
    this.loadKeyframe(this.worlds.select(0), settings.keyframe);
    this.settle(settings, diagnostics);
  }

  private settle(settings: StageSettings, diagnostics: Diagnostics): void {
    const { worlds } = this;
    const { engine } = worlds;
    this.pose(settings, diagnostics);
    if (this.ground >= 0) this.groundHeight = settings.groundHeight ?? this.lowestPoint();
    engine.run('mj_forward');
    worlds.markStart();
    for (const { drives } of this.robots) drives.markStart();
    for (let instance = worlds.count - 1; instance >= 0; instance--) worlds.reset(instance);
  }

  static async open(
    blueprint: Blueprint,
    settings: StageSettings,
    diagnostics: Diagnostics,
    binary?: ArrayBuffer,
  ): Promise<Stage> {
    return new Stage(await Engine.start(blueprint.files, diagnostics, binary), blueprint, settings, diagnostics);
  }

  /** A joint that starts beyond its limit would be shot back. */
  private pose({ jointPositions, keyframe }: StageSettings, diagnostics: Diagnostics): void {
    const { worlds } = this;
    const changes = new Map<Freedom, number>();
    for (const { freedoms, drives } of this.robots) {
      freedoms.forEach((freedom, index) => {
        const { name, plan, position } = freedom;
        const given = jointPositions?.get(name);
        if (given !== undefined) {
          changes.set(freedom, given);
          for (let instance = 0; instance < worlds.count; instance++) drives.aim(instance, index, 'position', given);
        } else if (keyframe === undefined && plan.type !== 'ball') {
          const modelled = worlds.state(0, 'qpos')[position];
          const nearest = clamp(modelled, ...limitsOf(worlds, 0, freedom));
          if (nearest === modelled) return;
          changes.set(freedom, nearest);
          const message = `joint "${name}" is modelled outside its limits, so it starts at ${nearest}`;
          diagnostics.info('start-pose', message, plan.source, 'Choose its start with --joint or jointPositions.');
        }
      });
    }
    setPositions(worlds.state(0, 'qpos'), changes);
    const freedoms = this.robots.flatMap((robot) => robot.freedoms);
    const leaders = keyframe === undefined ? freedoms.filter(({ plan }) => plan.isDriven) : [];
    followLeaders(
      worlds.engine,
      [...changes.keys(), ...leaders].map(({ id }) => id),
    );
    worlds.touch();
  }

  get groundHeight(): number {
    return this.worlds.engine.m('body_pos')[3 * this.ground + 2];
  }

  set groundHeight(height: number) {
    for (let instance = 0; instance < this.worlds.count; instance++)
      this.worlds.ownParameter(instance, 'body_pos')[3 * this.ground + 2] = height;
  }

  /** Of the colliders and soft bodies, as the first instance stands. There must be a ground, which this moves. */
  private lowestPoint(): number {
    this.groundHeight = DEEP;
    const engine = this.worlds.place(0);
    const { mujoco, model, data } = engine;
    const plane = engine.m('body_geomadr')[this.ground];
    let lowest = Infinity;
    for (let geom = 0; geom < model.ngeom; geom++) {
      const isSolid = engine.m('geom_contype')[geom] | engine.m('geom_conaffinity')[geom];
      if (!isSolid || engine.m('geom_type')[geom] <= LAST_TERRAIN) continue;
      engine.outputs([6], (ends) => {
        lowest = Math.min(lowest, DEEP + mujoco.mj_geomDistance(model, data, plane, geom, -2 * DEEP, ends));
      });
    }
    for (const nodes of this.softBodies) {
      const [points, radius] = [nodes.positions(0), engine.m('flex_radius')[nodes.id]];
      for (let at = 2; at < points.length; at += 3) lowest = Math.min(lowest, points[at] - radius);
    }
    return lowest < Infinity ? lowest : 0;
  }

  sceneState(): SceneState {
    const { worlds } = this;
    const [poses, nodes]: ArrayLike<number>[][] = [[], []];
    for (let instance = 0; instance < worlds.count; instance++) {
      const engine = worlds.place(instance);
      poses.push(this.bodyIds.flatMap((id) => flatPose(id < 0 ? identityPose() : linkPose(engine, id))));
      nodes.push(...this.softBodies.map((soft) => soft.positions(instance)));
    }
    return { worldCount: worlds.count, bodyPoses: joinArrays(poses), nodes: joinArrays(nodes) };
  }
}

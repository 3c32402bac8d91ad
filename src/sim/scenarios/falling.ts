// The scenarios in which gravity does the work.
import { conjugate, multiplyQuats, rotate, type Pose } from '../../geometry/pose.js';
import { add, norm, vectorAt } from '../../geometry/vector.js';
import { rootState } from '../body-state.js';
import { EQUALITY } from '../engine.js';
import type { Robot, Stage } from '../stage.js';
import { brief } from './report.js';
import type { Servos } from './servos.js';
import type { Trial } from './trial.js';

const TOPPLED = Math.PI / 4;
/** Of the speed of a free fall. */
const UNBRAKED = 0.9;
/** In metres: more than any drop that a scenario makes, and than any gap under a model. */
const BOTTOMLESS = 1;

const poseOf = ({ worlds }: Stage, robot: Robot): Pose => rootState(worlds, 0, robot, 'link').pose;

/** Whether an equality ties a robot to something else. */
function isTied({ worlds: { engine } }: Stage, { bodies }: Robot): boolean {
  const own = new Set(bodies.map(({ id }) => id));
  return [...engine.m('eq_type')].some((type, index) => {
    if (type > EQUALITY.weld || !engine.d('eq_active')[index]) return false;
    const bodyOf = (id: number): number => (engine.m('eq_objtype')[index] === 1 ? id : engine.m('site_bodyid')[id]);
    return own.has(bodyOf(engine.m('eq_obj1id')[index])) !== own.has(bodyOf(engine.m('eq_obj2id')[index]));
  });
}

export function lift(stage: Stage, robot: Robot, height: number): void {
  if (robot.free && !isTied(stage, robot)) stage.worlds.state(0, 'qpos')[robot.free.position + 2] += height;
  stage.worlds.touch();
}

function liftSoftBodies({ softBodies }: Stage, height: number): void {
  for (const nodes of softBodies) {
    const all = [...new Array(nodes.count).keys()];
    if (!all.every((node) => nodes.isFree(node))) continue;
    const positions = nodes.positions(0);
    nodes.write(0, 'qpos', new Map(all.map((node) => [node, add(vectorAt(positions, node), [0, 0, height])])));
  }
}

/** Steps, and reports what nothing stops. Returns the robots that are no longer upright. */
async function fall(trial: Trial, seconds: number, height: number): Promise<Map<Robot, number>> {
  const { stage } = trial;
  const { engine } = stage.worlds;
  const starts = new Map(stage.robots.filter(({ free }) => free).map((robot) => [robot, poseOf(stage, robot)]));
  await trial.run(seconds);
  const tilts = new Map<Robot, number>();
  for (const [robot, start] of trial.hasDiverged ? [] : starts) {
    const { pose, linear } = rootState(stage.worlds, 0, robot, 'link');
    const up = rotate(multiplyQuats(pose.rotation, conjugate(start.rotation)), [0, 0, 1]);
    const tilt = Math.acos(Math.min(up[2], 1));
    if (tilt > TOPPLED) tilts.set(robot, tilt);
    const isGone = start.position[2] - pose.position[2] > height + BOTTOMLESS;
    if (!isGone || norm(linear) < UNBRAKED * norm(engine.gravity) * seconds) continue;
    const isSolid = robot.bodies.some(({ id }) => engine.m('body_contype')[id] | engine.m('body_conaffinity')[id]);
    const { part, at } = trial.parts.of(robot.bodies[0].id);
    const message = `"${robot.name}" falls without end, since ${isSolid ? 'no floor stops it' : 'it has no collider'}`;
    const hint = isSolid ? 'Give --ground, or --fix-base.' : 'Give --collision-from-visuals, or --fix-base.';
    trial.report({ severity: 'warning', code: 'fell', message, hint, at, part });
  }
  return tilts;
}

/** Every driven joint holds its start. What is free stands on the floor. */
export async function hold(trial: Trial, servos: Servos, seconds: number): Promise<void> {
  servos.engage();
  const tilts = await fall(trial, seconds, 0);
  if (trial.hasDiverged) return;
  for (const [robot, tilt] of tilts) {
    if (!servos.all.some((servo) => servo.robot === robot)) continue;
    const { part, at } = trial.parts.of(robot.bodies[0].id);
    const message = `"${robot.name}" does not stand in its start pose: it tilts by ${brief((180 * tilt) / Math.PI)}°`;
    const hint = 'Give a pose that balances with --keyframe or --joint, or give --fix-base.';
    trial.report({ severity: 'warning', code: 'fell', message, hint, at, part });
  }
  for (const servo of servos.all) if (!tilts.has(servo.robot)) servos.judge(trial, 'sag', servo, servo.start);
}

/** What is free falls from a height, holding its pose. A robot with a fixed base goes limp. */
export async function drop(trial: Trial, servos: Servos, seconds: number, height: number): Promise<void> {
  const { stage } = trial;
  servos.engage((robot) => !robot.free);
  for (const robot of stage.robots) lift(stage, robot, height);
  liftSoftBodies(stage, height);
  await fall(trial, seconds, height);
}

import { rotate, transformPoint } from '../geometry/pose.js';
import { add, cross, subtract, vectorAt, type Vec3 } from '../geometry/vector.js';
import { linkPose } from './body-state.js';
import type { Worlds } from './worlds.js';

export interface Wrench {
  body: number;
  force: Vec3;
  torque: Vec3;
  /** Where the force acts. The default is the centre of mass. */
  position?: Vec3;
  /** Of all three. */
  frame: 'link' | 'world';
}

/** The forces that a program puts on bodies. */
export class Wrenches {
  private readonly lasting: Map<number, Wrench>[];
  private readonly brief: Wrench[][];
  private readonly hook = (instance: number): void => this.apply(instance);

  constructor(private readonly worlds: Worlds) {
    this.lasting = Array.from({ length: worlds.count }, () => new Map<number, Wrench>());
    this.brief = this.lasting.map(() => []);
    worlds.onReset.add((instance) => {
      this.lasting[instance].clear();
      this.brief[instance] = [];
    });
  }

  /** In place of the body's last one. */
  set(instance: number, wrench: Wrench): void {
    if ([...wrench.force, ...wrench.torque].some(Boolean)) this.lasting[instance].set(wrench.body, wrench);
    else this.lasting[instance].delete(wrench.body);
    this.worlds.beforeStep.add(this.hook);
  }

  /** For the next step alone. */
  add(instance: number, wrench: Wrench): void {
    this.brief[instance].push(wrench);
    this.worlds.beforeStep.add(this.hook);
  }

  private apply(instance: number): void {
    const wrenches = [...this.lasting[instance].values(), ...this.brief[instance].splice(0)];
    const engine = wrenches.length > 0 ? this.worlds.place(instance) : this.worlds.engine;
    const applied = engine.d('xfrc_applied').fill(0);
    for (const { body, force, torque, position, frame } of wrenches) {
      const pose = linkPose(engine, body);
      const inWorld = (vector: Vec3): Vec3 => (frame === 'link' ? rotate(pose.rotation, vector) : vector);
      const centre = vectorAt(engine.d('xipos'), body);
      const point = position && frame === 'link' ? transformPoint(pose, position) : (position ?? centre);
      const moment = add(inWorld(torque), cross(subtract(point, centre), inWorld(force)));
      [...inWorld(force), ...moment].forEach((part, axis) => (applied[6 * body + axis] += part));
    }
  }
}

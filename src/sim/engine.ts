import type { DoubleBuffer, MainModule, MjData, MjModel, MjOption } from '@mujoco/mujoco';
import { compileMjcf, reasonOf, startMujoco, type RunningMujoco } from '../formats/mjcf/compile.js';
import type { OutputFile } from '../formats/format.js';
import type { Vec3 } from '../geometry/vector.js';
import { fail, type Diagnostics } from '../support/diagnostics.js';

/** MuJoCo's types leave its arrays untyped, and only them. */
type ArraysOf<T> = { [Key in keyof T]: unknown extends T[Key] ? Key : never }[keyof T];
export type ModelField = ArraysOf<MjModel>;
export type DataField = ArraysOf<MjData>;
export type Numbers = Float64Array | Int32Array | Uint8Array;

// The values of MuJoCo's enumerations.
export const OBJECT = { body: 1, linkFrame: 2, joint: 3, flex: 9, tendon: 18, actuator: 19, sensor: 20, key: 24 };
export const JOINT = { free: 0, ball: 1, slide: 2, hinge: 3 };
export const INTEGRATOR = { Euler: 0, RK4: 1, implicit: 2, implicitfast: 3, discrete: 4 };
export const DISABLE = { gravity: 128, actuation: 2048, midphase: 16384, eulerDamping: 32768, autoReset: 65536 };
export const EQUALITY = { connect: 0, weld: 1, joint: 2 };
/** The width of an actuator's gain and bias. */
export const LAW_WIDTH = 10;

export interface Contact {
  /** Of MuJoCo's bodies. For a soft body, −1 less the id of its flex. */
  bodies: [number, number];
  depth: number;
  position: Vec3;
  normal: Vec3;
}

/** A compiled model and its data, in a MuJoCo of their own. */
export class Engine {
  readonly mujoco: MainModule;
  readonly data: MjData;
  readonly option: MjOption;
  private readonly modelViews = new Map<ModelField, Numbers>();
  private readonly dataViews = new Map<DataField, Numbers>();
  /** Becomes empty when the memory grows, as every view then does. */
  private probe: Numbers;
  private readonly buffers: DoubleBuffer[] = [];

  private constructor(
    { mujoco }: RunningMujoco,
    readonly model: MjModel,
  ) {
    this.mujoco = mujoco;
    this.data = new mujoco.MjData(model);
    this.option = model.opt;
    // It would hide a divergence by starting over.
    this.option.disableflags |= DISABLE.autoReset;
    this.probe = this.data.xpos as Numbers;
  }

  static async start(files: readonly OutputFile[], diagnostics: Diagnostics, binary?: ArrayBuffer): Promise<Engine> {
    const running = await startMujoco(binary);
    return new Engine(running, compileMjcf(running, files, diagnostics));
  }

  /** A live view of the model, good until the next call into MuJoCo. */
  m(field: ModelField): Numbers {
    if (this.probe.length === 0) this.dropViews();
    let view = this.modelViews.get(field);
    if (!view) this.modelViews.set(field, (view = this.model[field] as Numbers));
    return view;
  }

  /** The same of the data, but for the arrays whose size changes from step to step. */
  d(field: DataField): Numbers {
    if (this.probe.length === 0) this.dropViews();
    let view = this.dataViews.get(field);
    if (!view) this.dataViews.set(field, (view = this.data[field] as Numbers));
    return view;
  }

  private dropViews(): void {
    this.modelViews.clear();
    this.dataViews.clear();
    this.probe = this.data.xpos as Numbers;
  }

  idOf(kind: keyof typeof OBJECT, name: string): number {
    return this.mujoco.mj_name2id(this.model, OBJECT[kind], name);
  }

  get gravity(): Vec3 {
    const [x, y, z] = this.option.gravity as Float64Array;
    return this.option.disableflags & DISABLE.gravity ? [0, 0, 0] : [x, y, z];
  }

  /** Runs a function of MuJoCo that may give up. */
  run(name: 'mj_step' | 'mj_forward'): void {
    try {
      this.mujoco[name](this.model, this.data);
    } catch (error) {
      const hint = 'Look for colliders that overlap or have very many triangles, with `simkiln check`.';
      fail('engine-failed', `MuJoCo gave up: ${reasonOf(error)}`, undefined, hint);
    }
  }

  /** What a function of MuJoCo writes into arrays of these sizes. */
  outputs(sizes: readonly number[], call: (...buffers: DoubleBuffer[]) => void): Float64Array[] {
    const { buffers } = this;
    sizes.forEach((size, index) => {
      if (buffers.at(index)?.GetElementCount() === size) return;
      buffers.at(index)?.delete();
      buffers[index] = new this.mujoco.DoubleBuffer(size);
    });
    call(...buffers);
    return sizes.map((_, index) => (buffers[index].GetView() as Float64Array).slice());
  }

  /** Those of the last step, or of the last `mj_forward`, that push. */
  contacts(): Contact[] {
    if (this.data.ncon === 0) return [];
    const list = this.data.contact;
    const found: Contact[] = [];
    for (let index = 0; index < list.size(); index++) {
      const contact = list.get(index);
      if (!contact) continue;
      const [geoms, flexes] = [contact.geom, contact.flex] as Int32Array[];
      const bodyAt = (side: number): number =>
        geoms[side] < 0 ? -1 - flexes[side] : this.m('geom_bodyid')[geoms[side]];
      const [[x, y, z], [a, b, c]] = [contact.pos, contact.frame] as Float64Array[];
      if (contact.exclude === 0)
        found.push({ bodies: [bodyAt(0), bodyAt(1)], depth: -contact.dist, position: [x, y, z], normal: [a, b, c] });
      contact.delete();
    }
    list.delete();
    return found;
  }

  dispose(): void {
    for (const handle of [...this.buffers, this.option, this.data, this.model]) handle.delete();
  }
}

// A tendon's length is that of its path plus an offset, as in PhysX. MuJoCo has none, so its other lengths shift.
import type { ModelField, Numbers } from './engine.js';
import { bounded, NO_LIMIT } from './joint-state.js';
import type { Worlds } from './worlds.js';

export type TendonSetting = 'stiffness' | 'damping' | 'limitStiffness' | 'restLength' | 'offset' | 'limits';

const SOLIMP_WIDTH = 5;

export class Tendons {
  private readonly offsets = new Map<string, number>();

  constructor(private readonly worlds: Worlds) {}

  private offsetOf(instance: number, id: number): number {
    return this.offsets.get(`${instance} ${id}`) ?? 0;
  }

  /** A limit's force over that of its `solref`, once it is passed by more than the width of its `solimp`. */
  private limitFactor(instance: number, id: number): number {
    const impedance = this.worlds.parameter(instance, 'tendon_solimp_lim')[SOLIMP_WIDTH * id + 1];
    return 1 / ((1 - impedance) * this.worlds.parameter(instance, 'tendon_invweight0')[id]);
  }

  get(instance: number, id: number, key: TendonSetting | 'length'): number[] {
    const { worlds } = this;
    const of = (field: ModelField): Numbers => worlds.parameter(instance, field);
    const offset = this.offsetOf(instance, id);
    const pair = (field: ModelField): number[] => [...of(field).subarray(2 * id, 2 * id + 2)];
    switch (key) {
      case 'length': {
        const engine = worlds.place(instance);
        engine.mujoco.mj_tendon(engine.model, engine.data);
        return [engine.d('ten_length')[id] + offset];
      }
      case 'offset':
        return [offset];
      case 'restLength':
        return [pair('tendon_lengthspring')[1] + offset];
      case 'limits':
        if (!of('tendon_limited')[id]) return [-Infinity, Infinity];
        return pair('tendon_range').map((end) => (Math.abs(end) < NO_LIMIT / 2 ? end + offset : end * Infinity));
      case 'limitStiffness': {
        const [first, ratio] = pair('tendon_solref_lim');
        return [(first <= 0 ? -first : 1 / (first * ratio) ** 2) * this.limitFactor(instance, id)];
      }
      default:
        return [of(`tendon_${key}`)[id]];
    }
  }

  set(instance: number, id: number, key: TendonSetting, values: readonly number[]): void {
    const of = (field: ModelField): Numbers => this.worlds.ownParameter(instance, field);
    const [offset, [value]] = [this.offsetOf(instance, id), values];
    switch (key) {
      case 'offset':
        for (const field of ['tendon_lengthspring', 'tendon_range'] as const)
          for (const end of [2 * id, 2 * id + 1]) of(field)[end] += offset - value;
        this.offsets.set(`${instance} ${id}`, value);
        return;
      case 'restLength':
        of('tendon_lengthspring').fill(value - offset, 2 * id, 2 * id + 2);
        return;
      case 'limits':
        of('tendon_limited')[id] = Number(values.some(Number.isFinite));
        return of('tendon_range').set(
          values.map((end) => bounded(end - offset)),
          2 * id,
        );
      case 'limitStiffness': {
        const stiffness = value / this.limitFactor(instance, id);
        return of('tendon_solref_lim').set([-stiffness, -2 * Math.sqrt(stiffness)], 2 * id);
      }
      default:
        of(`tendon_${key}`)[id] = value;
    }
  }
}

import { subtract } from '../../../geometry/vector.js';
import { articulation, mobilities } from '../../../model/articulated-inertia.js';
import type { JointSpace } from '../../../model/joint-space-inertia.js';
import type { Moments } from './moments.js';

/** eᵀM⁻¹e for efforts e: the inverse of the inertia that they meet while every joint is free to give way. */
export type Mobility = (efforts: Moments) => number;

/** It forms no mass matrix, whose factors take cubic time in a chain. Efforts are passed down to the root instead. */
export function articulatedMobility(space: JointSpace): Mobility {
  const { motions } = space;
  const factors = articulation(space)(new Float64Array(motions.length));
  const { pivots, forces } = factors;
  const diagonal = mobilities(space, factors);
  const axes = motions.map(({ angular, linear }) => [...angular, ...linear]);
  const arms = motions.map(({ origin, parent }) => subtract(origin, motions[parent]?.origin ?? origin));

  return (efforts) => {
    const acting = [...efforts].filter(([, effort]) => effort !== 0);
    if (acting.length === 1) return acting[0][1] ** 2 * diagonal[acting[0][0]];

    // By degree of freedom, the spatial force from those beyond it. Parents have lower indices.
    const loads = new Map(acting.map(([index]) => [index, new Float64Array(6)]));
    let mobility = 0;
    for (let index = acting.reduce((last, [one]) => Math.max(last, one), -1); loads.size > 0; index--) {
      const load = loads.get(index);
      if (!load) continue;
      loads.delete(index);
      const left = axes[index].reduce((rest, entry, row) => rest - entry * load[row], efforts.get(index) ?? 0);
      mobility += left ** 2 / pivots[index];
      const { parent } = motions[index];
      if (parent < 0) continue;
      const passed = loads.get(parent);
      for (let row = 0; row < 6; row++) load[row] += left * forces[6 * index + row];
      const [x, y, z] = arms[index];
      load[0] += y * load[5] - z * load[4];
      load[1] += z * load[3] - x * load[5];
      load[2] += x * load[4] - y * load[3];
      if (passed) for (let row = 0; row < 6; row++) load[row] += passed[row];
      loads.set(parent, load);
    }
    return mobility;
  };
}

import type { ParticleSet } from '../../model/particles.js';
import { withoutUndefined } from '../../support/collections.js';

/** The material stays, so the masses follow the volume. The grid keeps its size beside the particles. */
export function scaleParticles(set: ParticleSet, factor: number): ParticleSet {
  const times = (values: Float32Array, by = factor): Float32Array => values.map((value) => value * by);
  const { voxelSize } = set.solver;
  return withoutUndefined({
    ...set,
    positions: times(set.positions),
    velocities: set.velocities && times(set.velocities),
    radii: times(set.radii),
    masses: times(set.masses, factor ** 3),
    solver: typeof voxelSize === 'number' ? { ...set.solver, voxelSize: voxelSize * factor } : set.solver,
  });
}

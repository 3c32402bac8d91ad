import { isDeepStrictEqual } from 'node:util';
import type { ParticleSet, ParticleSolver } from '../model/particles.js';
import type { Diagnostics } from '../support/diagnostics.js';

/** The settings of the one solver that steps all the sets. Where they disagree, the first holds. */
export function commonSolver(sets: readonly ParticleSet[], diagnostics: Diagnostics): ParticleSolver {
  const common: ParticleSolver = {};
  for (const { name, source, solver } of sets) {
    for (const [key, value] of Object.entries(solver)) {
      if (value === undefined || isDeepStrictEqual((common[key] ??= value), value)) continue;
      const message = `one solver steps all particles, so the ${key} of "${name}" gave way to ${String(common[key])}`;
      diagnostics.warn('not-representable', message, source, `Set particleSolver.${key}.`);
    }
  }
  return common;
}

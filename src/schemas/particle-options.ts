import { PARTICLE_MATERIAL, PARTICLE_SOLVER } from './cfg/particles.js';
import type { ParticleMaterialCfg, ParticleSolverCfg } from './cfg/particles.js';
import type { FieldsOf } from './field.js';

export const PARTICLE_PRESETS = ['sand', 'snow', 'mud'] as const;

export type ParticlePreset = (typeof PARTICLE_PRESETS)[number];

export interface ParticleOptions {
  /** Replaces a mesh with particles of this material. */
  particles?: ParticlePreset;
  /** In metres, after any scale. The default follows from the mesh's volume and walls. */
  particleSpacing?: number;
  /** How much of its cell a particle may lie in: 0 is the centre, and 1 anywhere. Default 0.5. */
  particleJitter?: number;
  particleSeed?: number;
  particleMaterial?: ParticleMaterialCfg;
  particleSolver?: ParticleSolverCfg;
}

export const PARTICLE_GROUPS: FieldsOf<Pick<ParticleOptions, 'particleMaterial' | 'particleSolver'>> = {
  particleMaterial: { type: 'object', fields: PARTICLE_MATERIAL, doc: 'For each particle set, over its preset.' },
  particleSolver: { type: 'object', fields: PARTICLE_SOLVER, doc: "For Newton's implicit MPM solver." },
};

export const PARTICLE_FIELDS: FieldsOf<ParticleOptions> = {
  particles: { type: 'choice', choices: PARTICLE_PRESETS, doc: 'Replace a mesh with particles of this material.' },
  particleSpacing: { type: 'number', min: 1e-9, max: 1e9, unit: 'm', doc: 'Between particles. Unset, it is chosen.' },
  particleJitter: { type: 'number', min: 0, max: 1, doc: 'How much of its cell a particle may lie in. Default 0.5.' },
  particleSeed: { type: 'number', integer: true, min: 0, max: 2 ** 31 - 1, doc: 'Of the jitter. Default 0.' },
  ...PARTICLE_GROUPS,
};

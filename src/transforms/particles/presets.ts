// docs/particles.md says where the values are from.
import { DEFAULT_PARTICLE_MATERIAL, type ParticleSet } from '../../model/particles.js';
import type { ParticlePreset } from '../../schemas/particle-options.js';

export const PRESETS: Readonly<Record<ParticlePreset, Pick<ParticleSet, 'material' | 'color'>>> = {
  sand: { color: [0.6, 0.45, 0.22], material: { ...DEFAULT_PARTICLE_MATERIAL, density: 1600, friction: 0.68 } },
  snow: {
    color: [0.85, 0.88, 0.92],
    material: {
      ...DEFAULT_PARTICLE_MATERIAL,
      density: 300,
      friction: 0.5,
      yieldPressure: 2e4,
      tensileYieldRatio: 0.2,
      hardening: 10,
      dilatancy: 1,
      // Newton scales the yield pressure by sinh(−hardening × ln of this), which is 0 at 1, and 1 here.
      initialPlasticVolumeStrain: 0.9156,
    },
  },
  mud: {
    color: [0.14, 0.08, 0.04],
    material: {
      ...DEFAULT_PARTICLE_MATERIAL,
      density: 1500,
      friction: 0,
      yieldPressure: 1e10,
      tensileYieldRatio: 1,
      yieldStress: 300,
      viscosity: 100,
    },
  },
};

// Newton's `particle_*` arrays, which particle sets share with the nodes of soft bodies.
import type { Asset } from '../../model/asset.js';
import { DEFAULT_PARTICLE_MATERIAL, startOf, type ParticleMaterial } from '../../model/particles.js';
import { snakeCase } from '../../schemas/validate.js';
import type { Diagnostics } from '../../support/diagnostics.js';
import { commonSolver } from '../particle-solver.js';
import { startsOf, tensor, type Tensor, type Tensors } from './safetensors.js';

export const ACTIVE = 1;

/** Consecutive rows, in the asset's frame. */
export interface ParticleRun {
  positions: Float32Array;
  /** The default is rest. */
  velocities?: Float32Array;
  masses: Float32Array;
  radii: Float32Array;
  /** The default is that all are active. */
  flags?: Int32Array;
  material?: ParticleMaterial;
}

/** The custom attributes of Newton's MPM solver. */
const MPM_NAMES: Record<Exclude<keyof ParticleMaterial, 'density'>, string> = {
  youngsModulus: 'young_modulus',
  poissonsRatio: 'poisson_ratio',
  damping: 'damping',
  friction: 'friction',
  yieldPressure: 'yield_pressure',
  tensileYieldRatio: 'tensile_yield_ratio',
  yieldStress: 'yield_stress',
  hardening: 'hardening',
  hardeningRate: 'hardening_rate',
  softeningRate: 'softening_rate',
  dilatancy: 'dilatancy',
  viscosity: 'viscosity',
  initialPlasticVolumeStrain: 'particle_Jp',
};

const floats = (pieces: Float32Array[], ...row: number[]): Tensor => ({ dtype: 'F32', row, pieces });

function materialTensors(runs: readonly ParticleRun[]): Tensors {
  const column = (key: keyof ParticleMaterial): Tensor =>
    floats(
      runs.map(({ radii, material = DEFAULT_PARTICLE_MATERIAL }) => new Float32Array(radii.length).fill(material[key])),
    );
  return Object.fromEntries(
    Object.entries(MPM_NAMES).map(([key, name]) => [`mpm:${name}`, column(key as keyof ParticleMaterial)]),
  );
}

/** The `nodes` of soft bodies come first, so that elements count from 0, and then the asset's particle sets. */
export function particleTensors({ particles, bodies }: Asset, nodes: readonly ParticleRun[] = []): Tensors {
  const runs = [...nodes, ...particles.map((set): ParticleRun => ({ ...set, ...startOf(set, bodies) }))];
  if (runs.length === 0) return {};
  const velocities = runs.map((run) => run.velocities ?? new Float32Array(run.positions.length));
  const flags = runs.map((run) => run.flags ?? new Int32Array(run.radii.length).fill(ACTIVE));
  const starts = startsOf(runs.map(({ radii }) => radii.length));
  return {
    particle_q: floats(
      runs.map(({ positions }) => positions),
      3,
    ),
    particle_qd: floats(velocities, 3),
    particle_mass: floats(runs.map(({ masses }) => masses)),
    particle_radius: floats(runs.map(({ radii }) => radii)),
    particle_flags: { dtype: 'I32', row: [], pieces: flags },
    ...(particles.length > 0 && {
      particle_set_start: tensor('I32', starts.slice(nodes.length)),
      ...materialTensors(runs),
    }),
  };
}

/** `mpm_config` holds the arguments of Newton's `SolverImplicitMPM.Config`. */
export function particleMetadata({ particles }: Asset, diagnostics: Diagnostics): Record<string, string> {
  if (particles.length === 0) return {};
  const settings = Object.entries(commonSolver(particles, diagnostics));
  return {
    particle_set_label: JSON.stringify(particles.map(({ name }) => name)),
    mpm_config: JSON.stringify(Object.fromEntries(settings.map(([key, value]) => [snakeCase(key), value]))),
  };
}

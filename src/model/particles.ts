import { movePoints } from '../geometry/move-points.js';
import { compose, type Pose } from '../geometry/pose.js';
import type { Color } from './appearance.js';
import type { Attached } from './element.js';

/** An elastic, plastic and viscous continuum, as Newton's implicit MPM solver models it. */
export interface ParticleMaterial {
  /** In kg/m³, of the bulk with its pores. */
  density: number;
  /** In Pa. From 1e12 up, it is rigid until it yields. */
  youngsModulus: number;
  poissonsRatio: number;
  /** In seconds: the ratio of viscous to elastic stress. */
  damping: number;
  /** Inside the material, and not against colliders. */
  friction: number;
  /** In Pa. */
  yieldPressure: number;
  tensileYieldRatio: number;
  /** In Pa. */
  yieldStress: number;
  hardening: number;
  hardeningRate: number;
  softeningRate: number;
  dilatancy: number;
  /** In Pa·s. */
  viscosity: number;
  initialPlasticVolumeStrain: number;
}

/** By the keys of `particleSolver`. What is absent is left to the engine. */
export type ParticleSolver = Partial<Record<string, boolean | number | string | string[]>>;

/** Samples of one material. They start where `body` has them, and are not held to it. */
export interface ParticleSet extends Attached {
  /** x, y, z per particle, in the frame of `pose`. */
  positions: Float32Array;
  /** Likewise. Absent at rest. */
  velocities?: Float32Array;
  /** A particle stands for a cube of the material, with an edge of twice its radius. */
  radii: Float32Array;
  masses: Float32Array;
  material: ParticleMaterial;
  /** An engine has one solver, so the sets of an asset should agree. */
  solver: ParticleSolver;
  color?: Color;
}

/** In one asset. */
export const MOST_PARTICLES = 5_000_000;

/** Newton's defaults. */
export const DEFAULT_PARTICLE_MATERIAL: Readonly<ParticleMaterial> = {
  density: 1000,
  youngsModulus: 1e15,
  poissonsRatio: 0.3,
  damping: 0,
  friction: 0.5,
  yieldPressure: 1e15,
  tensileYieldRatio: 0,
  yieldStress: 0,
  hardening: 0,
  hardeningRate: 1,
  softeningRate: 1,
  dilatancy: 0,
  viscosity: 0,
  initialPlasticVolumeStrain: 1,
};

export const massOfParticles = ({ masses }: Pick<ParticleSet, 'masses'>): number =>
  masses.reduce((sum, mass) => sum + mass, 0);

export const volumeOfParticles = ({ radii }: Pick<ParticleSet, 'radii'>): number =>
  radii.reduce((sum, radius) => sum + 8 * radius ** 3, 0);

/** The edge of the cube that the average particle stands for. */
export const spacingOf = (set: ParticleSet): number => Math.cbrt(volumeOfParticles(set) / set.radii.length);

export const massesAt = (density: number, radii: Float32Array): Float32Array =>
  radii.map((radius) => density * 8 * radius ** 3);

/** Where a set starts and how fast, in the asset's frame. */
export function startOf(
  { body, pose: own, positions, velocities }: ParticleSet,
  bodies: readonly { name: string; pose: Pose }[],
): { positions: Float32Array; velocities: Float32Array } {
  const carrier = bodies.find(({ name }) => name === body);
  const pose = carrier ? compose(carrier.pose, own) : own;
  return {
    positions: movePoints(positions, pose),
    velocities: velocities
      ? movePoints(velocities, { ...pose, position: [0, 0, 0] })
      : new Float32Array(positions.length),
  };
}

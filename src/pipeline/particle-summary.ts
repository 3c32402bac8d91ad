import { boundsOf } from '../geometry/bounds.js';
import type { Vec3 } from '../geometry/vector.js';
import type { Asset } from '../model/asset.js';
import { massOfParticles, spacingOf, startOf, volumeOfParticles } from '../model/particles.js';
import type { ParticleMaterial, ParticleSolver } from '../model/particles.js';

export interface ParticleSummary {
  name: string;
  count: number;
  mass: number;
  volume: number;
  /** The edge of the cube that the average particle stands for. */
  spacing: number;
  /** Of the centres, in the asset's frame. */
  min: Vec3;
  max: Vec3;
  material: ParticleMaterial;
  solver: ParticleSolver;
}

export function summarizeParticles({ particles, bodies }: Asset): ParticleSummary[] {
  return particles.map((set) => ({
    name: set.name,
    count: set.radii.length,
    mass: massOfParticles(set),
    volume: volumeOfParticles(set),
    spacing: spacingOf(set),
    ...boundsOf(startOf(set, bodies).positions),
    material: set.material,
    solver: set.solver,
  }));
}

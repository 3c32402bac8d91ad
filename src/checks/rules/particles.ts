import { boundsOf } from '../../geometry/bounds.js';
import { subtract } from '../../geometry/vector.js';
import { spacingOf, volumeOfParticles, type ParticleSet } from '../../model/particles.js';
import { about, brief, length, type Finding } from './finding.js';
import type { Subject } from './subject.js';

// Newton's, in metres.
const DEFAULT_VOXEL_SIZE = 0.1;
const LEAST_CELLS_ALONG = 2;
const MOST_PACKING = 1.5;

/** Of the box around the particles' cubes. */
function sidesOf(set: ParticleSet): number[] {
  const { min, max } = boundsOf(set.positions);
  const spacing = spacingOf(set);
  return subtract(max, min).map((side) => side + spacing);
}

export function findUnfitGrids({ converted }: Subject): Finding[] {
  return converted.asset.particles.flatMap((set) => {
    const [cell, spacing] = [Number(set.solver.voxelSize ?? DEFAULT_VOXEL_SIZE), spacingOf(set)];
    const size = Math.max(...sidesOf(set));
    const found = (predicate: string): Finding =>
      about('particle set', set, `${predicate}, on a grid with cells of ${length(cell)}`);
    if (cell < 0.99 * spacing) return found(`has particles ${length(spacing)} apart`);
    return size < LEAST_CELLS_ALONG * cell ? found(`is only ${length(size)} long`) : [];
  });
}

export function findOverpackedParticles({ converted }: Subject): Finding[] {
  return converted.asset.particles.flatMap((set) => {
    const packing = volumeOfParticles(set) / sidesOf(set).reduce((volume, side) => volume * side);
    if (packing <= MOST_PACKING) return [];
    return about('particle set', set, `has radii that claim ${brief(packing)} times the volume of the box around it`);
  });
}

import type { SoftBodySummary } from '../../src/pipeline/soft-summary.js';
import { plural, printable } from './terminal.js';

const brief = (value: number): string => String(Number(value.toPrecision(4)));

export function formatSoftBody(soft: SoftBodySummary): string {
  const { type, min, max, material, stableTimeStep } = soft;
  const { density, youngsModulus, poissonsRatio, damping, thickness } = material;
  const elements = `${soft.elements} ${type === 'volume' ? 'tetrahedra' : 'triangles'}`;
  const holder = soft.body === null ? 'the world' : printable(soft.body);
  const lines = [
    `soft body ${printable(soft.name)}: ${elements}, ${plural(soft.nodes, 'node')}, ${brief(soft.mass)} kg`,
    `size: ${brief(soft.volume)} m³, from (${min.map(brief).join(', ')}) to (${max.map(brief).join(', ')})`,
    `material: ${brief(density)} kg/m³, Young's modulus ${brief(youngsModulus)} Pa, Poisson's ratio ` +
      `${brief(poissonsRatio)}, damping ${brief(damping)} s${thickness ? `, ${brief(thickness)} m thick` : ''}`,
    soft.pinned > 0 && `pinned: ${plural(soft.pinned, 'node')}, to ${holder}`,
    soft.muscleGroups > 0 && `muscles: ${plural(soft.muscleGroups, 'group')}`,
    `quality: ${type === 'volume' ? 'dihedral ' : ''}angles from ${brief(soft.minAngle)}° to ` +
      `${brief(soft.maxAngle)}°, ${soft.invertedElements} inverted`,
    `stable explicit time step: ${stableTimeStep === null ? 'any' : `${brief(stableTimeStep)} s`}`,
  ];
  return lines.filter(Boolean).join('\n  ');
}

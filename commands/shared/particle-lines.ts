import type { ParticleSummary } from '../../src/pipeline/particle-summary.js';
import { plural, printable } from './terminal.js';

function shown(value: unknown): string {
  if (typeof value !== 'number') return String(value);
  const short = Number(value.toPrecision(5));
  return Math.abs(short) >= 1e6 ? short.toExponential() : String(short);
}

const listed = (values: object): string =>
  Object.entries(values)
    .map(([key, value]) => `${key} ${shown(value)}`)
    .join(', ');

export function formatParticles({
  name,
  count,
  mass,
  volume,
  spacing,
  min,
  max,
  material,
  solver,
}: ParticleSummary): string {
  return [
    `${printable(name)}: ${plural(count, 'particle')}, ${shown(mass)} kg, ${shown(volume)} m³, ${shown(spacing)} m apart`,
    `from (${min.map(shown).join(', ')}) to (${max.map(shown).join(', ')}) m`,
    `material: ${listed(material)}`,
    `solver: ${printable(listed(solver)) || "the engine's defaults"}`,
  ].join('\n');
}

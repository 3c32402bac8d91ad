import type { Difference, DiffValue } from './report.js';

function show(value: DiffValue): string {
  if (value === null) return 'none';
  if (!Array.isArray(value)) return String(typeof value === 'number' ? Number(value.toPrecision(7)) : value);
  // Beside the largest entry, the noise of arithmetic would only clutter.
  const noise = 1e-12 * Math.max(...value.map(Math.abs));
  return `(${value.map((entry) => show(Math.abs(entry) < noise ? 0 : entry)).join(', ')})`;
}

export function describeDifference({ element, quantity, a, b }: Difference): string {
  return `${element}, ${quantity}: ${show(a)} → ${show(b)}`;
}

import type { Part } from './parts.js';
import { both, type Pair, type Report } from './report.js';

// A writer gives a massless body a millionth of a neighbour's mass, and a few may share one neighbour.
const SLIVER = 4e-6;

export function compareMasses(parts: Pair<Part>, totalMass: number, report: Report): void {
  const { label } = parts[0];
  const [a, b] = both(parts, ({ mass }) => mass);
  const sliver = SLIVER * totalMass;
  const isSliver =
    Math.max(a?.mass ?? 0, b?.mass ?? 0) <= sliver &&
    (!a || !b || parts[0].isWorld || parts[0].bodies[0]?.intermediate);
  if (isSliver) return;
  report.amount(['mass', label, 'mass'], [a?.mass ?? 0, b?.mass ?? 0]);
  if (!a || !b) return;
  const [xx, yy, zz] = a.inertia;
  const gyrationRadius = Math.sqrt(Math.abs(xx + yy + zz) / a.mass);
  const near = Math.max(report.tolerance.position, report.tolerance.relative * gyrationRadius);
  report.point(['mass', label, 'centre of mass'], [a.centerOfMass, b.centerOfMass], near);
  report.entries(['mass', label, 'inertia'], [a.inertia, b.inertia]);
}

import type { HeightfieldSummary } from '../../src/pipeline/heightfield-summary.js';
import type { MeshSummary } from '../../src/pipeline/mesh-summary.js';
import type { AssetSummary, BodySummary, JointSummary, ShapeCounts } from '../../src/pipeline/summary.js';
import { byName, groupBy } from '../../src/support/collections.js';
import { formatSoftBody } from './soft-summary.js';
import { formatParticles } from './particle-lines.js';
import { paint, plural, printable } from './terminal.js';

const HEADINGS = ['link', 'mass (kg)', 'joint', 'type', 'range (rad, m)', 'effort', 'velocity', 'visual', 'collision'];
// Beyond this depth the branches would push the table off any screen.
const MAX_INDENT = 40;

const rounded = (value: number | null): string => (value === null ? '' : String(Number(value.toPrecision(5))));

function shapeCell({ shapes, triangles }: ShapeCounts): string {
  return shapes === 0 ? '' : triangles === 0 ? String(shapes) : `${shapes} (${triangles} tris)`;
}

function jointCells(joint: JointSummary | undefined): string[] {
  if (!joint) return ['', 'free', '', '', ''];
  const { name, type, lower, upper, mimic } = joint;
  return [
    name,
    mimic ? `${type}, mimics ${mimic.leader}` : type,
    lower === null && upper === null ? '' : `${rounded(lower)} … ${rounded(upper)}`,
    rounded(joint.effortLimit),
    rounded(joint.velocityLimit),
  ];
}

/** Each body's name behind the lines that draw the tree. */
function treeLabels(bodies: readonly BodySummary[]): string[] {
  const siblings = groupBy(bodies, ({ parent }) => parent);
  const indents = new Map<string | null, string>();
  return bodies.map((body) => {
    const indent = indents.get(body.parent);
    const isLast = siblings.get(body.parent)?.at(-1) === body;
    indents.set(body.name, indent === undefined ? '' : `${indent}${isLast ? ' ' : '│'}`.slice(0, MAX_INDENT));
    return indent === undefined ? body.name : `${indent}${isLast ? '└' : '├'}${body.name}`;
  });
}

function alignColumns(rows: string[][]): string[] {
  const widths = rows[0].map((_, column) => rows.reduce((most, row) => Math.max(most, row[column].length), 0));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
}

function formatMesh({ name, visuals }: AssetSummary, mesh: MeshSummary): string {
  const { objects, materials, size, min, max, closed, holes, volume } = mesh;
  const rows = objects.map((object) => [printable(object.name), String(object.vertices), String(object.triangles)]);
  const [heading, ...table] = alignColumns([['object', 'vertices', 'triangles'], ...rows]);
  const fault = holes > 0 ? `it has ${plural(holes, 'hole')}` : 'it encloses no clear volume';
  return [
    `${printable(name)}: a mesh of ${plural(objects.length, 'object')}, ${plural(visuals.triangles, 'triangle')}`,
    `size: ${size.map(rounded).join(' × ')} m, from (${min.map(rounded).join(', ')}) to (${max.map(rounded).join(', ')})`,
    closed ? `closed: yes, around ${rounded(volume)} m³` : `closed: no, ${fault}`,
    ...(materials.length > 0 ? [`materials: ${printable(materials.join(', '))}`] : []),
    '',
    paint(process.stdout, 'bold', heading),
    ...table,
  ].join('\n');
}

function formatHeightfield(field: HeightfieldSummary): string {
  const { name, rows, columns, halfExtents, spacing, heightRange, steepestSlope } = field;
  const size = halfExtents.map((half) => rounded(2 * half)).join(' × ');
  return (
    `height field "${printable(name)}": ${columns} × ${rows} heights, ${spacing.map(rounded).join(' × ')} m apart\n` +
    `  ${size} m, Z from ${heightRange.map(rounded).join(' to ')} m, slopes up to ${((steepestSlope * 180) / Math.PI).toFixed(1)}°`
  );
}

export function formatSummary({ particles = [], ...summary }: AssetSummary): string {
  if (particles.length > 0) {
    const hasMore = summary.bodies.length + summary.visuals.shapes + summary.colliders.shapes > 0 || summary.softBodies;
    return [...(hasMore ? [formatSummary(summary)] : []), ...particles.map(formatParticles)].join('\n\n');
  }
  if (summary.mesh) return formatMesh(summary, summary.mesh);
  const others = [
    ...(summary.heightfields ?? []).map(formatHeightfield),
    ...(summary.softBodies ?? []).map(formatSoftBody),
  ];
  if (others.length > 0 && summary.bodies.length === 0) return others.join('\n');
  const { bodies, frames, visuals, colliders } = summary;
  const joints = byName(summary.joints);
  const labels = treeLabels(bodies);
  const rows = bodies.map((body, index) =>
    [
      labels[index],
      rounded(body.mass) || 'none',
      ...jointCells(body.joint === null ? undefined : joints.get(body.joint)),
      shapeCell(body.visuals),
      shapeCell(body.colliders),
    ].map(printable),
  );
  const [heading, ...table] = alignColumns([HEADINGS, ...rows]);
  const listed = (title: string, items: { name: string }[]): string[] =>
    items.length > 0 ? [`${title}: ${printable(items.map(({ name }) => name).join(', '))}`] : [];
  return [
    `${printable(summary.name)}: ${plural(bodies.length, 'link')}, ${plural(summary.dofs, 'DoF')}, ` +
      `${rounded(summary.totalMass)} kg, ${summary.fixedBase ? 'fixed' : 'floating'} base`,
    `triangles: ${visuals.triangles} visual, ${colliders.triangles} collision`,
    ...others,
    ...listed('frames', frames),
    ...listed(
      'loop joints',
      summary.joints.filter(({ closesLoop }) => closesLoop),
    ),
    '',
    paint(process.stdout, 'bold', heading),
    ...table,
  ].join('\n');
}

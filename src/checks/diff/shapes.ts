import { conjugate, rotate, transformPoint } from '../../geometry/pose.js';
import { add, dot, multiplyEach, norm, normalize, scale, type Vec3 } from '../../geometry/vector.js';
import { halfExtent } from '../../model/shape-bounds.js';
import { asMeshGeometry, type MeshGeometry } from '../../model/shape-mesh.js';
import type { Geometry, Shape } from '../../model/shape.js';
import { surfaceOf } from '../../geometry/surface.js';
import { compareHeightfields } from './heightfields.js';
import type { Part } from './parts.js';
import { both, type Pair, type Report } from './report.js';

const STEPS = [1, 0, -1];
const DIRECTIONS = STEPS.flatMap((x) => STEPS.flatMap((y) => STEPS.map((z): Vec3 => [x, y, z])))
  .filter((direction) => norm(direction) > 0)
  .sort((a, b) => norm(a) - norm(b))
  .map(normalize);
// Of its radius, how far inside a curved shape its triangles may lie, and of its area, how much they may lack.
const FACET_DEPTH = 0.0025;
const AREA_TOLERANCE = 0.005;

/** Shapes as one surface, however it is cut into primitives and meshes. */
interface Outline {
  /** How far it extends along each of the directions. */
  reach: number[];
  area: number;
  centre: Vec3;
  /** The radii of its curved primitives. */
  radii: number[];
}

function reachOf(geometry: Geometry, direction: Vec3): number {
  const [x, y, z] = direction;
  switch (geometry.type) {
    case 'sphere':
    case 'ellipsoid':
      return norm(multiplyEach(halfExtent(geometry), direction));
    case 'capsule':
      return geometry.radius + (Math.abs(z) * geometry.length) / 2;
    case 'cylinder':
      return geometry.radius * Math.hypot(x, y) + (Math.abs(z) * geometry.length) / 2;
    case 'cone':
      return Math.max((z * geometry.length) / 2, geometry.radius * Math.hypot(x, y) - (z * geometry.length) / 2);
    default: {
      const { mesh, scale: factors } = asMeshGeometry(geometry);
      const [u, v, w] = multiplyEach(direction, factors);
      const { positions } = mesh;
      let most = -Infinity;
      for (let at = 0; at < positions.length; at += 3) {
        most = Math.max(most, positions[at] * u + positions[at + 1] * v + positions[at + 2] * w);
      }
      return most;
    }
  }
}

let unitSphere: MeshGeometry | undefined;

function areaOf(geometry: Geometry): { area: number; centre: Vec3 } {
  if (geometry.type === 'ellipsoid') return surfaceOf((unitSphere ??= asMeshGeometry(geometry)).mesh, geometry.radii);
  if (!('radius' in geometry)) {
    const { mesh, scale: factors } = asMeshGeometry(geometry);
    return surfaceOf(mesh, factors);
  }
  const { radius, type } = geometry;
  const [disc, length] = [Math.PI * radius ** 2, type === 'sphere' ? 0 : geometry.length];
  if (type !== 'cone')
    return { area: (type === 'cylinder' ? 2 : 4) * disc + 2 * Math.PI * radius * length, centre: [0, 0, 0] };
  const side = Math.PI * radius * Math.hypot(radius, length);
  return { area: disc + side, centre: [0, 0, (-length * (disc / 2 + side / 6)) / (disc + side || 1)] };
}

function outlineOf(shapes: readonly Shape[]): Outline {
  const outline: Outline = { reach: DIRECTIONS.map(() => -Infinity), area: 0, centre: [0, 0, 0], radii: [] };
  for (const { geometry, pose } of shapes) {
    const isCurved = 'radius' in geometry || 'radii' in geometry;
    const surface = isCurved ? geometry : asMeshGeometry(geometry);
    DIRECTIONS.forEach((direction, index) => {
      const own = reachOf(surface, rotate(conjugate(pose.rotation), direction));
      outline.reach[index] = Math.max(outline.reach[index], own + dot(pose.position, direction));
    });
    const { area, centre } = areaOf(surface);
    outline.area += area;
    outline.centre = add(outline.centre, scale(transformPoint(pose, centre), area));
    if (isCurved) outline.radii.push('radii' in geometry ? Math.max(...geometry.radii) : geometry.radius);
  }
  return { ...outline, centre: scale(outline.centre, 1 / (outline.area || 1)) };
}

export function compareOutlines(
  aspect: 'visuals' | 'colliders' | 'softVisuals',
  label: string,
  all: Pair<Shape[]>,
  report: Report,
): void {
  const element = `the ${aspect === 'softVisuals' ? 'visuals' : aspect} of ${label}`;
  const sets = compareHeightfields([aspect, element], all, report);
  if (sets.some(({ length }) => length === 0)) {
    if (sets.some(({ length }) => length > 0))
      report.add(
        [aspect, element, 'count'],
        both(sets, ({ length }) => length),
      );
    return;
  }
  const [a, b] = both(sets, outlineOf);
  const largestRadius = [...a.radii, ...b.radii].reduce((most, radius) => Math.max(most, radius), 0);
  const near = report.tolerance.shape + (a.radii.length === b.radii.length ? 0 : FACET_DEPTH * largestRadius);
  const gaps = a.reach.map((reach, index) => Math.abs(reach - b.reach[index]));
  const worst = gaps.indexOf(Math.max(...gaps));
  if (!(gaps[worst] <= near)) {
    const along = DIRECTIONS[worst].map(Math.sign).join(', ');
    return report.add([aspect, element, `reach along (${along})`], [a.reach[worst], b.reach[worst]]);
  }
  // A shape inside the others changes no reach.
  const areaSlack = AREA_TOLERANCE * a.area + 8 * near * Math.sqrt(a.area);
  if (!report.amount([aspect, element, 'area'], [a.area, b.area], areaSlack)) return;
  report.point([aspect, element, 'centre'], [a.centre, b.centre], near);
}

/** A plane has no bounds to compare, only its equation. */
function comparePlanes(label: string, sets: Pair<Shape[]>, report: Report): void {
  const equation = ({ pose }: Shape): number[] => {
    const normal = rotate(pose.rotation, [0, 0, 1]);
    return [...normal, dot(normal, pose.position)];
  };
  const [a, b] = both(sets, (planes) => planes.map(equation));
  const lone = (planes: number[][], others: number[][]): number[][] =>
    planes.filter(
      (plane) =>
        !others.some((other) => plane.every((value, at) => Math.abs(value - other[at]) <= report.tolerance.shape)),
    );
  const [onlyA, onlyB] = [lone(a, b), lone(b, a)];
  for (let at = 0; at < Math.max(onlyA.length, onlyB.length); at++) {
    report.add(['colliders', `a plane of ${label}`, 'normal and offset'], [onlyA.at(at), onlyB.at(at)]);
  }
}

export function compareShapes(parts: Pair<Part>, report: Report): void {
  const { label } = parts[0];
  const those = (keep: (shape: Shape) => unknown): Pair<Shape[]> => both(parts, ({ shapes }) => shapes.filter(keep));
  if (report.covers('visuals'))
    compareOutlines(
      'visuals',
      label,
      those(({ visible }) => visible),
      report,
    );
  if (!report.covers('colliders')) return;
  compareOutlines(
    'colliders',
    label,
    those(({ collider, geometry }) => collider && geometry.type !== 'plane'),
    report,
  );
  comparePlanes(
    label,
    those(({ collider, geometry }) => collider && geometry.type === 'plane'),
    report,
  );
}

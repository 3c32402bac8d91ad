import { relativeTo, rotate, transformPoint } from '../../geometry/pose.js';
import { norm, subtract, type Vec3 } from '../../geometry/vector.js';
import { heightAt, spacingOf, spanOf } from '../../model/heightfield.js';
import type { Heightfield, Shape } from '../../model/shape.js';
import type { DiffAspect } from '../../schemas/diff-options.js';
import { both, type Pair, type Report } from './report.js';

/** Of a field's largest length, what single precision may cost. */
const ROUNDING = 2e-7;

interface Terrain {
  shape: Shape;
  field: Heightfield;
  /** Of the box around its surface, which is the same wherever a format puts its origin. */
  centre: Vec3;
}

function terrainsIn(shapes: readonly Shape[]): Terrain[] {
  return shapes.flatMap((shape) => {
    const { geometry: field, pose } = shape;
    if (field.type !== 'heightfield') return [];
    const [[least, most], [low, high]] = [spanOf(field.heights), field.range];
    return { shape, field, centre: transformPoint(pose, [0, 0, low + ((least + most) / 2) * (high - low)]) };
  });
}

/** The node of `own` that is farthest from `other`, and the point of `other` over or under it. */
function farthestNode(own: Terrain, other: Terrain): { distance: number; points: Pair<Vec3> } {
  const { rows, columns, heights, size, range } = own.field;
  const [dx, dy] = spacingOf(own.field);
  const { position, rotation } = relativeTo(other.shape.pose, own.shape.pose);
  const [east, north, up] = [rotate(rotation, [1, 0, 0]), rotate(rotation, [0, 1, 0]), rotate(rotation, [0, 0, 1])];
  const within = (value: number, side: number): number => Math.min(Math.max(value, -side / 2), side / 2);
  let [distance, node, nearest] = [-1, position, position];
  for (let at = 0; at < rows * columns; at++) {
    const u = (at % columns) * dx - size[0] / 2;
    const v = Math.floor(at / columns) * dy - size[1] / 2;
    const w = range[0] + heights[at] * (range[1] - range[0]);
    const x = position[0] + east[0] * u + north[0] * v + up[0] * w;
    const y = position[1] + east[1] * u + north[1] * v + up[1] * w;
    const z = position[2] + east[2] * u + north[2] * v + up[2] * w;
    const theirX = within(x, other.field.size[0]);
    const theirY = within(y, other.field.size[1]);
    const theirZ = heightAt(other.field, x, y);
    const apart = Math.max(Math.abs(x - theirX), Math.abs(y - theirY), Math.abs(z - theirZ));
    if (apart > distance) [distance, node, nearest] = [apart, [x, y, z], [theirX, theirY, theirZ]];
  }
  return { distance, points: both([node, nearest], (point) => transformPoint(other.shape.pose, point)) };
}

/** Takes the nearest out of `others`. Formats keep the order, so the first is usually it. */
function takeNearest({ centre }: Terrain, others: Set<Terrain>, near: number): Terrain {
  let [[nearest], least] = [others, Infinity];
  for (const other of others) {
    const distance = norm(subtract(other.centre, centre));
    if (distance < least) [nearest, least] = [other, distance];
    if (least <= near) break;
  }
  others.delete(nearest);
  return nearest;
}

/**
 * Where both sets have as many height fields, compares them node by node, since an outline would miss a pothole.
 * Returns the shapes that are still to be compared.
 */
export function compareHeightfields(
  [aspect, element]: [DiffAspect, string],
  sets: Pair<Shape[]>,
  report: Report,
): Pair<Shape[]> {
  const [here, there] = both(sets, terrainsIn);
  if (here.length === 0 || here.length !== there.length) return sets;
  const others = new Set(there);
  for (const a of here) {
    const b = takeNearest(a, others, report.tolerance.shape);
    const lengths = [a, b].flatMap(({ field }) => [...field.size, ...field.range].map(Math.abs));
    const [forth, back] = [farthestNode(a, b), farthestNode(b, a)];
    if (Math.max(forth.distance, back.distance) <= report.tolerance.shape + ROUNDING * Math.max(...lengths)) continue;
    const points = forth.distance >= back.distance ? forth.points : ([back.points[1], back.points[0]] as const);
    report.add([aspect, element, `a point of height field "${a.shape.name}"`], points);
  }
  return both(sets, (shapes) => shapes.filter(({ geometry }) => geometry.type !== 'heightfield'));
}

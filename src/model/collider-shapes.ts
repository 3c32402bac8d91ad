import { convexHull } from '../geometry/convex-hull.js';
import { compose } from '../geometry/pose.js';
import { remember } from '../support/collections.js';
import type { Color, Material } from './appearance.js';
import type { Asset } from './asset.js';
import { boundingPrimitive } from './bounding-primitive.js';
import type { Mesh } from './mesh.js';
import type { Shape } from './shape.js';

const GOLDEN_TURN = 0.381966;

/** Linear. Neighbouring indices get hues that are far apart. */
export function labelColor(index: number): Color {
  const hue = 0.08 + index * GOLDEN_TURN;
  return [0, 1, 2].map((third) => (0.62 + 0.3 * Math.cos(2 * Math.PI * (hue - third / 3))) ** 2.2) as Color;
}

/**
 * The colliders as engines take them, in a colour for each link. A mesh is its hull or its bounding primitive, unless
 * it asks to keep its hollows.
 */
export function colliderShapes({ shapes }: Pick<Asset, 'shapes'>): Shape[] {
  const [hulls, materials] = [new Map<Mesh, Mesh>(), new Map<string | null, Material>()];
  return shapes.flatMap((shape): Shape[] => {
    const { collider, geometry, pose, body, frame } = shape;
    if (!collider) return [];
    const paint = (): Material => ({ name: 'collider', color: labelColor(materials.size), opacity: 1 });
    const painted = { ...shape, material: remember(materials, frame ?? body, paint) };
    if (geometry.type !== 'mesh') return [painted];
    const { name, positions, indices } = geometry.mesh;
    const { approximation = 'convexHull' } = collider;
    if (approximation.startsWith('bounding')) {
      const fit = boundingPrimitive(approximation, positions, geometry.scale);
      return [{ ...painted, geometry: fit.geometry, pose: compose(pose, fit.pose) }];
    }
    const bare = { name, positions, indices, parts: [] };
    const hull = (): Mesh => ({ ...bare, ...convexHull(positions) });
    const mesh = approximation === 'convexHull' ? remember(hulls, geometry.mesh, hull) : bare;
    return [{ ...painted, geometry: { ...geometry, mesh } }];
  });
}

import { weldMesh } from '../geometry/weld.js';
import { withoutUndefined } from '../support/collections.js';
import type { Asset } from './asset.js';
import type { SoftBody } from './deformable.js';
import type { Shape } from './shape.js';
import { surfaceTriangles } from './soft-geometry.js';

/** A soft body as it looks at rest. */
export function restShape(soft: SoftBody): Shape {
  const { name, source, body, frame, pose, visual, appearance: material } = soft;
  const mesh = visual ?? { ...weldMesh({ positions: soft.nodes, indices: surfaceTriangles(soft) }), name, parts: [] };
  const geometry: Shape['geometry'] = { type: 'mesh', mesh, scale: [1, 1, 1] };
  return withoutUndefined({ name, source, body, frame, pose, geometry, material, visible: true });
}

/**
 * What stands for an asset in a format without colliders: the visuals, or the colliders of a link that has none, and
 * then the soft bodies.
 */
export function drawnShapes({ shapes, softBodies = [] }: Pick<Asset, 'shapes'> & Partial<Asset>): Shape[] {
  const linkOf = ({ frame, body }: Shape): string | null => frame ?? body;
  const seen = new Set(shapes.filter(({ visible }) => visible).map(linkOf));
  const rigid = shapes.filter((shape) => shape.visible || (shape.collider !== undefined && !seen.has(linkOf(shape))));
  return [...rigid, ...softBodies.map(restShape)];
}

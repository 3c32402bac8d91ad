import type { Bounds } from '../../geometry/bounds.js';
import { compose, type Pose } from '../../geometry/pose.js';
import { norm, subtract } from '../../geometry/vector.js';
import type { Mesh } from '../../model/mesh.js';
import { looseBounds } from '../../model/shape-bounds.js';
import type { Shape } from '../../model/shape.js';
import { groupBy } from '../../support/collections.js';
import type { Diagnostics } from '../../support/diagnostics.js';

const TURN_BACK: Pose = { position: [0, 0, 0], rotation: [-Math.SQRT1_2, 0, 0, Math.SQRT1_2] };

const gap = (a: Bounds, b: Bounds): number => norm(subtract(a.min, b.min)) + norm(subtract(a.max, b.max));

/** Tools disagree on which way is up in a URDF's glTF meshes. Warns if the colliders say that our default is wrong. */
export function checkGltfOrientation(
  shapes: readonly Shape[],
  fromGltf: ReadonlySet<Mesh>,
  diagnostics: Diagnostics,
): void {
  const isGltf = ({ geometry }: Shape): boolean => geometry.type === 'mesh' && fromGltf.has(geometry.mesh);
  let upright = 0;
  let unturned = 0;
  for (const onLink of groupBy(shapes, ({ body }) => body).values()) {
    const visuals = onLink.filter((shape) => shape.visible && isGltf(shape));
    const colliders = onLink.filter((shape) => shape.collider && !isGltf(shape));
    if (visuals.length === 0 || colliders.length === 0) continue;
    const target = looseBounds(colliders);
    upright += gap(target, looseBounds(visuals));
    unturned += gap(
      target,
      looseBounds(visuals.map(({ geometry, pose }) => ({ geometry, pose: compose(pose, TURN_BACK) }))),
    );
  }
  if (unturned >= upright / 2) return;
  diagnostics.warn(
    'suspicious-orientation',
    'the glTF meshes were read as Y-up, as RViz does, but they fit the colliders far better as Z-up',
    shapes.find(isGltf)?.source,
    'Use --gltf-up-axis z if the visuals look turned, or --gltf-up-axis y to silence this.',
  );
}

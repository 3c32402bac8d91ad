import { Matrix4 } from 'three/src/math/Matrix4.js';
import { hasVolume } from '../../../geometry/convex-hull.js';
import { decompose } from '../../../geometry/decompose/decompose.js';
import { limitedHull } from '../../../geometry/limited-hull.js';
import { compose } from '../../../geometry/pose.js';
import { transformMesh } from '../../../geometry/transform-mesh.js';
import type { TriangleMesh } from '../../../geometry/triangle-mesh.js';
import { boundingPrimitive } from '../../../model/bounding-primitive.js';
import { asHeightfield } from '../../../model/heightfield.js';
import type { Mesh } from '../../../model/mesh.js';
import type { MeshGeometry } from '../../../model/shape-mesh.js';
import type { Collider, Shape } from '../../../model/shape.js';
import { remember } from '../../../support/collections.js';
import { describe, type Model } from './model.js';
import type { Solid } from './solids.js';

/** In metres, for a mesh that is flat. */
const LEAST_THICKNESS = 1e-4;
const FLAT_HULL_VERTICES = 256;

const scaled = ({ mesh: { positions, indices }, scale: factors }: MeshGeometry): TriangleMesh =>
  transformMesh({ positions, indices }, new Matrix4().makeScale(...factors));

function geometryOf(hull: TriangleMesh, name: string): MeshGeometry {
  return { type: 'mesh', mesh: { ...hull, name, parts: [] }, scale: [1, 1, 1] };
}

/** Finds what MuJoCo, which takes every mesh for its convex hull, needs to collide as a shape asks. */
export class ColliderSolids {
  private readonly hulls = new Map<Mesh, Map<string, MeshGeometry[]>>();

  constructor(private readonly model: Model) {}

  /** Returns `solid` itself where that will do. */
  of(shape: Shape, collider: Collider, solid: Solid, isDynamic: boolean): Solid[] {
    const { geometry, pose } = solid;
    if (geometry.type !== 'mesh') return [solid];
    const { approximation = 'convexHull' } = collider;
    if (approximation.startsWith('bounding')) {
      const fit = boundingPrimitive(approximation, geometry.mesh.positions, geometry.scale);
      return [{ geometry: fit.geometry, pose: compose(pose, fit.pose) }];
    }
    const report = (outcome: string, hint?: string): void => {
      const message = `the mesh "${geometry.mesh.name}" of ${describe('collider', shape)} ${outcome}`;
      this.model.diagnostics.warn('collider-approximated', message, shape.source, hint);
    };
    const isExact = approximation === 'none' || approximation === 'meshSimplification';
    const terrain = isExact && !isDynamic && asHeightfield(geometry);
    if (terrain) {
      const message = `the mesh "${geometry.mesh.name}" is a grid, so it collides as a height field`;
      this.model.diagnostics.info('collider-approximated', message, shape.source);
      return [{ geometry: terrain.field, pose: compose(pose, { position: terrain.position, rotation: [0, 0, 0, 1] }) }];
    }

    if (approximation === 'convexDecomposition' || (isExact && !isDynamic)) {
      const hulls = this.decomposed(geometry, collider);
      if (isExact && hulls.length > 1)
        report(
          `collides as ${hulls.length} convex hulls, since MuJoCo cannot use its triangles`,
          'If it is ground, use --sample-terrain.',
        );
      if (hulls.length > 1) return hulls.map((hull) => ({ geometry: hull, pose }));
    } else if (isExact) {
      report(
        `collides as its convex hull, and not as "${approximation}"`,
        'To keep its hollows, use convexDecomposition.',
      );
    }
    if (!geometry.scale.includes(0) && hasVolume(geometry.mesh.positions)) return [solid];
    report(`is flat, which MuJoCo refuses, so it collides as a hull ${LEAST_THICKNESS * 1000} mm thick`, 'Use a box.');
    const slab = limitedHull(scaled(geometry).positions, FLAT_HULL_VERTICES, LEAST_THICKNESS);
    return [{ geometry: geometryOf(slab, `${geometry.mesh.name}_hull`), pose }];
  }

  private decomposed(geometry: MeshGeometry, { props = {}, maxHullVertices }: Collider): MeshGeometry[] {
    const number = (key: string): number | undefined => (typeof props[key] === 'number' ? props[key] : undefined);
    const options = {
      maxConvexHulls: number('maxConvexHulls'),
      hullVertexLimit: number('hullVertexLimit') ?? maxHullVertices,
      errorPercentage: number('errorPercentage'),
      minThickness: number('minThickness') || LEAST_THICKNESS,
    };
    const known = remember(this.hulls, geometry.mesh, () => new Map<string, MeshGeometry[]>());
    return remember(known, JSON.stringify([geometry.scale, options]), () =>
      decompose(scaled(geometry), options).map((hull, index) =>
        geometryOf(hull, `${geometry.mesh.name}_hull_${index}`),
      ),
    );
  }
}

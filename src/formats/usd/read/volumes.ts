import { convexHull } from '../../../geometry/convex-hull.js';
import type { MassProperties } from '../../../geometry/inertia.js';
import { enclosedMass } from '../../../geometry/mesh-mass.js';
import { sheetMass, weighMesh } from '../../../geometry/solid/weigh.js';
import { geometryMass } from '../../../model/shape-mass.js';
import { asMeshGeometry, type MeshGeometry } from '../../../model/shape-mesh.js';
import type { Shape } from '../../../model/shape.js';
import { remember } from '../../../support/collections.js';
import type { Prim } from './prim.js';
import type { Reading } from './reading.js';

/** The mass properties of colliders at unit density, which UsdPhysics leaves to each engine. */
export class Volumes {
  private readonly known = new Map<Uint32Array, Map<string, MassProperties | undefined>>();

  constructor(private readonly reading: Reading) {}

  /** A mesh that collides as its hull weighs as that hull, as in PhysX, unless MuJoCo's schema says otherwise. */
  of(prim: Prim, { geometry, collider }: Shape): MassProperties | undefined {
    const model = prim.text('mjc:inertia');
    if (model === 'shell' || prim.flag('mjc:shellinertia') || prim.text('newton:massModel') === 'shell') {
      const { mesh, scale } = asMeshGeometry(geometry);
      return sheetMass(mesh, scale);
    }
    if (geometry.type !== 'mesh') return geometryMass(geometry);
    const isHull = prim.has('MjcCollisionAPI') ? model === 'convex' : collider?.approximation === undefined;
    const ofSurface = remember(this.known, geometry.mesh.indices, () => new Map<string, MassProperties | undefined>());
    return remember(ofSurface, [isHull, geometry.scale].join(), () => this.weigh(prim, geometry, isHull));
  }

  private weigh(prim: Prim, { mesh, scale }: MeshGeometry, isHull: boolean): MassProperties | undefined {
    if (isHull) {
      const hull = convexHull(mesh.positions);
      return hull && enclosedMass(hull, scale);
    }
    const { solid, method } = weighMesh(mesh, scale);
    if (method !== 'exact') {
      const text = 'mesh % encloses no volume as it is, so the mass properties that it gives are an estimate';
      this.reading.remark(
        'warn',
        'mesh-open',
        prim,
        text,
        'Close the mesh, or declare the mass, centre and inertia of its body.',
      );
    }
    return solid;
  }
}

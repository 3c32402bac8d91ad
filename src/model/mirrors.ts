import { Matrix4 } from 'three/src/math/Matrix4.js';
import { multiplyQuats, type Pose, type Quat } from '../geometry/pose.js';
import { transformMesh } from '../geometry/transform-mesh.js';
import type { Vec3 } from '../geometry/vector.js';
import type { Mesh } from './mesh.js';
import type { MeshGeometry } from './shape-mesh.js';
import { remember } from '../support/collections.js';

/** Engines mishandle negative scales. One mirrored copy of a mesh and a half turn stand in for any of them. */
export class Mirrors {
  private readonly mirrored = new Map<Mesh, Mesh>();

  withPositiveScale({ mesh, scale }: MeshGeometry, pose: Pose): { mesh: Mesh; pose: Pose; scale: Vec3 } {
    const signs = scale.map(Math.sign);
    const mirrors = signs[0] * signs[1] * signs[2] < 0;
    if (mirrors) signs[0] *= -1;
    const turn: Quat = [0, 0, 0, 0];
    turn[signs.includes(-1) ? signs.indexOf(1) : 3] = 1;
    const mirror = (): Mesh => ({
      ...transformMesh(mesh, new Matrix4().makeScale(-1, 1, 1)),
      name: `${mesh.name}_mirrored`,
    });
    return {
      mesh: mirrors ? remember(this.mirrored, mesh, mirror) : mesh,
      pose: { position: pose.position, rotation: multiplyQuats(pose.rotation, turn) },
      scale: scale.map(Math.abs) as Vec3,
    };
  }
}

import type { Attached, Settings } from './element.js';
import type { Mesh } from './mesh.js';

export interface SoftBody extends Attached {
  type: 'volume' | 'surface';
  /** x, y, z per node, at rest. */
  nodes: Float32Array;
  /** Four nodes per tetrahedron, or three per triangle. */
  elements: Uint32Array;
  pinned: Uint32Array;
  visual?: Mesh;
  material: Settings;
}

export interface ParticleSet extends Attached {
  positions: Float32Array;
  radii: Float32Array;
  masses: Float32Array;
  material: Settings;
}

import type { TetMesh } from '../../geometry/tet/tet-mesh.js';
import { fail } from '../../support/diagnostics.js';

export function makeSolid(): TetMesh {
  fail('unsupported-feature', 'meshes cannot be filled with tetrahedra yet');
}

// What a mesh file may ask for. docs/untrusted.md lists these.
import type { WorkMeter } from '../geometry/ear-clipping.js';
import { fail, type SourceLocation } from '../support/diagnostics.js';

const MOST_MESHES = 100_000;
const POLYGON_WORK = { base: 400_000_000, perByte: 64 };

/** `things` is a plural, such as "objects". */
export function checkMeshCount(count: number, things: string, locate: () => SourceLocation): void {
  if (count <= MOST_MESHES) return;
  fail('limit-exceeded', `the file has more than ${MOST_MESHES} ${things}`, locate(), 'Join them into fewer meshes.');
}

/** Gives a meter for the polygons that `locate` finds in the file. */
export type PolygonAllowance = (locate: () => SourceLocation) => WorkMeter;

/** Cutting a concave polygon takes time that grows faster than its size, so all those of a file share one allowance. */
export function polygonAllowance(fileSize: number): PolygonAllowance {
  let left = POLYGON_WORK.base + fileSize * POLYGON_WORK.perByte;
  return (locate) => (work) => {
    if ((left -= work) >= 0) return;
    const message = 'polygons are too large, or cross themselves too often, to be cut into triangles';
    fail('limit-exceeded', message, locate(), 'Triangulate the mesh when you export it.');
  };
}

// What a mesh file may ask for. docs/untrusted.md lists these.
import { fail, type SourceLocation } from '../support/diagnostics.js';

const MOST_MESHES = 100_000;
const MOST_POLYGON_WORK = 400_000_000;

/** `things` is a plural, such as "objects". */
export function checkMeshCount(count: number, things: string, locate: () => SourceLocation): void {
  if (count <= MOST_MESHES) return;
  fail('limit-exceeded', `the file has more than ${MOST_MESHES} ${things}`, locate(), 'Join them into fewer meshes.');
}

/** Cutting a concave polygon takes time that grows faster than its size, so all those of a file share one allowance. */
export class PolygonAllowance {
  private left: number;

  constructor(fileSize: number) {
    this.left = MOST_POLYGON_WORK + fileSize * 16;
  }

  spend(work: number, corners: number, locate: () => SourceLocation): void {
    if ((this.left -= work) >= 0) return;
    const message = `the file's polygons take too long to cut into triangles; this one has ${corners} corners`;
    fail('limit-exceeded', message, locate(), 'Triangulate the mesh when you export it.');
  }
}

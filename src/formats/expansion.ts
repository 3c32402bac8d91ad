// Bounds on how far a small mesh file may grow, by compression and by using its data many times.
import { fail, type SourceLocation } from '../support/diagnostics.js';

const UNPACKED_MIB = 128;
const UNPACKED_PER_BYTE = 32;
const MOST_NODES = 500_000;
const MOST_PLACEMENTS = 100_000;
const MOST_REPEATED_TRIANGLES = 20_000_000;

/** Counts what is unpacked or copied out of a file, before it is allocated. */
export class UnpackingBudget {
  private left: number;

  constructor(
    fileSize: number,
    private readonly at: SourceLocation,
  ) {
    this.left = UNPACKED_MIB * 2 ** 20 + UNPACKED_PER_BYTE * fileSize;
  }

  get remaining(): number {
    return this.left;
  }

  spend(bytes: number): void {
    this.left -= bytes;
    if (!(bytes >= 0 && this.left >= 0)) this.refuse();
  }

  refuse(): never {
    const message = `the file unpacks to more than ${UNPACKED_MIB} MiB and ${UNPACKED_PER_BYTE} times its size`;
    const hint = 'If it is not corrupt, export it without compression, or split it into several files.';
    fail('limit-exceeded', message, this.at, hint);
  }
}

export function checkNodeCount(count: number, at: SourceLocation): void {
  if (count <= MOST_NODES) return;
  fail('limit-exceeded', `the file has more than ${MOST_NODES} nodes`, at, 'Split it into several files.');
}

export function checkPlacementCount(count: number, at: SourceLocation): void {
  if (count <= MOST_PLACEMENTS) return;
  fail('limit-exceeded', `the scene places more than ${MOST_PLACEMENTS} meshes`, at, 'Export fewer instances.');
}

/** Each use of a mesh becomes a copy. `uses` has the same array of corners for each use of one mesh. */
export function checkRepeats(uses: readonly (Uint32Array | undefined)[], at: SourceLocation): void {
  const triangles = (lists: typeof uses): number => lists.reduce((sum, list) => sum + (list?.length ?? 0) / 3, 0);
  if (triangles(uses) - triangles([...new Set(uses)]) <= MOST_REPEATED_TRIANGLES) return;
  const message = `instances multiply to more than ${MOST_REPEATED_TRIANGLES} triangles`;
  fail('limit-exceeded', message, at, 'Export fewer instances.');
}

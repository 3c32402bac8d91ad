// References let a small file stand for any amount of work, so what they repeat is counted.
import { fail, type SourceLocation } from '../../support/diagnostics.js';

const REREAD_BYTES = { base: 200_000_000, perByte: 16 };
const MOST_REPEATED_ELEMENTS = 1_000_000;
const MOST_REPEATED_TRIANGLES = 20_000_000;

/** An amount that may be spent, and no more. */
export class Allowance {
  constructor(
    private left: number,
    private readonly message: string,
  ) {}

  spend(amount: number, at: SourceLocation): void {
    if ((this.left -= amount) >= 0) return;
    fail('limit-exceeded', this.message, at, 'Export fewer instances, or join them into one mesh.');
  }
}

export type Limits = Record<'bytes' | 'elements' | 'triangles', Allowance>;

export function createLimits(fileSize: number, nodeCount: number): Limits {
  const bytes = REREAD_BYTES.base + fileSize * REREAD_BYTES.perByte;
  return {
    bytes: new Allowance(bytes, `shared sources multiply to more than ${Math.floor(bytes / 1e6)} MB of numbers`),
    elements: new Allowance(
      MOST_REPEATED_ELEMENTS + 4 * nodeCount,
      `instances multiply to more than ${MOST_REPEATED_ELEMENTS} elements`,
    ),
    triangles: new Allowance(
      MOST_REPEATED_TRIANGLES,
      `instances multiply to more than ${MOST_REPEATED_TRIANGLES} triangles`,
    ),
  };
}

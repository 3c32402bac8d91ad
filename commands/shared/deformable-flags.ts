import * as Flags from '@oclif/core/flags';
import type { InferredFlags } from '@oclif/core/interfaces';
import type { Vec3 } from '../../src/geometry/vector.js';
import type { DeformableOptions } from '../../src/schemas/deformable-options.js';
import { fail } from '../../src/support/diagnostics.js';
import { numberFlag, repeatable, splitNumbers } from './flags.js';

const soft = { helpGroup: 'soft body' };
const BOX = 'X0,Y0,Z0,X1,Y1,Z1';
const MUSCLE = `${BOX},DX,DY,DZ`;

export const deformableFlags = {
  deformable: Flags.option({ options: ['volume', 'surface'] as const })({
    ...soft,
    summary: 'Fill a mesh with tetrahedra, or make cloth of it.',
  }),
  'deformable-resolution': numberFlag({ ...soft, helpValue: 'N', summary: 'Elements along the longest side.' }),
  'deformable-edge-length': numberFlag({ ...soft, helpValue: 'M', summary: 'The same as a length, in metres.' }),
  pin: Flags.string({ ...soft, ...repeatable, helpValue: BOX, summary: 'Hold the nodes in this box.' }),
  muscle: Flags.string({ ...soft, ...repeatable, helpValue: MUSCLE, summary: 'A box of muscle, and its direction.' }),
};

function vectorsOf(flag: string, text: string, form: string): Vec3[] {
  const [numbers, count] = [splitNumbers(text), form.split(',').length];
  if (numbers.length !== count || !numbers.every(Number.isFinite)) {
    fail('usage', `--${flag} ${text} is not ${count} numbers`, undefined, `Write --${flag} ${form}.`);
  }
  return Array.from({ length: count / 3 }, (_, at) => numbers.slice(3 * at, 3 * at + 3) as Vec3);
}

export function deformableOptionsFrom(given: InferredFlags<typeof deformableFlags>): DeformableOptions {
  return {
    type: given.deformable,
    resolution: given['deformable-resolution'],
    edgeLength: given['deformable-edge-length'],
    pin: given.pin?.map((text) => vectorsOf('pin', text, BOX)).map(([min, max]) => ({ min, max })),
    muscles: given.muscle
      ?.map((text) => vectorsOf('muscle', text, MUSCLE))
      .map(([min, max, direction]) => ({ min, max, direction })),
  };
}

import { relative, resolve } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { isInside, pathFrom, portablePath } from '../../src/support/paths.js';

const way = fc
  .array(fc.constantFrom('a', 'ab', 'a.', '..', '..a', '.'), { maxLength: 5 })
  .map((names) => names.join('/'));

it("the short cuts through paths agree with Node's", () => {
  fc.assert(
    fc.property(way, way, (first, second) => {
      const [folder, path] = [resolve('/', first), resolve('/', second)];
      expect(pathFrom(folder, second)).toBe(resolve(folder, second));
      expect(portablePath(folder, path)).toBe(relative(folder, path));
      expect(isInside(folder, path)).toBe(!/^\.\.(\/|$)/.test(relative(folder, path)));
    }),
    { numRuns: 3000, seed: 1 },
  );
});

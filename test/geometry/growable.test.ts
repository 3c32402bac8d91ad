import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Growable } from '../../src/geometry/growable.js';

test('it keeps every value as it grows, from any capacity', () => {
  fc.assert(
    fc.property(fc.constantFrom(0, 1, 2.5, 100), fc.array(fc.array(fc.nat())), (capacity, batches) => {
      const growable = new Growable(Uint32Array, capacity);
      for (const batch of batches) {
        growable.reserve(batch.length).set(batch, growable.length);
        growable.length += batch.length;
        growable.push(7);
      }
      expect([...growable.view()]).toEqual(batches.flatMap((batch) => [...batch, 7]));
    }),
  );
});

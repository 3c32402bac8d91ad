import { expect, it } from 'vitest';
import { chainUrdf } from '../../bench/chain.js';
import { articulation, mobilities } from '../../src/model/articulated-inertia.js';
import { factorize, jointSpace, massMatrix, mobilityOf } from '../../src/model/joint-space-inertia.js';
import { readLinkage } from '../formats/mjcf/linkage.js';
import { expectClose, readUrdf } from '../helpers.js';

it('agrees with MuJoCo on the diagonal of the inverse mass matrix', async () => {
  const space = jointSpace(await readLinkage(''));
  const inverse = mobilities(space, articulation(space)([0, 0, 0, 0, 0]));
  expectClose(inverse, [0.143304638, 0.008128569, 0.408291457, 0.502512563, 0.821748295], 8);
});

it('agrees with the factors of the whole matrix, for a floating chain far from the origin', async () => {
  const types = ['revolute', 'prismatic', 'fixed', 'ball', 'planar'];
  const { asset } = await readUrdf(chainUrdf(30, (at) => types[at % 5]));
  for (const { pose } of asset.bodies) pose.position[0] += 1000;
  const space = jointSpace(asset);
  const added = space.motions.map((_, index) => (index % 3) * 0.01 - 1e-6);
  const matrix = massMatrix(space).map(([diagonal, ...rest], index) => [diagonal + added[index], ...rest]);
  const [factors, mobility] = [factorize(space, matrix), mobilityOf(space, matrix)];

  const articulated = articulation(space)(added);
  expect(added.length).toBeGreaterThan(50);
  const ones = added.map(() => 1);
  expectClose(
    articulated.pivots.map((pivot, index) => pivot / factors[index][0]),
    ones,
    6,
  );
  expectClose(
    mobilities(space, articulated).map((value, index) => value / mobility(new Map([[index, 1]]))),
    ones,
    6,
  );
});

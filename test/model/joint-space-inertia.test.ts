import { it } from 'vitest';
import { identityPose } from '../../src/geometry/pose.js';
import { jointSpace, massDiagonal, massMatrix, mobilityOf } from '../../src/model/joint-space-inertia.js';
import { readLinkage } from '../formats/mjcf/linkage.js';
import { expectClose } from '../helpers.js';

it('agrees with MuJoCo on the mass matrix and its inverse', async () => {
  const space = jointSpace(await readLinkage(''));
  const rows = [
    [10.503627878],
    [161.097335529, -18.179526938],
    [2.56, 0, 0],
    [2.08, 0.48, 0, 0],
    [1.76, 0, 0, 6.788225099, -2.24],
  ];
  expectClose(massMatrix(space).flat(), rows.flat(), 8);
  const mobility = mobilityOf(space);
  const inverse = rows.map((_, index) => mobility(new Map([[index, 1]])));
  expectClose(inverse, [0.143304638, 0.008128569, 0.408291457, 0.502512563, 0.821748295], 8);
});

it.each([
  [{ type: 'free' }, [2, 2, 2, 3, 6, 7]],
  [{ type: 'fixed' }, []],
  [{ type: 'planar', axis: [0, 0, 1] }, [2, 2, 7]],
  [{ type: 'd6', axes: { rotY: { armature: 0.5 }, transZ: {} } }, [2, 6.5]],
])('gives the diagonal for %j', (kind, expected) => {
  const inertial = { mass: 2, centerOfMass: [1, 0, 0], inertia: [3, 4, 5, 0, 0, 0] };
  const joint = {
    name: 'joint',
    parent: null,
    child: 'body',
    parentFrame: identityPose(),
    childFrame: identityPose(),
    ...kind,
  };
  expectClose(
    massDiagonal(jointSpace({ bodies: [{ name: 'body', pose: identityPose(), inertial }], joints: [joint] })),
    expected,
  );
});

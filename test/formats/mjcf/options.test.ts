import { expect, it } from 'vitest';
import { linkageErrors, readLinkage } from './linkage.js';

const scene = async (options) => (await readLinkage(options)).scene;

it('always has a scene', async () => {
  expect(await scene('')).toEqual({ gravity: [0, 0, -9.81], timeStep: 0.002, mujoco: {} });
});

it('merges options, and keeps what is not the default', async () => {
  const options = `<option timestep="0.01" cone="elliptic" solver="Newton" actuatorgroupdisable="3"/>
    <option gravity="0 1 2" iterations="4" o_solref="0.1" actuatorgroupdisable="1"><flag energy="enable" limit="enable"/></option>`;
  expect(await scene(options)).toEqual({
    gravity: [0, 1, 2],
    timeStep: 0.01,
    solverIterations: 4,
    mujoco: { cone: 'elliptic', o_solref: [0.1, 1], actuatorgroupdisable: [1, 3], 'flag:energy': true },
  });
});

it('has no gravity when its flag is off', async () => {
  expect((await scene('<option><flag gravity="disable"/></option>')).gravity).toEqual([0, 0, 0]);
});

it('refuses an unknown integrator', async () => {
  expect(await linkageErrors('<option integrator="rk4"/>')).toMatchObject([
    { hint: expect.stringContaining('"RK4"?') },
  ]);
});

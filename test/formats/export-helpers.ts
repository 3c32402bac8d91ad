import { readAsset } from '../../src/index.js';
import { emptyAsset } from '../../src/model/asset.js';
import { folder } from '../helpers.js';

export const made = (parts) => ({ ...emptyAsset('thing'), ...parts });
export const pose = (position = [0, 0, 0], rotation = [0, 0, 0, 1]) => ({ position, rotation });
export const body = (name, at = pose()) => ({
  name,
  pose: at,
  inertial: { mass: 1, centerOfMass: [0, 0, 0], inertia: [1, 1, 1, 0, 0, 0] },
});
export const box = (material = undefined) => ({
  name: '',
  body: null,
  pose: pose(),
  geometry: { type: 'box', size: [1, 2, 3] },
  visible: true,
  material,
});
export const triangle = () => ({
  name: 'triangle',
  positions: Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0),
  indices: Uint32Array.of(0, 1, 2),
  parts: [],
});

export const warnings = (diagnostics) =>
  diagnostics.filter(({ severity }) => severity === 'warning').map(({ message }) => message);

export async function readMjcf(world, rest = '') {
  const path = folder({ 'm.xml': `<mujoco><worldbody>${world}</worldbody>${rest}</mujoco>` });
  return (await readAsset(path('m.xml'))).asset;
}

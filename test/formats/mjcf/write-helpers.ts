import { onTestFinished } from 'vitest';
import { compileMjcf, startMujoco } from '../../../src/formats/mjcf/compile.js';
import { writeMjcf } from '../../../src/formats/mjcf/write.js';
import { extensionOf, MESH_WRITERS } from '../../../src/formats/registry.js';
import { emptyAsset } from '../../../src/model/asset.js';
import { Diagnostics } from '../../../src/support/diagnostics.js';

export const at = (x = 0, y = 0, z = 0, rotation = [0, 0, 0, 1]) => ({ position: [x, y, z], rotation });
export const QUARTER_ABOUT_X = [Math.SQRT1_2, 0, 0, Math.SQRT1_2];

export const weight = (mass = 1, moments = [0.1, 0.1, 0.1]) => ({
  mass,
  centerOfMass: [0, 0, 0],
  inertia: [...moments, 0, 0, 0],
});
export const body = (name, more = {}) => ({ name, pose: at(), inertial: weight(), ...more });
export const joint = (name, type, parent, child, more = {}) => ({
  ...{ name, type, parent, child, parentFrame: at(), childFrame: at() },
  ...(['revolute', 'prismatic', 'planar'].includes(type) && { axis: [0, 0, 1] }),
  ...more,
});
export const shape = (name, on, geometry = { type: 'sphere', radius: 0.1 }, more = {}) => ({
  ...{ name, body: on, pose: at(), geometry, visible: true, collider: {} },
  ...more,
});
export const meshOf = (positions, indices, more = {}, scale = [1, 1, 1]) => ({
  type: 'mesh',
  scale,
  mesh: {
    name: 'part',
    positions: Float32Array.from(positions),
    indices: Uint32Array.from(indices),
    parts: [],
    ...more,
  },
});
export const WEIGHTLESS = { gravity: [0, 0, 0], timeStep: 0.002 };

/** Writes an asset with these fields, and compiles it in MuJoCo. */
export async function written(fields) {
  const diagnostics = new Diagnostics();
  const encodeMesh = async (mesh, path) => (await MESH_WRITERS.get(extensionOf(path))())(mesh, path, diagnostics);
  const files = await writeMjcf(
    { ...emptyAsset('bot'), ...fields },
    { fileName: 'bot.xml', options: {}, diagnostics, encodeMesh },
  );
  const running = await startMujoco();
  const [{ mujoco }, model] = [running, compileMjcf(running, files, diagnostics)];
  const data = new mujoco.MjData(model);
  onTestFinished(() => [data, model].forEach((handle) => handle.delete()));
  mujoco.mj_forward(model, data);
  return {
    files,
    model,
    data,
    xml: Buffer.from(files[0].bytes).toString(),
    warnings: diagnostics.list.filter(({ severity }) => severity === 'warning').map(({ message }) => message),
    run(seconds) {
      for (let step = 0; step < seconds / 0.002; step++) mujoco.mj_step(model, data);
      mujoco.mj_forward(model, data);
    },
    /** The names of the geoms that touch, in pairs. */
    touching() {
      const nameOf = (geom) => mujoco.mj_id2name(model, mujoco.mjtObj.mjOBJ_GEOM.value, geom);
      const contacts = Array.from({ length: data.ncon }, (_, index) => data.contact.get(index));
      return [...new Set(contacts.map(({ geom }) => [...geom].map(nameOf).sort().join('-')))].sort();
    },
  };
}

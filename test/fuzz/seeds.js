// Lays out the files that are mutated: a copy of the fixtures, and what is made from them.
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { convert } from '../../dist/index.js';
import { ascii, binary } from '../formats/fbx/records.js';
import { fbxScene, IMAGES } from './made-files.js';
import { asGltf, GLB_VARIANTS, glbVariant } from './made-gltf.js';

const FIXTURES = fileURLToPath(new URL('../../fixtures', import.meta.url));
const ROBOTS = ['urdf/shapes.urdf', 'urdf/mimic.urdf', 'mjcf/actuators.xml', 'mjcf/geoms.xml', 'mjcf/loops.xml'];

const MANIFEST = `out: build
exclude: ['**/old']
defaults: { verify: false, linkDensity: 500 }
outputs: '{stem}.usda'
assets:
  - input: ['shape?.urdf', '!**/draft*']
    configFile: config.yaml
    config: { scale: 2 }
    outputs:
      - '{stem}_{ext}.kiln'
      - { path: '{stem}.usdc', config: { singleFile: true } }
`;
const MORE_CONFIG = `scale: 2
rotation: [0, 0, 0.6, 0.8]
translation: [1, 2, 3]
linkDensity: 500
armature: 0.01
massProps: { mass: 2 }
`;

const texturedPanel = (image) =>
  `<robot name="panel"><link name="panel"><visual><geometry><mesh filename="../urdf/meshes/panel.obj"/></geometry>
  <material name="paint"><texture filename="${image}"/></material></visual></link></robot>`;
const terrain = (image) =>
  `<mujoco><asset><hfield name="hills" file="${image}" size="1 1 1 1"/><texture name="sky" type="cube" file="${image}"/>
  <material name="paint" texture="sky"/></asset>
  <worldbody><geom type="hfield" hfield="hills"/><geom type="box" size="1 1 1" material="paint"/></worldbody></mujoco>`;

/** Returns the path of each file, relative to `folder`. */
export async function laySeeds(folder) {
  cpSync(FIXTURES, folder, { recursive: true });
  mkdirSync(join(folder, 'made'));
  const read = (path) => readFileSync(join(folder, path));
  const write = (path, content) => writeFileSync(join(folder, path), content);

  for (const robot of ROBOTS) {
    const stem = /\/(\w+)/.exec(robot)[1];
    for (const extension of ['usdc', 'usdz', 'kiln', 'glb']) {
      await convert(join(folder, robot), join(folder, `made/${stem}.${extension}`), { singleFile: true });
    }
    write(`made/${stem}.gltf`, asGltf(read(`made/${stem}.glb`)));
  }
  await convert(join(folder, 'meshes/hollow_box.obj'), join(folder, 'made/box.stl'));
  await convert(join(folder, 'urdf/meshes/wedge.obj'), join(folder, 'made/wedge.glb'));
  write('made/wedge.gltf', asGltf(read('made/wedge.glb')));
  for (const name of GLB_VARIANTS) write(`made/${name}.glb`, await glbVariant(read('made/wedge.glb'), name));
  write('made/ascii.fbx', ascii(fbxScene()));
  write('made/packed.fbx', binary(fbxScene()));
  write('made/plain.fbx', binary(fbxScene(), { version: 7500, compressed: false }));
  for (const [name, bytes] of Object.entries(IMAGES)) {
    write(`made/${name}`, bytes);
    write(`made/${name}.urdf`, texturedPanel(name));
    if (name.endsWith('.png')) write(`made/${name}.xml`, terrain(name));
  }
  write('urdf/simkiln.yaml', MANIFEST);
  write('urdf/config.yaml', read('stored/1/config.yaml') + MORE_CONFIG);
  return readdirSync(folder, { recursive: true }).sort();
}

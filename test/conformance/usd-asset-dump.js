// Reads each [input, output] of the JSON on stdin, converts it, and prints the asset that was read. A mesh is given as
// how far it reaches along each of `directions`, in its body's frame.
import { readFileSync } from 'node:fs';
import { readAsset, writeAsset } from 'simkiln';
import { Quaternion } from 'three/src/math/Quaternion.js';
import { Vector3 } from 'three/src/math/Vector3.js';

const { jobs, directions } = JSON.parse(readFileSync(0, 'utf8'));

function reach({ mesh: { positions }, scale }, pose) {
  const back = new Quaternion(...pose.rotation).invert();
  return directions.map((direction) => {
    const { x, y, z } = new Vector3(...direction).applyQuaternion(back).multiply(new Vector3(...scale));
    let most = -Infinity;
    for (let at = 0; at < positions.length; at += 3) {
      most = Math.max(most, x * positions[at] + y * positions[at + 1] + z * positions[at + 2]);
    }
    return most + new Vector3(...direction).dot(new Vector3(...pose.position));
  });
}

async function dump(input, output) {
  const { asset, diagnostics } = await readAsset(input);
  await writeAsset(asset, output);
  const shapes = asset.shapes.map(({ geometry, material, ...shape }) => ({
    ...shape,
    material: material?.name,
    geometry: geometry.type === 'mesh' ? { type: 'mesh', reach: reach(geometry, shape.pose) } : geometry,
  }));
  const start = Object.fromEntries(asset.keyframes.find(({ name }) => name === 'start')?.positions ?? []);
  return { bodies: asset.bodies, joints: asset.joints, scene: asset.scene, shapes, start, diagnostics };
}

const reports = [];
for (const job of jobs) reports.push(await dump(...job).catch((error) => ({ error: error.stack })));
console.log(JSON.stringify(reports));

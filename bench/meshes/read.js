// node read.js simkiln|three|floor FILE. Prints the triangles read, and the milliseconds once the code is loaded.
import { hash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { extname } from 'node:path';

const [contender, path] = process.argv.slice(2);

function trianglesUnder(object) {
  let count = 0;
  object.traverse(({ geometry }) => (count += geometry ? geometry.attributes.position.count / 3 : 0));
  return count;
}

const THREE = {
  async '.obj'() {
    const { OBJLoader } = await import('three/addons/loaders/OBJLoader.js');
    return () => trianglesUnder(new OBJLoader().parse(readFileSync(path, 'utf8')));
  },
  async '.stl'() {
    const { STLLoader } = await import('three/addons/loaders/STLLoader.js');
    return () => new STLLoader().parse(readFileSync(path).buffer).attributes.position.count / 3;
  },
  async '.dae'() {
    globalThis.DOMParser = (await import('@xmldom/xmldom')).DOMParser;
    const { ColladaLoader } = await import('three/addons/loaders/ColladaLoader.js');
    return () => trianglesUnder(new ColladaLoader().parse(readFileSync(path, 'utf8'), '').scene);
  },
};

const LOAD = {
  async simkiln() {
    const { readAsset } = await import('../../dist/index.js');
    return async () => (await readAsset(path)).asset.shapes[0].geometry.mesh.indices.length / 3;
  },
  three: () => THREE[extname(path)](),
  floor: () => () => void hash('sha256', readFileSync(path)),
};

const read = await LOAD[contender]();
const start = performance.now();
const triangles = await read();
console.log(JSON.stringify({ triangles, milliseconds: performance.now() - start }));

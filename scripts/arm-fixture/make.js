// Writes fixtures/arm: a six-axis arm with a two-finger gripper, with meshes in every common format.
// Run it with `node scripts/arm-fixture/make.js`. Lengths are in metres.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { labelPng } from './label.js';
import { files, manifest } from './package.js';
import { PAINTS } from './paints.js';
import { robot } from './robot.js';
import { xml } from './xml.js';

const FOLDER = fileURLToPath(new URL('../../fixtures/arm', import.meta.url));

files.set('urdf/arm.urdf', xml('<!-- Written by scripts/arm-fixture/make.js. -->', robot));
files.set('package.xml', xml(manifest));
files.set(`meshes/visual/${PAINTS.label.texture}`, labelPng());
for (const [path, content] of files) {
  mkdirSync(dirname(join(FOLDER, path)), { recursive: true });
  writeFileSync(join(FOLDER, path), await content);
}

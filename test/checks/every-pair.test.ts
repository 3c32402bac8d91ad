import { describe, expect, it } from 'vitest';
import { aspectsBeyond } from '../../src/checks/diff/format-aspects.js';
import { convert, diff, writeAsset } from '../../src/index.js';
import { folder } from '../helpers.js';
import { randomRobot } from '../random-robot.js';

const FORMATS = ['.urdf', '.xml', '.usda', '.usdc', '.usdz', '.kiln', '.glb', '.obj', '.stl'];
const SEEDS = Array.from({ length: Number(process.env.SIMKILN_SEEDS ?? 4) }, (_, index) => index + 1);

describe.each(FORMATS)('a random robot written as %s', (first) => {
  it.each(SEEDS)('is the same after conversion to each format, for seed %i', async (index) => {
    const robot = randomRobot(index * FORMATS.length + FORMATS.indexOf(first));
    const path = folder();
    const { output: between } = await writeAsset(robot, path(`first/robot${first}`));
    for (const second of FORMATS) {
      const { output } = await convert(between, path(`second/robot${second}`));
      const { differences } = await diff(robot, output, { ignore: [first, second].flatMap(aspectsBeyond), samples: 5 });
      expect(differences, second).toEqual([]);
    }
  });
});

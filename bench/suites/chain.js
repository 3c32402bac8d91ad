// A chain of 2,000 links against one of 200. Time and memory may grow 12 times at most.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../scripts/python-env.js';
import { chainUrdf } from '../chain.js';
import { race, rehearse } from '../measure.js';
import { megabytes, milliseconds, ratio, table } from '../table.js';

const SIZES = { short: 200, long: 2000 };
const GAINS = ['--joint-natural-frequency', '10'];

const converting =
  (file, ...flags) =>
  (input, out) => ['convert', input, join(out, file), ...flags];

const CASES = {
  USDA: converting('chain.usda'),
  'USDC, nested': converting('chain.usdc', '--hierarchy', 'nested'),
  'USDA, merged, with gains': converting('chain.usda', '--merge-joints', ...GAINS),
  MJCF: converting('chain.xml'),
  URDF: converting('chain.urdf'),
  '.kiln': converting('chain.kiln'),
  GLB: converting('chain.glb'),
  inspect: (input) => ['inspect', input],
  'check, with gains': (input) => ['check', input, '--set', 'jointDrive.gains.stiffness=400'],
  diff: (input) => ['diff', input, input],
};

export function run({ runs, only, scratch }) {
  const out = join(scratch, 'chain-out');
  const inputOf = (links) => join(scratch, `chain-${links}.urdf`);
  for (const links of Object.values(SIZES)) writeFileSync(inputOf(links), chainUrdf(links));

  const rows = Object.entries(CASES)
    .filter(([label]) => label.includes(only))
    .map(([label, argumentsOf]) => {
      const [short, long] = Object.values(SIZES).map((links) => ({
        command: [process.execPath, join(ROOT, 'bin', 'run.js'), ...argumentsOf(inputOf(links), out)],
        prepare: () => rmSync(out, { recursive: true, force: true }),
      }));
      const [small, large] = [short, long].map((contender) => rehearse(contender).peakBytes);
      const times = race({ short, long }, runs);
      const timeCells = [milliseconds(times.short), milliseconds(times.long), ratio(times.long / times.short)];
      return [label, ...timeCells, megabytes(small), megabytes(large), ratio(large / small)];
    });
  const header = ['from URDF', 'ms, 200', 'ms, 2,000', 'ratio', 'MB, 200', 'MB, 2,000', 'ratio'];
  return ['## A chain of 2,000 links against 200', table(header, rows)].join('\n\n');
}

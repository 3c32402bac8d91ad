// Reading OBJ, COLLADA and STL against three's loaders, and converting them at ten times the size.
import assert from 'node:assert';
import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../scripts/python-env.js';
import { median, race, rehearse } from '../measure.js';
import { FORMATS, writeRing } from '../meshes/files.js';
import { megabytes, milliseconds, ratio, table } from '../table.js';

const TRIANGLES = 500_000;

function reading(format, { runs, scratch }) {
  const path = join(scratch, format.file);
  const count = writeRing(path, format, TRIANGLES);
  const calls = { simkiln: [], three: [], floor: [] };
  const contender = (name) => ({
    command: [process.execPath, join(ROOT, 'bench', 'meshes', 'read.js'), name, path],
    check({ stdout }) {
      // three's loaders print too.
      const report = JSON.parse(stdout.trimEnd().split('\n').at(-1));
      if (name !== 'floor') assert.equal(report.triangles, count);
      calls[name].push(report.milliseconds);
    },
  });
  const times = race(Object.fromEntries(Object.keys(calls).map((name) => [name, contender(name)])), runs);
  const { size } = statSync(path);
  rmSync(path);
  const [call, floorCall] = [calls.simkiln, calls.floor].map(median);
  const rates = [times.simkiln, times.three, times.floor, call, call - floorCall].map((time) =>
    megabytes((size / time) * 1000),
  );
  return [format.name, megabytes(size), ...rates, ratio(times.three / times.simkiln)];
}

function atScale(format, { runs, scratch }) {
  const [inputs, out] = [
    ['small', 'large'].map((size) => join(scratch, `${size}-${format.file}`)),
    join(scratch, 'out'),
  ];
  const [small, large] = inputs.map((path, power) => {
    writeRing(path, format, TRIANGLES * 10 ** power);
    return {
      command: [process.execPath, join(ROOT, 'bin', 'run.js'), 'convert', path, out],
      prepare: () => rmSync(out, { recursive: true, force: true }),
    };
  });
  const [smallPeak, largePeak] = [small, large].map((contender) => rehearse(contender).peakBytes);
  const times = race({ small, large }, runs);
  for (const path of inputs) rmSync(path);
  return [
    format.name,
    ...[times.small, times.large].map(milliseconds),
    ratio(times.large / times.small),
    ...[smallPeak, largePeak].map(megabytes),
    ratio(largePeak / smallPeak),
  ];
}

const MEASURES = [
  {
    name: 'read',
    measure: reading,
    title:
      'Reading 500,000 triangles, in MB/s of a whole process unless it says otherwise. The floor only reads and hashes the file. three does not weld.',
    header: ['format', 'MB', 'simkiln', 'three', 'floor', '`readAsset` alone', 'that, less the floor', 'speed-up'],
  },
  {
    name: 'scale',
    measure: atScale,
    title: 'Converting 500,000 and 5 million triangles to USD.',
    header: ['format', 'ms', 'ms at 10×', 'ratio', 'peak MB', 'peak MB at 10×', 'ratio'],
  },
];

/** `--only` takes a measure, a format, or both, as in "read OBJ". */
export function run(options) {
  const sections = MEASURES.flatMap(({ name, measure, title, header }) => {
    const rows = FORMATS.filter((format) => `${name} ${format.name}`.includes(options.only)).map((format) => {
      console.error(`Measuring ${name} ${format.name}`);
      return measure(format, options);
    });
    return rows.length > 0 ? [title, table(header, rows)] : [];
  });
  return ['## Meshes', ...sections].join('\n\n');
}

// npm run fuzz -- [--only FORMAT,...] [--seconds N] [--seed N] [--cases N] [--jobs N]
import { randomInt } from 'node:crypto';
import { parseArgs } from 'node:util';
import { fuzz } from '../test/fuzz/campaign.js';
import { FORMATS } from '../test/fuzz/cases.js';

function refuse(message) {
  console.error(message);
  process.exit(2);
}

const names = ['only', 'seconds', 'seed', 'cases', 'jobs'];
const { values } = parseArgs({ options: Object.fromEntries(names.map((name) => [name, { type: 'string' }])) });

function whole(name, fallback) {
  if (values[name] === undefined) return fallback;
  return /^\d+$/.test(values[name]) ? Number(values[name]) : refuse(`--${name} takes a whole number.`);
}

const formats = values.only?.split(',') ?? Object.keys(FORMATS);
const unknown = formats.find((format) => !Object.hasOwn(FORMATS, format));
if (unknown !== undefined) refuse(`"${unknown}" is not one of ${Object.keys(FORMATS).join(', ')}.`);

const seed = whole('seed', randomInt(1e9));
console.log(`Starting at seed ${seed}.`);
const { counts, failures } = await fuzz({
  formats,
  seed,
  cases: whole('cases', Infinity),
  seconds: whole('seconds', values.cases ? Infinity : 600),
  jobs: Math.max(whole('jobs', 1), 1),
  onFailure({ kind, detail, format, seed, mutant, input, extension, options }) {
    console.log(`\n${kind}`);
    if (detail !== kind)
      console.log(
        detail
          .split('\n')
          .slice(0, 5)
          .map((line) => `  ${line.slice(0, 300)}`)
          .join('\n'),
      );
    console.log(`  mutant:  ${mutant}`);
    console.log(`  convert: ${input === mutant ? 'it' : input} to .${extension} ${JSON.stringify(options)}`);
    console.log(`  replay:  npm run fuzz -- --only ${format} --seed ${seed} --cases 1`);
  },
});
console.table(counts);
for (const { count, kind } of failures) console.log(`${String(count).padStart(5)}  ${kind}`);
process.exitCode = failures.length > 0 ? 1 : 0;

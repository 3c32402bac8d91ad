// Runs each job of the JSON list on stdin, in one process, and prints what each reported. A job has `stage`, `output`
// and `options`. With `calls`, each the name and arguments of one of Isaac Lab's functions, those run in place of `apply`.
import { readFileSync } from 'node:fs';
import { apply } from 'simkiln';
import * as isaaclab from 'simkiln/isaaclab';

async function run({ stage: path, output, options, calls }) {
  if (!calls) return apply(path, output, options);
  const stage = await isaaclab.openStage(path, options);
  for (const [name, ...given] of calls) isaaclab[name](...given, stage);
  await stage.save(output);
  return stage;
}

const reports = [];
for (const job of JSON.parse(readFileSync(0, 'utf8'))) {
  const { diagnostics, message } = await run(job).catch((error) => error);
  reports.push({ diagnostics, error: message });
}
console.log(JSON.stringify(reports));

import { fail, type Diagnostics } from '../../src/support/diagnostics.js';

/** What starts or tunes Isaac Sim, with the number of values that each takes. */
const LAUNCHER_FLAGS = new Map(
  Object.entries({
    '--headless': 0,
    '--enable-cameras': 0,
    '--cpu': 0,
    '--xr': 0,
    '--info': 0,
    '--import-sites': 0,
    '--livestream': 1,
    '--device': 1,
    '--experience': 1,
    '--kit-args': 1,
    '--rendering-mode': 1,
    '--visualizer': 1,
    '--viz': 1,
  }),
);

/** Rewrites what Isaac Lab's conversion scripts take, but a plain parser would not. */
export function fromIsaacLabArgv(argv: readonly string[], diagnostics: Diagnostics): string[] {
  const rewritten: string[] = [];
  for (let at = 0; at < argv.length; at++) {
    if (argv[at] === '--') return [...rewritten, ...argv.slice(at)];
    const word = argv[at].replace(/^--[\w-]+/, (name) => name.replaceAll('_', '-'));
    const [name] = word.split('=');
    const valueCount = LAUNCHER_FLAGS.get(name);
    if (valueCount !== undefined) {
      diagnostics.info('option-unused', `${name} is for Isaac Sim, which simkiln does not use`);
      if (name === word) at += valueCount;
    } else if (word === '--ros-package-path') {
      const pair = argv.slice(at + 1, (at += 2) + 1);
      if (pair.length < 2) fail('usage', `${argv[at - 2]} needs two values`, undefined, 'Give NAME, then PATH.');
      rewritten.push('--package', pair.join('='));
    } else {
      rewritten.push(word);
    }
  }
  return rewritten;
}

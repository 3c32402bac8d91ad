import { execFileSync } from 'node:child_process';

/** The command-line tests run the bundle, which must match the source. */
export function setup() {
  execFileSync(process.execPath, ['scripts/build.js'], { stdio: 'inherit' });
}

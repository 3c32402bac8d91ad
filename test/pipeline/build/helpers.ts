import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { basename, resolve } from 'node:path';
import { onTestFinished } from 'vitest';
import { folder, inertial, link, mesh, picture, robot, snapshot, tetrahedron, visual } from '../../helpers.js';

// The workers are those of the bundle, so only the bundle's stamps agree with theirs.
export const { build, convert, watchBuild } = await import('../../../dist/index.js');

export const urdf = (mass = 1, part = 'package://kit/meshes/part.obj') =>
  robot(link('base', inertial(mass) + visual(mesh(part))));

export const KIT = {
  'kit/package.xml': '<package><name>kit</name></package>',
  'kit/meshes/part.obj': tetrahedron(1, 'mtllib part.mtl\nusemtl skin'),
  'kit/meshes/part.mtl': 'newmtl skin\nmap_Kd skin.png',
  'kit/meshes/skin.png': picture('one'),
  'kit/urdf/a.urdf': urdf(1),
  'kit/urdf/b.urdf': urdf(2),
  'kit/urdf/c.urdf': urdf(3),
  'simkiln.yaml': "assets: ['kit/urdf/*.urdf']\noutputs: '{stem}.usda'\n",
};

export const kit = (files = {}) => folder({ ...KIT, ...files });

export const statuses = ({ outputs }) =>
  Object.fromEntries(outputs.map(({ output, status }) => [basename(output), status]));

/** The files that single conversions make of the kit as it is now. */
export async function convertedSingly(path, options = {}) {
  const out = folder();
  for (const name of 'abc') await convert(path(`kit/urdf/${name}.urdf`), out(`${name}.usda`), options);
  return snapshot(out());
}

export const withFault = (fault) => ({
  FAULT: JSON.stringify(fault),
  NODE_OPTIONS: `--require ${JSON.stringify(resolve('test/pipeline/build/faults.cjs'))}`,
});

/** Starts the command. `ended` gives what it printed, and `printed(text)` waits for that text. */
export function start(args, cwd, env = {}) {
  const child = spawn(process.execPath, [resolve('bin/run.js'), ...args], { cwd, env: { ...process.env, ...env } });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of Object.keys(output)) child[name].on('data', (chunk) => (output[name] += chunk));
  const ended = once(child, 'close').then(([status, signal]) => ({
    ...output,
    status,
    signal,
    get json() {
      return JSON.parse(output.stdout);
    },
  }));
  const printed = async (text) => {
    while (!output.stderr.includes(text)) {
      if (await Promise.race([once(child.stderr, 'data').then(() => false), ended])) throw new Error(output.stderr);
    }
  };
  return { child, ended, printed };
}

export const command = (args, cwd, env) => start(args, cwd, env).ended;

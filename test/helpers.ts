import { spawnSync } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { readAsset, SimkilnError } from '../src/index.js';

export const ARM = resolve('fixtures/arm/urdf/arm.urdf');

/** A temporary folder holding `files`. Returns a function from relative to absolute paths, with `write` on it. */
export function folder(files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'simkiln-')));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  const path = (name = '') => join(root, name);
  path.write = (name, content) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  };
  for (const [name, content] of Object.entries(files)) path.write(name, content);
  return path;
}

/** Every file under a folder with its content, the cache's stamps excepted. */
export function snapshot(root) {
  const names = readdirSync(root, { recursive: true }).filter((name) => !name.startsWith('.simkiln/'));
  const files = names.filter((name) => statSync(join(root, name)).isFile()).sort();
  return Object.fromEntries(files.map((name) => [name, readFileSync(join(root, name), 'latin1')]));
}

export function run(args, cwd) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [resolve('bin/run.js'), ...args], {
    cwd,
    encoding: 'utf8',
  });
  return { status, stdout, stderr };
}

/** The errors with which a call fails. */
export async function errorsOf(call) {
  const error = await (async () => (typeof call === 'function' ? call() : call))().then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(SimkilnError);
  return error.diagnostics.filter(({ severity }) => severity === 'error');
}

export const codes = (diagnostics) => diagnostics.map(({ code }) => code);

export function expectClose(actual, expected, digits = 10) {
  expect([...actual]).toEqual([...expected].map((value) => expect.closeTo(value, digits)));
}

export const inertial = (mass, origin = '', moments = [0.1, 0.2, 0.25]) =>
  `<inertial><origin ${origin}/><mass value="${mass}"/><inertia ixx="${moments[0]}" iyy="${moments[1]}" izz="${moments[2]}" ixy="0" ixz="0" iyz="0"/></inertial>`;
export const link = (name, content = inertial(1)) => `<link name="${name}">${content}</link>`;
export const LIMIT = '<limit lower="-1" upper="2" effort="10" velocity="3"/>';
export const joint = (name, type, parent, child, content = ['revolute', 'prismatic'].includes(type) ? LIMIT : '') =>
  `<joint name="${name}" type="${type}"><parent link="${parent}"/><child link="${child}"/>${content}</joint>`;
export const visual = (geometry, content = '') => `<visual><geometry>${geometry}</geometry>${content}</visual>`;
export const collision = (geometry, content = '') =>
  `<collision><geometry>${geometry}</geometry>${content}</collision>`;
export const mesh = (filename, rest = '') => `<mesh filename="${filename}" ${rest}/>`;

/** A document with each part on a line of its own, from line 2. */
export const robot = (...parts) => `<robot name="bot">\n${parts.join('\n')}\n</robot>\n`;

export const readUrdf = (text, files = {}, options = {}) =>
  readAsset(folder({ 'bot.urdf': text, ...files })('bot.urdf'), options);

/** A closed tetrahedron with three edges of length `size` along the axes. */
export const tetrahedron = (size = 1, head = '') =>
  `${head}\nv 0 0 0\nv ${size} 0 0\nv 0 ${size} 0\nv 0 0 ${size}\nvt 0 0\nf -4/1 -2/1 -3/1\nf -4/1 -3/1 -1/1\nf -4/1 -1/1 -2/1\nf -3/1 -2/1 -1/1\n`;

/** Starts as a PNG file does, which is all that conversion looks at. */
export const picture = (content = '') => Buffer.from(`\x89PNG\r\n\x1a\n${content}`, 'latin1');

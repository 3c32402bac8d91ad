import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { errorsUnderMemoryCap } from '../../capped.js';
import { folder } from '../../helpers.js';
import { binary, png } from './asset-helpers.js';
import { mujoco, world } from './document-helpers.js';
import { BALL } from './world.js';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('');
const nest = (tag, depth, inner = '', attributes = () => '') =>
  times(depth, (level) => `<${tag} ${attributes(level)}>`) + inner + `</${tag}>`.repeat(depth);
const copies = (count, inner, rest = '') => `<replicate count="${count}" ${rest}>${inner}</replicate>`;
const series = (stem, count, make) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, at) => [`${stem}${at}.xml`, mujoco(make(`${stem}${at + 1}.xml`))]),
  );
const model = (file, name = 'm') => `<asset><model name="${name}" file="${file}"/></asset>`;
const attach = (prefix) => `<attach model="m" prefix="${prefix}"/>`;
const include = (file) => `<include file="${file}"/>`;
const textured = (attributes, name = 't') =>
  `<asset><texture name="${name}" ${attributes}/><material name="${name}" texture="${name}"/></asset>` +
  world(`<geom size="1" material="${name}"/>`);
const shaped = (tag, attributes) =>
  `<asset><${tag} name="a" ${attributes}/></asset>` + world(`<geom type="${tag}" ${tag}="a"/>`);
const field = (attributes) => shaped('hfield', `size="1 1 1 1" ${attributes}`);
const meshes = (count, attributes = '') =>
  `<asset>${times(count, (at) => `<mesh name="m${at}" file="dense.obj" ${attributes}/>`)}</asset>` +
  world(times(count, (at) => `<geom type="mesh" mesh="m${at}"/>`));
const chain = (count) =>
  times(count, (at) => `<body pos="0 0 .3"><joint name="j${at}" axis="0 1 0"/>${BALL}`) + '</body>'.repeat(count);
const SERVO = '<actuator><position joint="j0" kp="9" dampratio="1"/></actuator>';

function vastPng() {
  const bytes = Buffer.from(png(1, 1, [0, 0, 0]));
  for (const at of [16, 20]) bytes.writeUInt32BE(60_000, at);
  return bytes;
}

const FILES = {
  ...series('fan', 12, (next) => model(next) + world(times(9, attach))),
  'fan12.xml': mujoco(world(BALL)),
  ...series('chain', 70, include),
  ...series('held', 70, model),
  'deep.xml': mujoco(nest('body', 2000)),
  'tall.xml': mujoco(world(nest('body', 2000))),
  'long.xml': mujoco(`<!--${' '.repeat(2 ** 20)}-->`),
  ...series('reader', 10, () => include('long.xml')),
  'tiny.xml': mujoco(),
  'vast.png': vastPng(),
  'vast.bin': binary(Uint32Array.of(2 ** 31, 2 ** 31, 0)),
  'vast.msh': binary(Uint32Array.of(2 ** 31, 0, 0, 2 ** 31)),
  'dense.obj': `v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\n${'f 1 3 2\nf 1 2 4\nf 2 3 4\nf 1 4 3\n'.repeat(50_000)}`,
  'ring0.xml': mujoco(include('ring1.xml')),
  'ring1.xml': mujoco(include('ring0.xml')),
};
// Each spelling of the path leads to the same file.
const alias = (at) => `${[...at.toString(2)].join('/')}/tiny.xml`;

// prettier-ignore
const CASES = [
  [world(nest('replicate', 9, BALL, () => 'count="10"')), 'generated elements'],
  [world(copies(1e15, '')), 'generated elements'],
  [include('fan0.xml'), 'generated elements'],
  [world(copies(20_000, `<geom size="1${' '.repeat(10_000)}"/>`)), 'copied attributes'],
  [world(copies(9, '<site name="a"/>', `sep="${'_'.repeat(300)}"`)), 'generated name'],
  [world(times(2100, () => copies(0, '')), '<site name="s"/>') + `<tendon><spatial>${'<site site="s"/>'.repeat(500)}</spatial></tendon>`, 'searched for references'],
  [include('chain0.xml'), 'files within one another'],
  [model('held0.xml'), 'files within one another'],
  [times(10, (at) => model(`reader${at}.xml`, at)), 'read before'],
  [times(5001, (at) => include(alias(at))), 'included and attached files'],
  [world(nest('body', 2000, include('deep.xml'))), 'levels of nesting'],
  [model('tall.xml') + world(nest('body', 2000, attach('a'))), 'levels of nesting'],
  [`<default>${nest('default', 200, '', (level) => `class="c${level}"`)}</default>`, 'levels of default classes'],
  [`<default>${BALL.repeat(200)}</default>`, 'elements of one kind'],
  [`<default><geom size="1${' '.repeat(30_000)}"/></default>`, 'characters for one kind'],
  [world('<composite type="cable" count="1e9 1 1" curve="s"><geom type="capsule" size=".1"/></composite>'), 'vertices in a cable'],
  [world(copies(1000, '<body><joint/></body>')) + `<keyframe>${'<key/>'.repeat(6000)}</keyframe>`, 'in all keyframes'],
  [world(copies(1000, `<body>${BALL}</body>`)), 'contact rule'],
  [world(chain(1500)) + SERVO + '<tendon><fixed armature="1"><joint joint="j0" coef="1"/></fixed></tendon>', 'tendon armature'],
  [textured('type="2d" builtin="flat" width="60000" height="60000"'), 'pixels'],
  [textured('type="cube" file="vast.png" gridsize="3 4"'), 'pixels'],
  [textured('type="cube" fileup="vast.png"'), 'pixels'],
  [field('nrow="60000" ncol="60000"'), 'heights'],
  [field('file="vast.png"'), 'heights'],
  [shaped('mesh', 'builtin="supertorus" params="60000 .3 1 1"'), 'built-in meshes'],
  [shaped('mesh', 'builtin="cone" params="1e9 1"'), 'built-in meshes'],
  [meshes(1001), 'triangles in its <mesh> assets'],
  [meshes(51, 'refquat="2 1 0 0" scale="1 2 3"'), 'refquat and an uneven scale'],
  [world(copies(5000, '<body><geom size="1" conaffinity="0"/></body>')), 'to compare for contact'],
  [field('file="vast.bin"'), 'does not fit its 2147483648 rows', 'mesh-invalid'],
  [shaped('mesh', 'file="vast.msh"'), 'its header calls for', 'mesh-invalid'],
  [include('ring0.xml'), 'ring0.xml -> ring1.xml -> ring0.xml', 'include-cycle'],
];

test('what would exhaust the machine is refused once, with a remedy', { timeout: 60_000 }, () => {
  const path = folder({ ...FILES, ...Object.fromEntries(CASES.map(([text], at) => [`case${at}.xml`, mujoco(text)])) });
  for (const link of ['0', '1']) symlinkSync('.', path(link));
  const reports = errorsUnderMemoryCap(...CASES.map((_, at) => [path(`case${at}.xml`), path('out/robot.usda')]));
  expect(reports).toMatchObject(
    CASES.map(([, words, code = 'limit-exceeded']) => [
      { code, message: expect.stringContaining(words), file: expect.any(String), hint: expect.any(String) },
    ]),
  );
});

test('a chain of 2,000 bodies goes to MJCF and is read again', { timeout: 60_000 }, () => {
  const path = folder({ 'chain.xml': mujoco(world(chain(2000)), SERVO) });
  const jobs = [
    [path('chain.xml'), path('out/chain.xml')],
    [path('out/chain.xml'), path('out/chain.kiln')],
  ];
  expect(errorsUnderMemoryCap(...jobs)).toEqual([[], []]);
});

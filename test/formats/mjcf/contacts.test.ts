import { expect, test } from 'vitest';
import { named, readWorld, worldErrors } from './world.js';

const geom = (name, attributes = '') => `<geom name="${name}" size="1" ${attributes}/>`;
const body = (name, content = '', attributes = '') =>
  `<body name="${name}" ${attributes}>${geom(name)}${content}</body>`;
const hinged = (name, content = '') => body(name, `<joint/>${content}`);

/** The pairs of colliders that may touch by the Asset's rule. The expected lists are MuJoCo's contacts. */
async function touching(world, head) {
  const { shapes, joints, filteredPairs, contactPairs } = await readWorld(world, head);
  const same = (pair, a, b) => (pair[0] === a && pair[1] === b) || (pair[0] === b && pair[1] === a);
  const mask = ({ collider }) => collider.mask ?? { type: 1, affinity: 1 };
  const mayTouch = (a, b) =>
    contactPairs.some((pair) => same(pair.shapes, a.name, b.name)) ||
    (a.body !== b.body &&
      (mask(a).type & mask(b).affinity || mask(b).type & mask(a).affinity) &&
      !filteredPairs.some(([first, second]) => same([first.link, second.link], a.frame ?? a.body, b.frame ?? b.body)) &&
      !joints.some(({ parent, child, collide }) => !collide && same([parent, child], a.body, b.body)));
  const colliders = shapes.filter(({ collider }) => collider);
  return colliders
    .flatMap((a, index) => colliders.slice(index + 1).flatMap((b) => (mayTouch(a, b) ? a.name + b.name : [])))
    .join(' ');
}

const CHAIN = hinged('a', hinged('b', hinged('c')));

test('a body avoids its parent, unless that is the world or filterparent is off', async () => {
  expect(await touching(geom('w') + CHAIN)).toBe('wa wb wc ac');
  expect(await touching(CHAIN, '<option><flag filterparent="disable"/></option>')).toBe('ab ac bc');
  expect((await readWorld(geom('w') + CHAIN)).filteredPairs).toEqual([]);
});

test('welded bodies count as one, across several joints too', async () => {
  const lower = hinged('d', `<joint axis="1 0 0"/>${body('e', hinged('f'))}`);
  expect(await touching(hinged('a', body('b', body('c', lower))))).toBe('af bf cf');
});

test('static and mocap bodies touch only what moves, and a static base touches its child', async () => {
  const scenery = `<body name="p">${geom('p', 'mass="0"')}</body>`;
  const world = geom('w') + scenery + body('s', hinged('a')) + body('t') + body('m', hinged('b'), 'mocap="true"');
  expect(await touching(world)).toBe('wa wb pa pb sa sb at am ab tb');
});

test('one type must share a bit with the other affinity', async () => {
  const loose = (name, masks) => `<body><freejoint/>${geom(name, masks)}</body>`;
  const world = loose('a', 'contype="2" conaffinity="0"') + loose('b', 'contype="0" conaffinity="3"') + loose('c');
  expect(await touching(world)).toBe('ab bc');
});

test('excludes hold, with the world too, and pairs override everything', async () => {
  const head = `<contact><exclude body1="c" body2="a"/><exclude body1="world" body2="a"/>
    <pair geom1="a" geom2="b"/><pair name="slick" geom1="v" geom2="c" condim="1" friction="2"/></contact>`;
  const world = geom('w') + geom('v', 'contype="0" conaffinity="0"') + CHAIN;
  expect(await touching(world, head)).toBe('wb wc vc ab');
  expect(named((await readWorld(world, head)).contactPairs, 'slick').mujoco).toEqual({
    condim: 1,
    friction: [2, 1, 0.005, 0.0001, 0.0001],
  });
});

test('under fusestatic an exclude covers what is fused into its bodies', async () => {
  const world = hinged('a', body('b')) + hinged('c');
  const exclude = '<contact><exclude body1="a" body2="c"/></contact>';
  expect(await touching(world, exclude)).toBe('bc');
  expect(await touching(world, `<compiler fusestatic="true"/>${exclude}`)).toBe('');
});

test('many static bodies need filters only between neighbours', async () => {
  const row = Array.from({ length: 300 }, (_, index) => body(`b${index}`, '', `pos="0 ${1.5 * index} 0"`));
  expect((await readWorld(row.join(''))).filteredPairs).toHaveLength(299);
});

test('unknown names get suggestions', async () => {
  const head = '<contact><pair geom1="palm" geom2="thmub"/><exclude body1="plam" body2="thumb"/></contact>';
  const errors = await worldErrors(hinged('palm') + hinged('thumb'), head);
  expect(errors.map(({ hint }) => /"(.*)"/.exec(hint)[1])).toEqual(['thumb', 'palm']);
});

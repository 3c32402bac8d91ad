import { expect, test } from 'vitest';
import { readObj } from '../../src/formats/obj/read.js';
import { errorsUnderMemoryCap } from '../capped.js';
import { folder } from '../helpers.js';
import { areas, dae, input, node, read, refusal, source, TRIANGLE, VERTEX } from './collada/build.js';
import { runMeshReader } from './mesh-context.js';

const repeat = (count, print, separator = '') => Array.from({ length: count }, (_, at) => print(at)).join(separator);
const POINTS = 'v 0 0 0\nv 1 0 0\nv 0 1 0\n';
const FACE = 'f 1 2 3\n';

const polar = (radius, turns) =>
  `${(radius * Math.cos(2 * Math.PI * turns)).toFixed(5)} ${(radius * Math.sin(2 * Math.PI * turns)).toFixed(5)} 0`;
const gear = (count) => (at) => polar(1 + ((at + 1) % 2), at / count);
const tangle = (count) => (at) => polar(1, (at * (count / 2 - 1)) / count);
const objPolygon = (count, shape) =>
  `${repeat(count, (at) => `v ${shape(count)(at)}\n`)}f ${repeat(count, (at) => at + 1, ' ')}\n# end\n`;
const daePolygon = (count, shape, hole = '') =>
  dae({
    positions: source('positions', repeat(count, shape(count), ' ')),
    faces: `<polygons>${VERTEX}<ph><p>${repeat(count, (at) => at, ' ')}</p>${hole}</ph></polygons>`,
  });
const doubling = (levels, leaf) =>
  `${repeat(levels, (n) => `<node id="n${n}">${`<instance_node url="#n${n + 1}"/>`.repeat(2)}</node>`)}<node id="n${levels}">${leaf}</node>`;

function stlDeclaring(count) {
  const bytes = Buffer.alloc(134);
  bytes.writeUInt32LE(count, 80);
  return bytes;
}

test('a hostile mesh file is refused under the memory cap', () => {
  const binding = (n) => `<instance_material symbol="slot" target="#m${n}"/>`;
  const manyTriangles = `<triangles>${VERTEX}<p>${'0 1 2 '.repeat(20_000)}</p></triangles>`;
  const inMjcf = (file) =>
    `<mujoco><asset><mesh name="m" file="${file}"/></asset><worldbody><geom type="mesh" mesh="m"/></worldbody></mujoco>`;
  const LIMIT = 'limit-exceeded';
  const cases = [
    ['count.stl', stlDeclaring(0xffffffff), 'mesh-invalid', /declares 4294967295 triangles and holds 1/],
    ['solids.stl', 'solid\nendsolid\n'.repeat(100_001), LIMIT, /100000 solids/, 200_001],
    ['name.stl', `solid ${'solid '.repeat(100_000)}`, LIMIT, /name of a solid/, 1],
    ['index.obj', `${POINTS}f 1 2 4294967297\n`, 'mesh-invalid', /vertex 4294967297/, 4],
    ['objects.obj', POINTS + `o\n${FACE}`.repeat(100_001), LIMIT, /100000 objects/, 200_004],
    ['runs.obj', POINTS + `g\n${FACE}`.repeat(500_002), LIMIT, /500000 times/],
    ['name.obj', `o a${' '.repeat(1e6)}b`, LIMIT, /4096 bytes/, 1],
    ['libraries.obj', repeat(1001, (n) => `mtllib ${n}.mtl\n`), LIMIT, /1000 material libraries/, 1001],
    ['long.obj', `mtllib long.mtl\nusemtl a\n${POINTS}${FACE}`, LIMIT, /4096 characters/, 2],
    ['large.obj', `mtllib large.mtl\nusemtl a\n${POINTS}${FACE}`, LIMIT, /larger than 10 MB/],
    ['gear.obj', objPolygon(30_000, gear), LIMIT, /polygons are too large/, 30_001],
    ['tangle.obj', objPolygon(4000, tangle), LIMIT, /cross themselves/, 4001],
    ['gear.xml', inMjcf('gear.obj'), LIMIT, /polygons are too large/, 30_001],
    ['tangle.dae', daePolygon(4000, tangle), LIMIT, /cross themselves/],
    ['hole.dae', daePolygon(30_000, gear, '<h>1 3 5</h>'), LIMIT, /polygons are too large/],
    [
      'stride.dae',
      dae({ faces: TRIANGLE.replace('offset="0"', 'offset="999999999999"') }),
      'mesh-invalid',
      /each triangle takes/,
    ],
    [
      'vcount.dae',
      dae({ faces: `<polylist>${VERTEX}<vcount>999999999</vcount><p>0 1 2</p></polylist>` }),
      'mesh-invalid',
      /asks for 999999999/,
    ],
    ['nodes.dae', dae({ nodes: doubling(40, '<extra/>'.repeat(100)) }), LIMIT, /1000000 elements/],
    [
      'instances.dae',
      dae({ nodes: doubling(30, '<instance_geometry url="#shape"/>'.repeat(10)) }),
      LIMIT,
      /100000 instances/,
    ],
    ['triangles.dae', dae({ faces: manyTriangles, nodes: doubling(11, node()) }), LIMIT, /20000000 triangles/],
    [
      'sources.dae',
      dae({
        positions: source('positions', '0.1234567890 '.repeat(90_000)),
        nodes: repeat(500, (n) => node('', binding(n))),
      }),
      LIMIT,
      /shared sources multiply/,
    ],
    [
      'deep.dae',
      dae({ nodes: repeat(1002, (n) => `<node id="n${n}"><instance_node url="#n${n + 1}"/></node>`) }),
      LIMIT,
      /1000 deep/,
    ],
  ];
  const path = folder({
    ...Object.fromEntries(cases),
    'long.mtl': `newmtl a\nmap_Kd ${'a \\\n'.repeat(100_000)}`,
    'large.mtl': '\n'.repeat(10_000_001),
  });
  const reports = errorsUnderMemoryCap(...cases.map(([name]) => [path(name), path('out/mesh.usda')]));
  cases.forEach(([name, , code, message, line], at) => {
    expect(reports[at][0], name).toMatchObject({
      code,
      message: expect.stringMatching(message),
      ...(line && { line }),
    });
  });
});

test('COLLADA counts allocate nothing', () => {
  const counted = dae({ faces: TRIANGLE.replace(VERTEX, VERTEX + input('NORMAL', 'positions')) }).replace(
    /<(float_array|accessor|triangles) /g,
    '$&count="999999999999" ',
  );
  const path = folder({ 'counts.dae': counted });
  expect(errorsUnderMemoryCap([path('counts.dae'), path('out/mesh.usda')])).toEqual([[]]);
});

test('a cycle of nodes or controllers is shown', async () => {
  const nodes = '<node id="top"><node id="a">\n<node id="b"><instance_node url="#a"/></node></node></node>';
  expect((await refusal(dae({ nodes }))).message).toMatch(/: "a" \(line 10\) -> "b" \(line 11\) -> "a" \(line 10\)$/);
  const libraries =
    '<controller id="c"><skin source="#d"/></controller><controller id="d"><morph source="#c"/></controller>';
  const { message } = await refusal(dae({ libraries, nodes: '<node><instance_controller url="#c"/></node>' }));
  expect(message).toMatch(/: "c" \(line 2\) -> "d" \(line 2\) -> "c" \(line 2\)$/);
});

test('large polygons that real files have are within the limit', async () => {
  const area = ({ meshes }) => areas(meshes[0]).reduce((sum, one) => sum + one);
  const gearArea = 1000 * Math.sin((2 * Math.PI) / 1000);
  expect(area(await runMeshReader(readObj, 'a.obj', objPolygon(1000, gear)))).toBeCloseTo(gearArea, 2);
  expect(area(await read(daePolygon(1000, gear)))).toBeCloseTo(gearArea, 2);
  const disc = await runMeshReader(
    readObj,
    'a.obj',
    objPolygon(30_000, (count) => (at) => polar(1000, at / count)),
  );
  expect(disc.meshes[0].indices).toHaveLength(3 * 29_998);
});

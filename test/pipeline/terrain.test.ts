import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { build, check, convert, diff, readAsset } from '../../src/index.js';
import { summarize } from '../../src/pipeline/summary.js';
import { formatSummary } from '../../commands/shared/summary-table.js';
import { esri, heightsOf } from '../formats/terrain/helpers.js';
import { codes, errorsOf, folder, tetrahedron } from '../helpers.js';

const GROUND = esri('0 -3 7\n1 2 4.5');
const SLOPE = 'fixtures/terrain/slope.asc';

async function converted(name, content, options, extension = 'kiln') {
  const path = folder({ [name]: content });
  const { output, diagnostics } = await convert(path(name), path(`out/a.${extension}`), { verify: true, ...options });
  const { asset } = await readAsset(output);
  return { asset, shape: asset.shapes[0], diagnostics, text: readFileSync(output, 'utf8') };
}

it.each(['usda', 'usdz', 'xml', 'kiln'])('terrain comes back from .%s as a height field', async (extension) => {
  const text = esri('2400.1 2397 2447\n2401 2402 2404.5');
  const { asset } = await converted('a.asc', text, { strict: true, lint: true }, extension);
  expect(asset.shapes).toMatchObject([{ body: null, visible: true, collider: {}, geometry: { size: [4, 2] } }]);
  expect(heightsOf(asset.shapes[0])[1]).toEqual([2400.1, 2397, 2447].map((z) => expect.closeTo(z, 3)));
});

it.each([
  [
    2,
    [
      [2, 4, 9],
      [0, -6, 14],
    ],
    [8, 4],
  ],
  [
    [-1, 3, 2],
    [
      [9, 4, 2],
      [14, -6, 0],
    ],
    [4, 6],
  ],
  [
    [1, -1, -1],
    [
      [0, 3, -7],
      [-1, -2, -4.5],
    ],
    [4, 2],
  ],
])('scale %j keeps it a height field', async (scale, z, size) => {
  const { shape } = await converted('a.asc', GROUND, { scale }, 'xml');
  expect([heightsOf(shape), shape.geometry.size]).toEqual([z, size]);
});

it('inspect gives its size, heights and slope', async () => {
  const summary = summarize((await readAsset(folder({ 'a.asc': esri('1 3 5\n1 3 5') })('a.asc'))).asset);
  expect(summary.heightfields).toMatchObject([
    { halfExtents: [2, 1], heightRange: [1, 5], steepestSlope: Math.PI / 4 },
  ]);
  expect(formatSummary(summary)).toBe(
    'height field "a": 3 × 2 heights, 2 × 2 m apart\n  4 × 2 m, Z from 1 to 5 m, slopes up to 45.0°',
  );
});

it('check finds no fault in kilometres of terrain', async () => {
  expect(await check(SLOPE, { scale: 1000, strict: true })).toEqual({ passed: true, diagnostics: [] });
});

it('diff finds one node that is a millimetre off, and another size', async () => {
  const { asset } = await readAsset(SLOPE);
  const differences = async (change) => {
    const other = structuredClone(asset);
    change(other.shapes[0].geometry);
    return (await diff(asset, other, { ignore: ['visuals'] })).differences;
  };
  const [{ a, b }, ...rest] = await differences(({ heights }) => (heights[4 * 13 + 7] -= 0.001 / 0.88));
  expect([b[0], b[1], a[2] - b[2], rest.length]).toEqual([0.5, 0, 0.001, 0].map((value) => expect.closeTo(value, 6)));
  expect(await differences((field) => (field.size = [6, 4.01]))).toHaveLength(1);
  expect((await diff(SLOPE, 'fixtures/terrain/slope.npy', { terrain: { spacing: 0.5 } })).equal).toBe(true);
});

it('build takes grids that are named, and none from a folder', async () => {
  const path = folder({
    'kit/part.obj': tetrahedron(),
    'kit/skin.png': readFileSync('fixtures/terrain/slope.png'),
    'kit/log.csv': '1,2\n3,4',
    'kit/ground.asc': GROUND,
    'simkiln.yaml': "outputs: '{stem}.kiln'\nassets:\n  - input: [kit, 'kit/*.asc']\n",
  });
  const { outputs } = await build(path('simkiln.yaml'), { jobs: 1 });
  expect(outputs.map(({ input, status }) => [input, status]).sort()).toEqual([
    [path('kit/ground.asc'), 'built'],
    [path('kit/part.obj'), 'built'],
  ]);
});

describe('USD', () => {
  it.each([
    [{}, '2'],
    [{ rotation: [0, 0, 1, 0], translation: [1, 2, 3] }, '2'],
    [{ rotation: [0, 0, 1, 1] }, undefined],
    [{ scale: [1, 3, 1] }, undefined],
  ])('with %j has the resolution %s', async (options, resolution) => {
    const { text, diagnostics } = await converted('a.asc', GROUND, options, 'usda');
    expect(/newton:heightfield:resolution = (.*)/.exec(text)?.[1]).toBe(resolution);
    expect(codes(diagnostics)).toEqual(resolution ? [] : ['engine-specific']);
  });

  it.each([
    ['(0, 0, 9)', 'heightfield'],
    ['(0.5, 0, 1)', 'mesh'],
  ])('whose point was edited to %s is a %s', async (point, type) => {
    const { text } = await converted(
      'a.csv',
      '0,0,0\n0,1,0\n0,0,0',
      { singleFile: true, terrain: { spacing: 2 } },
      'usda',
    );
    const { asset } = await readAsset(folder({ 'a.usda': text.replace('(0, 0, 1)', point) })('a.usda'));
    expect(asset.shapes[0].geometry).toMatchObject(type === 'mesh' ? { type } : { type, range: [0, 9] });
  });

  it.each([
    [1, 'heightfield', []],
    [0.25, 'mesh', ['unsupported-feature']],
  ])('tagged by Isaac Lab at %s is a %s', async (resolution, type, warnings) => {
    const stage = `#usda 1.0\n(\nupAxis = "Z"\nmetersPerUnit = 1\n)\ndef Xform "terrain" {
      custom float newton:heightfield:resolution = ${resolution}
      def Mesh "mesh" (prepend apiSchemas = ["PhysicsCollisionAPI"]) {
        point3f[] points = [(3, 0, 1), (3, 1, 2), (4, 0, 3), (4, 1, 5)]
        int[] faceVertexCounts = [3, 3]
        uniform token subdivisionScheme = "none"
        int[] faceVertexIndices = [0, 3, 1, 0, 2, 3]
      }\n}`;
    const { asset, diagnostics } = await readAsset(folder({ 'a.usda': stage })('a.usda'));
    const [shape] = asset.shapes;
    expect([shape.geometry.type, codes(diagnostics)]).toEqual([type, warnings]);
    if (type !== 'mesh')
      expect([shape.pose.position, heightsOf(shape)]).toEqual([
        [3.5, 0.5, 0],
        [
          [1, 3],
          [2, 5],
        ],
      ]);
  });
});

describe('sampling', () => {
  const sample = (spacing, fill, more) => ({ sampleTerrain: { spacing, fill }, ...more });

  it('comes after the scale, and names the points that miss', async () => {
    const { shape, diagnostics } = await converted(
      'a.obj',
      tetrahedron(),
      sample(1, undefined, { scale: 2, unit: 'm' }),
    );
    expect([heightsOf(shape), shape.pose.position]).toEqual([
      [
        [2, 1, 0],
        [1, 0, 0],
        [0, 0, 0],
      ],
      [1, 1, 0],
    ]);
    expect(diagnostics.filter(({ severity }) => severity === 'warning')).toMatchObject([
      { message: expect.stringMatching(/3 of the 9/) },
    ]);
  });

  it('takes what is static, and leaves robots, planes and decoration', async () => {
    const scene = `<mujoco><worldbody><geom name="floor" type="plane" size="9 9 1"/>
      <geom type="box" size="2 1 .5" friction="0.3"/><geom name="sign" size="1" pos="0 0 5" contype="0" conaffinity="0"/>
      <body pos="1 0 1" euler="0 0 90"><geom type="box" size=".2 .6 .25" pos="0 -.5 0" friction="0.3"/></body>
      <body pos="0 0 3"><geom name="base" size=".2"/><body><joint/><geom name="arm" size=".1"/></body></body>
      </worldbody></mujoco>`;
    const { asset, shape } = await converted('a.xml', scene, sample(1.025, 'lowest'));
    expect(asset.shapes.map(({ name }) => name)).toEqual(['terrain', 'floor', 'sign', 'base', 'arm']);
    expect(heightsOf(shape)[1]).toEqual([0.5, 0.5, 0.5, 1.25, 1.25]);
    expect(shape.collider.material.staticFriction).toBe(0.3);
  });

  it.each([
    [sample(1e-6), 'invalid-option', /Give 0.00049 or more/],
    [sample(0.5, 'refuse'), 'terrain-gaps', /fill/],
  ])('refuses %j', async (options, code, hint) => {
    expect(await errorsOf(converted('a.obj', tetrahedron(), options))).toMatchObject([
      { code, hint: expect.stringMatching(hint) },
    ]);
  });

  it('leaves no empty link behind', async () => {
    const { asset } = await converted('a.obj', tetrahedron(), sample(1, 'lowest', { fixBase: true }), 'xml');
    expect([asset.bodies, asset.shapes.length]).toEqual([[], 1]);
  });

  it('says so if nothing is static', async () => {
    const { diagnostics } = await converted('a.obj', tetrahedron(), sample(1, undefined, { massProps: { mass: 1 } }));
    expect(codes(diagnostics)).toContain('option-unused');
  });
});

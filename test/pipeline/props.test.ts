import { readFileSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { convert, readAsset } from '../../src/index.js';
import { changeAsset } from '../../src/pipeline/change.js';
import { summarize } from '../../src/pipeline/summary.js';
import { Diagnostics } from '../../src/support/diagnostics.js';
import { ARM, codes, errorsOf, expectClose, folder, inertial, joint, link, picture } from '../helpers.js';
import { readUrdf, robot, run, tetrahedron } from '../helpers.js';

const [BRACKET, BOX, WEDGE] = ['bracket_mm.stl', 'hollow_box.obj', 'wedge_cm_y_up.dae'].map((name) =>
  resolve('fixtures/meshes', name),
);
const SQUARE = 'v 0 0 0\nv 2 0 0\nv 2 1 0\nv 0 1 0\nf -4 -3 -2 -1\n';
const warnings = (diagnostics) => diagnostics.filter(({ severity }) => severity === 'warning');
const objFile = (text) => folder({ 'part.obj': text })('part.obj');

async function changed(input, options) {
  const diagnostics = new Diagnostics();
  return { ...changeAsset((await readAsset(input)).asset, options, diagnostics), diagnostics: diagnostics.list };
}

async function converted(input, options) {
  const path = folder();
  const result = await convert(input, path('out.usda'), options);
  const files = result.files.map((file) => relative(path(), file));
  return { ...result, files, path, text: readFileSync(result.output, 'utf8') };
}

describe('reading a mesh', () => {
  it.each([
    [WEDGE, {}, [0, -0.06, 0], [0.12, 0.02, 0.05]],
    [WEDGE, { unit: 'mm', upAxis: 'z' }, [0, 0, -0.002], [0.012, 0.005, 0.006]],
    [BRACKET, { unit: 'mm' }, [0, 0, 0], [0.08, 0.05, 0.03]],
    [BRACKET, { unit: 'cm', upAxis: 'x' }, [-0.3, 0, 0], [0, 0.5, 0.8]],
  ])('gives metres with Z up (%#)', async (input, options, min, max) => {
    const { asset } = await readAsset(input, options);
    const { mesh } = summarize(asset);
    expect(asset).toMatchObject({ isProp: true, bodies: [], shapes: [{ body: null, visible: true }] });
    expectClose([...mesh.min, ...mesh.max], [...min, ...max], 7);
  });

  it('says what it assumed, and only that', async () => {
    const said = async (...call) => (await readAsset(...call)).diagnostics.map(({ message }) => message);
    expect(await said(BOX)).toEqual([expect.stringContaining('in metres'), expect.stringContaining('Z is up')]);
    expect([await said(BOX, { unit: 'm', upAxis: 'z' }), await said(WEDGE)]).toEqual([[], []]);
  });

  it.each([
    [BRACKET, {}, ['With --unit mm it is 0.08 m long']],
    [BRACKET, { unit: 'ft' }, ['With --unit mm it is 0.08 m long']],
    [BOX, { unit: 'mm' }, ['With --unit m it is 0.2 m long']],
    [BOX, { scale: 1e6 }, ['--scale']],
    [BRACKET, { unit: 'mm' }, []],
    [BRACKET, { unit: 'm' }, []],
    [BRACKET, { scale: [0.001, -0.001, 0.001] }, []],
    [WEDGE, { scale: 1000 }, []],
  ])('judges the size after the unit and the scale (%#)', async (input, options, hints) => {
    expect(warnings((await converted(input, options)).diagnostics)).toMatchObject(
      hints.map((hint) => ({ code: 'suspicious-size', hint: expect.stringContaining(hint) })),
    );
  });

  it('refuses a file without triangles', async () => {
    expect(codes(await errorsOf(readAsset(objFile('v 0 0 0\n'))))).toEqual(['mesh-empty']);
  });

  it('shows its counts, its size and whether it is closed', () => {
    expect(run(['inspect', BOX]).stdout).toMatch(
      /2 objects, 24 triangles\nsize: 0.2 × 0.12 × 0.08 m.*\nclosed: yes.*0.00157/,
    );
    const { mesh } = JSON.parse(run(['inspect', objFile(SQUARE), '--json']).stdout);
    expect(mesh).toMatchObject({ closed: false, holes: 1, volume: null, size: [2, 1, 0] });
  });
});

describe('the unit and up axis of a robot', () => {
  it('turn it upright, and do not resize it', async () => {
    const text = robot(link('a'), link('b', inertial(1)), joint('j', 'fixed', 'a', 'b', '<origin xyz="1 2 3"/>'));
    const { asset, diagnostics } = await readUrdf(text, {}, { upAxis: 'y', unit: 'mm' });
    expectClose(asset.bodies[1].pose.position, [1, -3, 2]);
    expect(codes(diagnostics)).toEqual(['option-unused']);
  });

  it.each(['0 -5 0', '0 0 -5'])('leave a gravity of %s pointing down', async (gravity) => {
    const path = folder({ 'm.xml': `<mujoco><option gravity="${gravity}"/></mujoco>` });
    expectClose((await readAsset(path('m.xml'), { upAxis: 'y' })).asset.scene.gravity, [0, 0, -5]);
  });
});

describe('a prop', () => {
  it.each([
    [{}, 0, undefined],
    [{ fixBase: false }, 0, undefined],
    [{ collisionProps: {} }, 0, 'none'],
    [{ physicsMaterial: { restitution: 1 } }, 0, 'none'],
    [{ meshCollisionProps: { maxConvexHulls: 4 } }, 0, 'convexDecomposition'],
    [{ collisionType: 'Convex Hull' }, 0, 'convexHull'],
    [{ massProps: { mass: 1 } }, 1, 'convexDecomposition'],
    [{ overrides: [{ match: 'wedge_cm_y_up', massProps: { mass: 1 } }] }, 1, 'convexDecomposition'],
    [{ rigidProps: {}, meshCollisionProps: { meshApproximationName: 'sdf' } }, 1, 'sdf'],
    [{ fixBase: true }, 1, 'convexDecomposition'],
  ])('with %j has %i bodies and the collider %s', async (options, count, approximation) => {
    const { bodies, shapes, joints } = await changed(WEDGE, options);
    expect([bodies.length, joints.length]).toEqual([count, options.fixBase ? 1 : 0]);
    expect(shapes.map(({ visible, collider }) => [visible, collider?.approximation])).toEqual([[true, approximation]]);
  });

  it('has a cavity that is an object of its own', async () => {
    const { bodies, diagnostics } = await changed(BOX, { massProps: { density: 1000 } });
    expectClose([bodies[0].inertial.mass, bodies[0].inertial.centerOfMass[0]], [1.57, (-0.35 * 0.03) / 1.57], 6);
    expect(diagnostics).toEqual([]);
  });

  it('is warned of if it is open', async () => {
    const open = objFile(tetrahedron().replace('f -4/1 -2/1 -3/1\n', ''));
    const { bodies, diagnostics } = await changed(open, { massProps: { density: 6 } });
    expect(bodies[0].inertial.mass).toBeCloseTo(1, 6);
    expect(diagnostics).toMatchObject([{ code: 'mesh-open', severity: 'warning', file: open }]);
  });

  it('spreads its mass over its area if it is flat', async () => {
    const { bodies, diagnostics } = await changed(objFile(SQUARE), { massProps: { mass: 12 } });
    expectClose([...bodies[0].inertial.centerOfMass, ...bodies[0].inertial.inertia], [1, 0.5, 0, 1, 4, 5, 0, 0, 0]);
    expect(codes(diagnostics)).toEqual(['mesh-open']);
  });

  it('collides as one mesh if its sides are objects', async () => {
    let count = 0;
    const sides = objFile(tetrahedron().replaceAll('\nf ', () => `\no side${count++}\nf `));
    const { bodies, shapes, diagnostics } = await changed(sides, { massProps: { density: 6 } });
    expect([shapes.length, bodies[0].inertial.mass]).toEqual([1, expect.closeTo(1, 9)]);
    expect(codes(diagnostics)).toEqual(['mesh-repaired']);
  });
});

describe('the USD of a prop', () => {
  it('keeps a collider that is turned off', async () => {
    const options = { massProps: { mass: 1 }, collisionProps: { collisionEnabled: false }, singleFile: true };
    expect((await converted(WEDGE, options)).text).toContain('bool physics:collisionEnabled = ');
  });

  it.each([BOX, ARM])('has instances unless told otherwise (%#)', async (input) => {
    expect((await converted(input, {})).text).toContain('instanceable = true');
    expect((await converted(input, { makeInstanceable: false })).text).not.toContain('instanceable');
  });

  it.each([
    ['meshes.usda', './'],
    ['a/b/meshes.usda', '../../'],
  ])('finds its textures from the mesh layer %s', async (meshLayer, up) => {
    const source = folder({
      'part.obj': tetrahedron(1, 'mtllib part.mtl\nusemtl skin'),
      'part.mtl': 'newmtl skin\nmap_Kd skin.png\n',
      'skin.png': picture(),
    });
    const { files, text, path } = await converted(source('part.obj'), { meshLayer });
    expect(files).toEqual(['out.usda', meshLayer, expect.stringMatching(/^Textures/)]);
    expect(text).toContain(`@./${meshLayer}@`);
    expect(readFileSync(path(meshLayer), 'utf8')).toContain(`@${up}${files[2]}@`);
  });

  it.each(['../m.usd', 'a/../../m.usd', '..\\m.usd', 'C:m.usd', 'out.usda', 'part.obj', ''])(
    'refuses the mesh layer "%s"',
    async (meshLayer) => {
      const output = folder()('deep/out.usda');
      expect(codes(await errorsOf(convert(BOX, output, { meshLayer })))).toEqual(['invalid-option']);
    },
  );

  it('refuses an absolute mesh layer', async () => {
    const path = folder();
    expect(codes(await errorsOf(convert(BOX, path('out.usda'), { meshLayer: path('m.usd') })))).toEqual([
      'invalid-option',
    ]);
  });

  it('never replaces its input', async () => {
    const input = objFile(tetrahedron());
    expect(codes(await errorsOf(convert(input, input)))).toEqual(['output-is-input']);
    expect(readFileSync(input, 'utf8')).toBe(tetrahedron());
  });
});

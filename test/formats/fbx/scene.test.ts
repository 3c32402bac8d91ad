import { describe, expect, it } from 'vitest';
import { areas, binary, field, geometry, node, object, readScene, refusal, reports, scene, shown } from './build.js';

const [T, R, S] = ['Lcl Translation', 'Lcl Rotation', 'Lcl Scaling'];
const only = async (parts) => (await readScene(parts)).meshes.map(shown).join(' | ');

describe('FBX units and axes', () => {
  it('applies the unit, to translations too, and only reports the up axis', async () => {
    const file = await readScene({
      settings: { UnitScaleFactor: 2.54, UpAxis: 2 },
      nodes: [node(2, { [T]: [0, 0, 10] })],
    });
    expect(shown(file.meshes[0])).toBe('0,0,0.254 0.0254,0,0.254 0,0.0254,0.254');
    expect(file).toMatchObject({ upAxis: 'Z', inMetres: true, metresPerUnit: expect.closeTo(0.0254), diagnostics: [] });
  });

  it('takes centimetres and Y up when there are no settings', async () => {
    const file = await readScene({ settings: { UnitScaleFactor: [] } });
    expect([file.upAxis, shown(file.meshes[0])]).toEqual(['Y', '0,0,0 0.01,0,0 0,0.01,0']);
  });

  it('mirrors a left-handed file, and keeps its faces outward', async () => {
    const file = await readScene({ settings: { CoordAxisSign: -1 } });
    expect(shown(file.meshes[0])).toBe('0,0,0 0,1,0 -1,0,0');
    expect(reports(file)).toEqual([expect.stringMatching(/^info: .*right -X, up \+Y, front \+Z/)]);
  });

  it('warns of axes that repeat, and refuses a unit of zero', async () => {
    expect(reports(await readScene({ settings: { FrontAxis: 1 } }))).toEqual([
      expect.stringMatching(/^warning: the axes/),
    ]);
    expect((await refusal(binary(scene({ settings: { UnitScaleFactor: 0 } })))).message).toMatch(/unit is 0/);
  });
});

describe('FBX nodes', () => {
  it.each([
    [{ [T]: [1, 0, 0], [R]: [0, 0, 90], [S]: [2, 3, 1] }, '1,0,0 1,2,0 -2,0,0'],
    [{ [R]: [90, 0, 90] }, '0,0,0 0,1,0 0,0,1'],
    [{ [R]: [90, 0, 90], RotationOrder: 5, RotationActive: 1 }, '0,0,0 0,0,1 -1,0,0'],
    [{ [R]: [90, 0, 90], RotationOrder: 5, PreRotation: [0, 45, 0], RotationActive: 0 }, '0,0,0 0,1,0 0,0,1'],
    [{ [R]: [0, 0, 90], PreRotation: [90, 0, 0], RotationActive: 1 }, '0,0,0 0,0,1 -1,0,0'],
    [{ [R]: [0, 0, 90], PostRotation: [90, 0, 0], RotationActive: 1 }, '0,0,0 0,1,0 0,0,-1'],
    [{ [R]: [0, 0, 90], RotationPivot: [1, 0, 0], RotationOffset: [0, 0, 2] }, '1,-1,2 1,0,2 0,-1,2'],
    [{ [S]: [2, 2, 2], ScalingPivot: [1, 0, 0], ScalingOffset: [0, 0, 3] }, '-1,0,3 1,0,3 -1,2,3'],
    [{ [R]: [0, 0, 90], ScalingOffset: [1, 0, 0] }, '0,1,0 0,2,0 -1,1,0'],
    [
      { [S]: [2, 1, 1], GeometricTranslation: [1, 0, 0], GeometricRotation: [0, 0, 90], GeometricScaling: [3, 1, 1] },
      '2,0,0 2,3,0 0,0,0',
    ],
  ])('applies %j', async (properties, expected) => {
    expect(await only({ nodes: [node(2, properties)] })).toBe(expected);
  });

  it('takes what a node leaves out from the template', async () => {
    const templates = { Model: { [T]: [0, 0, 7], [S]: [5, 5, 5] } };
    expect(await only({ templates, nodes: [node(2, { [S]: [2, 2, 2] })] })).toBe('0,0,7 2,0,7 0,2,7');
  });

  it('does not hand a geometric transform down', async () => {
    const nodes = [node(2), node(3, { [T]: [0, 0, 1], GeometricTranslation: [0, 0, 5] })];
    expect(
      await only({
        nodes,
        links: [
          [2, 3],
          [1, 3],
        ],
      }),
    ).toBe('0,0,6 1,0,6 0,1,6 | 0,0,1 1,0,1 0,1,1');
  });

  it.each([
    [0, '2,0,0 2,2,0 1,0,0'],
    [1, '2,0,0 2,1,0 0,0,0'],
    [2, '2,0,0 2,1,0 1,0,0'],
  ])('inherits scale in way %i', async (InheritType, expected) => {
    const nodes = [node(2, { [T]: [1, 0, 0], [R]: [0, 0, 90], InheritType }), node(3, { [S]: [2, 1, 1] }, 'Null')];
    expect(await only({ nodes, links: [[2, 3]] })).toBe(expected);
  });

  it('places each instance, and keeps a mirrored one outward', async () => {
    const { meshes } = await readScene({ nodes: [node(2), node(3, { [S]: [1, 1, -1] })], links: [[1, 3]] });
    expect(meshes.map((mesh) => [mesh.name, ...areas(mesh)])).toEqual([
      ['node2', 0.5],
      ['node3', -0.5],
    ]);
  });

  it('leaves out what a hidden parent hides', async () => {
    const file = await readScene({ nodes: [node(2), node(3, { Visibility: 0 }, 'Null')], links: [[2, 3]] });
    expect([file.meshes, reports(file)]).toEqual([[], ['warning: hidden meshes were dropped']]);
  });

  it('keeps the first level of detail', async () => {
    const file = await readScene({
      nodes: [node(2), node(3), node(4, {}, 'LodGroup')],
      links: [
        [1, 3],
        [3, 4],
        [2, 4],
      ],
    });
    expect(file.meshes.map(({ name }) => name)).toEqual(['node3']);
    expect(reports(file)).toEqual(['info: lower levels of detail were dropped']);
  });

  it('refuses a cycle, and a scale that overflows', async () => {
    const cycle = scene({
      nodes: [node(2), node(3)],
      links: [
        [2, 3],
        [3, 2],
      ],
    });
    expect((await refusal(binary(cycle))).message).toMatch(/cycle: node2 → node3 → node2/);
    const huge = scene({
      settings: { UnitScaleFactor: 1e18 },
      shape: geometry({ vertices: [0, 0, 0, 1e18, 0, 0, 0, 1, 0] }),
      nodes: [node(2, { [S]: [1e18, 1, 1] })],
    });
    expect((await refusal(binary(huge))).message).toMatch(/"node2" gives positions that are not finite/);
  });

  it.each([
    [object('AnimationCurve', 9, '', ''), 'warning: animations'],
    [object('Deformer', 9, '', 'Skin'), 'warning: skins'],
    [object('Deformer', 9, '', 'BlendShape'), 'warning: blend shapes and vertex caches'],
    [object('Geometry', 9, '', 'NurbsSurface'), 'warning: NURBS, patches and curves'],
    [object('Geometry', 9, '', 'Line'), 'warning: NURBS, patches and curves'],
    [geometry({ id: 9 }), 'warning: geometries that no node places'],
    [node(9, {}, 'Camera'), 'info: cameras and lights'],
  ])('keeps the mesh and reports what it drops (%#)', async (extra, report) => {
    const file = await readScene({ objects: [extra] });
    expect([file.meshes.length, ...reports(file)]).toEqual([1, `${report} were dropped`]);
  });

  it('reports a subdivision that was not applied', async () => {
    const file = await readScene({ shape: geometry({ layers: [field('Smoothness', 2)] }) });
    expect(reports(file)).toEqual(['warning: subdivision levels were dropped']);
  });
});

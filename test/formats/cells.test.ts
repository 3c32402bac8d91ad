// Gmsh wrote the .msh files of fixtures/soft and two of the .vtk files, and meshio those of version 5.1.
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { boundsOf } from '../../src/geometry/bounds.js';
import { openEdges } from '../../src/geometry/solid/edges.js';
import { convert, diff } from '../../src/index.js';
import { softMass, surfaceTriangles } from '../../src/model/soft-geometry.js';
import { invertedElements } from '../../src/model/soft-quality.js';
import { discover } from '../../src/pipeline/build/discover.js';
import { errorsOf, expectClose, folder } from '../helpers.js';
import { changed, msh } from '../soft-helpers.js';

const bar = (kind) => `fixtures/soft/bar_${kind}`;
const BARS = readdirSync('fixtures/soft').filter((name) => /^bar_/.test(name));
const TET = [
  [0, 0, 0],
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const ONE = msh(TET, [[0, 1, 2, 3]]);
const VTK = '# vtk DataFile Version 3.0\n\nASCII\nDATASET';
const pointsOf = (points) => `POINTS ${points.length} float\n${points.flat().join(' ')}`;
const vtk = (points, cells, types, rest = '') =>
  `${VTK} UNSTRUCTURED_GRID\n${pointsOf(points)}\nCELLS ${cells.length} ${cells.flat().length + cells.length}
${cells.map((cell) => [cell.length, ...cell].join(' ')).join('\n')}\nCELL_TYPES ${types.length}\n${types.join('\n')}\n${rest}`;

describe.each(BARS)('%s', (name) => {
  it('is the bar, with its groups and its pinned end', async () => {
    const { soft, asset } = await changed(`fixtures/soft/${name}`, { unit: 'cm', upAxis: 'y' });
    expectClose(Object.values(boundsOf(soft.nodes)).flat(), [0, -0.0004, 0, 0.003, 0, 0.0005], 9);
    expect([asset.softBodies.length, softMass(soft) * 1e6]).toEqual([1, expect.closeTo(0.6, 6)]);
    const isInTip = (tet) => soft.elements.slice(4 * tet, 4 * tet + 4).some((node) => soft.nodes[3 * node] > 0.002);
    expect([...soft.muscles.groups]).toEqual(Array.from({ length: 12 }, (_, tet) => Number(isInTip(tet))));
    expect([...soft.pinned].map((node) => soft.nodes[3 * node])).toEqual(name.endsWith('msh') ? [0, 0, 0, 0] : []);
  });

  it('is refused when it is cut short', async () => {
    const whole = readFileSync(`fixtures/soft/${name}`);
    const [error] = await errorsOf(changed({ [name]: whole.subarray(0, whole.length * 0.3) }));
    expect([error.code, error.line === null]).toEqual(['mesh-invalid', name.includes('binary')]);
  });
});

it.each([
  ['a BOM and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  [
    'CR, tabs and no last line end',
    (text) =>
      text
        .trim()
        .replaceAll('\n', '\r')
        .replace(/(?<=\d) (?=\d)/g, '\t'),
  ],
])('reads text with %s', async (_, save) => {
  for (const kind of ['v41_ascii.msh', 'v51_ascii.vtk']) {
    const path = folder({ [kind.toUpperCase()]: save(readFileSync(bar(kind), 'utf8')) })(kind.toUpperCase());
    expect((await diff(bar(kind), path)).differences).toEqual([]);
  }
});

it('mends inverted, flat and repeated tetrahedra, and drops unused nodes', async () => {
  const cells = [
    [1, 2, 3, 4],
    [1, 2, 3, 5],
    [2, 1, 4, 3],
    [1, 2, 3, 6],
  ];
  const { soft, said } = await changed({ 'a.msh': msh([[9, 9, 9], ...TET, [0, 0, -1], [1, 1, 0]], cells) });
  expect([[...soft.nodes], invertedElements(soft), softMass(soft)]).toEqual([
    [...TET.flat(), 0, 0, -1],
    [],
    expect.closeTo(1000 / 3),
  ]);
  expect(said('mesh-repaired')).toEqual(
    [/^info.*again.*: 1/, /^warning.*dropped: 1/, /^warning.*swapped: 1 of 2/].map((text) =>
      expect.stringMatching(text),
    ),
  );
});

it('makes cloth of triangles that are no part of a solid', async () => {
  const sheet = [
    [0, 0, 2],
    [1, 0, 2],
    [1, 1, 2],
    [0, 1, 2],
  ];
  const { asset } = await changed({
    'a.msh': msh(
      [...TET, ...sheet],
      [
        [0, 1, 2],
        [0, 1, 2, 3],
        [4, 5, 6],
        [4, 7, 6],
      ],
    ),
  });
  expect(asset.softBodies.map(({ name, type }) => `${name} ${type}`)).toEqual(['a volume', 'a_sheet surface']);
  expect([...asset.softBodies[1].elements]).toEqual([0, 1, 2, 0, 2, 3]);
});

it('cuts hexahedra, voxels, prisms and pyramids so that their faces match', async () => {
  // Three cubes along X, numbered out of order, with a pyramid on the last.
  const shuffled = (node) => (node * 7) % 17;
  const points = [];
  for (let node = 0; node < 17; node++)
    points[shuffled(node)] = node < 16 ? [node >> 2, node & 1, (node >> 1) & 1] : [4, 0.5, 0.5];
  const cells = [
    [0, 1, 3, 2, 4, 5, 7, 6],
    [4, 5, 6, 7, 8, 9, 10, 11],
    [8, 9, 12, 10, 11, 14],
    [9, 13, 12, 11, 15, 14],
    [12, 13, 15, 14, 16],
  ];
  const { soft } = await changed({
    'a.vtk': vtk(
      points,
      cells.map((cell) => cell.map(shuffled)),
      [12, 11, 13, 13, 14],
    ),
  });
  expect([softMass(soft), invertedElements(soft), surfaceTriangles(soft).length / 3]).toEqual([
    expect.closeTo(10_000 / 3),
    [],
    30,
  ]);
});

it('reads the strips and polygons of POLYDATA, its pins and muscles, and names other data', async () => {
  const points = [0, 1, 2, 3].flatMap((x) => [
    [x, 0, 0],
    [x, 1, 0],
  ]);
  const text = `${VTK} POLYDATA\nFIELD FieldData 1\nTIME 1 1 double\n0\n${pointsOf(points)}\nMETADATA\nINFORMATION 0\n
POLYGONS 1 5\n4 4 5 7 6\nTRIANGLE_STRIPS 1 7\n6 0 1 2 3 4 5
POINT_DATA 8\nSCALARS heat float\nLOOKUP_TABLE default\n${'nan '.repeat(8)}\nSCALARS pinned int 1\nLOOKUP_TABLE default\n1 1 0 0 0 0 0 0
CELL_DATA 2\nVECTORS muscle_direction float\n0 2 0 0 0 0\nFIELD FieldData 1\nmuscle_group 1 2 int\n4 0\n`;
  const { soft, said } = await changed({ 'a.vtk': text });
  expect([softMass(soft), [...soft.pinned], [...soft.muscles.groups]]).toEqual([
    expect.closeTo(3),
    [0, 1],
    [4, 4, 0, 0, 0, 0],
  ]);
  expect([...soft.muscles.directions.slice(3, 9)]).toEqual([0, 1, 0, 0, 0, 0]);
  expect([openEdges({ positions: soft.nodes, indices: soft.elements }).length, said('mesh-repaired').length]).toEqual([
    8, 1,
  ]);
  expect(said('mesh-feature-dropped')).toEqual([expect.stringMatching(/"TIME", the data "heat"$/)]);
});

it.each([
  ['a.msh', ONE.replace('2.2', '4'), 'unsupported-format', 2],
  ['a.msh', readFileSync('fixtures/mjcf/assets/step.msh'), 'unsupported-format', null],
  ['a.msh', 'version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n', 'lfs-pointer', null],
  ['a.msh', ONE.replace('2 1 0 0', '2 1,5 0 0'), 'mesh-invalid', 7],
  ['a.msh', ONE.replace('2 1 0 0', '1 1 0 0'), 'mesh-invalid', 7],
  ['a.msh', ONE.replace('$Nodes\n4', '$Nodes\n4000000000'), 'mesh-invalid', 10],
  ['a.msh', ONE.replace('$Nodes\n4', '$Nodes\n3'), 'mesh-invalid', 9],
  ['a.msh', msh(TET, [[0, 1, 2, 7]]), 'mesh-invalid', 13],
  ['a.msh', ONE.replace('1 4 0', '1 140 0'), 'unsupported-feature', 13],
  ['a.msh', msh(TET, []), 'mesh-empty', null],
  ['a.vtk', '<VTKFile/>', 'unsupported-format', null],
  ['a.vtk', `${VTK} STRUCTURED_POINTS`, 'unsupported-feature', 4],
  ['a.vtk', `${VTK} POLYDATA\nPOINTS 4000000000 float\n0 0 0`, 'mesh-invalid', 6],
  ['a.vtk', vtk(TET, [[0, 1, 2, 4]], [10]), 'mesh-invalid', null],
  ['a.vtk', vtk(TET, [[0, 1, 2]], [10]), 'mesh-invalid', null],
  ['a.vtk', vtk(TET, [[0, 1, 2, 3]], [42]), 'unsupported-feature', null],
])('refuses bad file %# with its line', async (name, content, code, line) => {
  expect(await errorsOf(changed({ [name]: content }))).toMatchObject([{ code, line, hint: expect.any(String) }]);
});

it('writes .msh that holds pins and muscles, where the body stands', async () => {
  const deformable = { muscles: [{ group: 1, direction: [0, 1, 0] }] };
  const options = { deformable, rotation: [0, 0, 1, 0], translation: [0.3, 0, 0], verify: true };
  const { soft } = await changed((await convert(bar('v22_binary.msh'), folder()('b.msh'), options)).output);
  expectClose(
    [...soft.pinned].map((node) => soft.nodes[3 * node]),
    [0.3, 0.3, 0.3, 0.3],
    6,
  );
  expectClose(soft.muscles.directions.slice(-3), [0, 1, 0]);
});

it("finds Gmsh's files in a folder, but not MuJoCo's", async () => {
  const files = [bar('v22_binary.msh'), bar('ascii.vtk'), 'fixtures/mjcf/assets/step.msh'];
  expect((await discover(files)).assets).toEqual(files.slice(0, 2));
});

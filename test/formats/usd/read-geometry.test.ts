import { describe, expect, it } from 'vitest';
import { convert } from '../../../src/index.js';
import { codes, errorsOf, expectClose, folder, picture } from '../../helpers.js';
import { at, body, joint, layer, prim, readStage } from './read-helpers.js';

const STRIP = `point3f[] points = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (2, 0, 0), (2, 1, 0)]
int[] faceVertexCounts = [4, 4]
int[] faceVertexIndices = [0, 1, 2, 3, 1, 4, 5, 2]
uniform token subdivisionScheme = "none"`;
const strip = (name, ...rest) => prim('Mesh', name, '', STRIP, ...rest);
const meshOf = async (...rest) => (await readStage([strip('m', ...rest)])).asset.shapes[0].geometry.mesh;

/** The position and the value of an attribute at each corner. */
const corners = (mesh, name, width) =>
  Array.from(mesh.indices, (vertex, corner) => {
    const index = mesh[name].indices?.[corner] ?? vertex;
    return [
      [...mesh.positions.slice(vertex * 3, vertex * 3 + 2)],
      [...mesh[name].values.slice(index * width, (index + 1) * width)],
    ];
  });

/** Seen from above. */
function area({ positions: p, indices }) {
  let sum = 0;
  for (let first = 0; first < indices.length; first += 3) {
    const [a, b, c] = [...indices.slice(first, first + 3)].map((vertex) => vertex * 3);
    sum += ((p[b] - p[a]) * (p[c + 1] - p[a + 1]) - (p[b + 1] - p[a + 1]) * (p[c] - p[a])) / 2;
  }
  return sum;
}

const material = (name, ...shaders) =>
  prim('Material', name, '', `token outputs:surface.connect = </${name}/surface.outputs:surface>`, ...shaders);
const shader = (name, id, ...inputs) => prim('Shader', name, '', `uniform token info:id = "${id}"`, ...inputs);
const plain = (name, color) =>
  material(name, shader('surface', 'UsdPreviewSurface', `color3f inputs:diffuseColor = (${color})`));

describe('a mesh', () => {
  it.each([
    ['', 2],
    ['uniform token orientation = "leftHanded"', -2],
    ['int[] holeIndices = [0]', 1],
  ])('with "%s" has the signed area %d', async (line, expected) => expect(area(await meshOf(line))).toBe(expected));

  it.each([
    ['vertex', '[(0, 0), (1, 0), (1, 1), (0, 1), (2, 0), (2, 1)]', ''],
    ['varying', '[(2, 1), (2, 0), (0, 1), (1, 1), (1, 0), (0, 0)]', '[5, 4, 3, 2, 1, 0]'],
    ['faceVarying', '[(0, 0), (1, 0), (1, 1), (0, 1), (1, 0), (2, 0), (2, 1), (1, 1)]', ''],
    ['faceVarying', '[(2, 1), (2, 0), (0, 1), (1, 1), (1, 0), (0, 0)]', '[5, 4, 3, 2, 4, 1, 0, 3]'],
  ])('puts %s UVs on their corners, though it is left-handed (%#)', async (interpolation, values, indices) => {
    const uvs = `texCoord2f[] primvars:map1 = ${values} (interpolation = "${interpolation}")`;
    const mesh = await meshOf(
      uvs,
      indices && `int[] primvars:map1:indices = ${indices}`,
      'token orientation = "leftHanded"',
    );
    expect(corners(mesh, 'uvs', 2).map(([, uv]) => uv)).toEqual(corners(mesh, 'uvs', 2).map(([point]) => point));
  });

  it('keeps each face its uniform colour when subsets reorder the faces', async () => {
    const colors = 'color3f[] primvars:displayColor = [(1, 0, 0), (0, 0, 1)] (interpolation = "uniform")';
    const subset = prim('GeomSubset', 'right', '', 'int[] indices = [1]', 'rel material:binding = </gold>');
    const { asset } = await readStage([plain('gold', '1, 1, 0'), strip('m', colors, subset)]);
    const { mesh } = asset.shapes[0].geometry;
    expect(mesh.parts).toMatchObject([{ firstTriangle: 0, triangleCount: 2, material: { name: 'gold' } }]);
    expect(
      corners(mesh, 'colors', 3)
        .map(([, [, , blue]]) => blue)
        .join(''),
    ).toBe('111111000000');
  });

  it('inherits a constant display colour', async () => {
    const { asset } = await readStage([
      prim('Xform', 'x', '', 'color3f[] primvars:displayColor = [(0.1, 0.2, 0.3)]', strip('m')),
    ]);
    expect(asset.shapes[0].geometry.mesh.parts[0].material.color).toEqual([0.1, 0.2, 0.3]);
  });

  it('is one object wherever its content is the same', async () => {
    const { asset } = await readStage([strip('a'), strip('b', at(1, 2, 3)), strip('c', 'int[] holeIndices = [0]')]);
    const [a, b, c] = asset.shapes.map(({ geometry }) => geometry.mesh);
    expect([a === b, a === c]).toEqual([true, false]);
  });

  it('loses normals that do not fit, with a warning', async () => {
    const { asset, diagnostics } = await readStage([strip('m', 'normal3f[] normals = [(0, 0, 1), (0, 0, 1)]')]);
    expect([asset.shapes[0].geometry.mesh.normals, codes(diagnostics)]).toEqual([undefined, ['mesh-repaired']]);
  });

  it.each([
    ['[0, 1, 2, 3,', '[0, 1, 9, 3,', /names point 9, and has 6/],
    ['[4, 4]', '[4, 5]', /8 faceVertexIndices/],
    ['(2, 1, 0)', '(2, nan, 0)', /not finite/],
  ])('is refused with %s as %s', async (from, to, message) => {
    const errors = await errorsOf(readStage([strip('m').replace(from, to)]));
    expect(errors).toMatchObject([{ code: 'mesh-invalid', line: 6, message: expect.stringMatching(message) }]);
  });
});

describe('a material', () => {
  const textured = material(
    'wood',
    'asset inputs:image = @wood.png@',
    shader(
      'surface',
      'UsdPreviewSurface',
      'color3f inputs:diffuseColor.connect = </wood/map.outputs:rgb>',
      'float inputs:roughness.connect = </wood/map.outputs:g>',
    ),
    shader(
      'map',
      'UsdUVTexture',
      'asset inputs:file.connect = </wood.inputs:image>',
      'token inputs:wrapS = "clamp"',
      'float4 inputs:scale = (1, 0.5, 1, 1)',
      'float2 inputs:st.connect = </wood/turn.outputs:result>',
    ),
    shader(
      'turn',
      'UsdTransform2d',
      'float inputs:rotation = 90',
      'float2 inputs:in.connect = </wood/uvs.outputs:result>',
    ),
    shader('uvs', 'UsdPrimvarReader_float2', 'string inputs:varname = "second"'),
  );
  const bound = [
    textured,
    strip(
      'm',
      'rel material:binding = </wood>',
      'float2[] primvars:st = [(0, 0)]',
      'float2[] primvars:second = [(3, 4)]',
    ),
  ];

  it('has the textures, factors and UVs that its network names', async () => {
    const { mesh } = (await readStage(bound, { files: { 'wood.png': picture() } })).asset.shapes[0].geometry;
    const texture = { image: { name: 'wood' }, wrap: ['clamp', 'repeat'], transform: { rotation: Math.PI / 2 } };
    const textures = { color: texture, roughness: { ...texture, channel: 'g' } };
    expect(mesh.parts[0].material).toMatchObject({ color: [1, 0.5, 1], roughness: 0.5, textures });
    expect([...mesh.uvs.values.slice(0, 2)]).toEqual([3, 4]);
  });

  it('needs its texture, unless that may be missing', async () => {
    expect(codes(await errorsOf(readStage(bound)))).toEqual(['texture-missing']);
    expect(codes((await readStage(bound, { allowMissing: true })).diagnostics)).toEqual(['texture-missing']);
  });

  it("takes OmniPBR's constants, and needs no MDL file", async () => {
    const omni = prim(
      'Shader',
      'surface',
      '',
      'uniform asset info:mdl:sourceAsset = @OmniPBR.mdl@',
      'color3f inputs:diffuse_color_constant = (1, 0.5, 0)',
      'color3f inputs:diffuse_tint = (0.5, 1, 1)',
      'float inputs:metallic_constant = 1',
    );
    const look = material('m', omni).replace('outputs:surface.', 'outputs:mdl:surface.');
    const { asset } = await readStage([look, prim('Cube', 'c', '', 'rel material:binding = </m>')]);
    expect(asset.shapes[0].material).toEqual({ name: 'm', color: [0.5, 0.5, 0], opacity: 1, metallic: 1 });
  });

  it('is converted anew when its texture or a layer changes', async () => {
    const top = layer([], 'subLayers = [@parts.usda@]\nmetersPerUnit = 1\nupAxis = "Z"');
    const path = folder({ 'top.usda': top, 'parts.usda': layer(bound), 'wood.png': picture() });
    const isCached = async () => (await convert(path('top.usda'), path('out/top.usda'))).cached;
    expect([await isCached(), await isCached()]).toEqual([false, true]);
    path.write('wood.png', picture('darker'));
    expect(await isCached()).toBe(false);
    path.write('parts.usda', layer([strip('m')]));
    expect(await isCached()).toBe(false);
  });
});

describe('a stage', () => {
  const scene = [
    prim('Xform', 'cell', '', at(0, 0, 5), body('a'), body('b'), joint('Revolute', 'j', 'cell/a', 'cell/b')),
    body('c'),
  ];

  it('is in centimetres with Y up unless it says otherwise', async () => {
    const { asset, diagnostics } = await readStage([prim('Sphere', 's', '', at(0, 300, 0))], { metadata: '' });
    expect([asset.isProp, asset.shapes[0].geometry.radius]).toEqual([true, 0.01]);
    expectClose(asset.shapes[0].pose.position, [0, 0, 3]);
    expect(codes(diagnostics)).toEqual(['convention-assumed', 'convention-assumed']);
  });

  it.each([[prim('Sphere', 's', '', at(3, 0, 0))], [body('s', at(3, 0, 0))]])(
    'is turned once by upAxis (%#)',
    async (text) => {
      const { asset } = await readStage([text], { metadata: 'metersPerUnit = 1\nupAxis = "Y"', upAxis: 'x' });
      expectClose((asset.bodies[0] ?? asset.shapes[0]).pose.position, [0, 0, 3]);
    },
  );

  it('is read from rootPath down, in place', async () => {
    const { asset } = await readStage(scene, { rootPath: '/cell' });
    expect([asset.name, ...asset.bodies.map(({ name, pose }) => [name, pose.position[2]])]).toEqual([
      'cell',
      ['a', 5],
      ['b', 5],
    ]);
  });

  it('loses ignored prims and their joints', async () => {
    const { asset, diagnostics } = await readStage(scene, { ignorePaths: ['.*/b'] });
    expect([asset.bodies.map(({ name }) => name), asset.joints]).toEqual([['a', 'c'], []]);
    expect(codes(diagnostics).filter((code) => code === 'left-out')).toHaveLength(2);
  });

  it.each([
    [{ rootPath: '/cel' }, 'invalid-option'],
    [{ ignorePaths: ['/d'] }, 'unmatched-pattern'],
    [{ variants: { size: 'big' } }, 'invalid-option'],
  ])('refuses %j', async (options, code) => expect(codes(await errorsOf(readStage(scene, options)))).toEqual([code]));

  it('takes the variant that is asked for', async () => {
    const ball = `def Sphere "s" (\nvariantSets = "size"\nvariants = { string size = "small" }\n) {
variantSet "size" = {\n"small" {\ndouble radius = 1\n}\n"big" {\ndouble radius = 7\n}\n}\n}`;
    expect((await readStage([ball], { variants: { size: 'big' } })).asset.shapes[0].geometry.radius).toBe(7);
  });

  it('tells bodies of one name apart', async () => {
    const { asset } = await readStage(
      ['left', 'right'].map((side) => prim('Xform', side, '', prim('Xform', 'arm', '', body('base')))),
    );
    expect(asset.bodies.map(({ name }) => name)).toEqual(['left_base', 'right_base']);
  });

  it('names what it leaves out', async () => {
    const { warnings } = await readStage([
      prim('BasisCurves', 'hair'),
      prim('Sphere', 'pulse', '', 'double radius.timeSamples = { 0: 1, 1: 2 }'),
      body('thrown', 'vector3f physics:velocity = (1, 0, 0)', 'vector3f physics:angularVelocity = (0, 0, 0)'),
    ]);
    expect(warnings).toEqual([
      'BasisCurves </hair> was left out',
      'the animation of </pulse> was left out',
      'physics:velocity of </thrown> was left out',
    ]);
  });

  it('gives cameras their angle of view, and lights their cone', async () => {
    const { asset } = await readStage([
      prim('Camera', 'eye', '', 'float focalLength = 10', 'float verticalAperture = 20'),
      prim('SphereLight', 'lamp', 'ShapingAPI', 'float inputs:shaping:cone:angle = 30'),
    ]);
    expectClose([asset.cameras[0].verticalField, asset.lights[0].coneAngle], [Math.PI / 2, Math.PI / 6], 6);
  });

  it('refuses a point instancer that holds itself', async () => {
    const instancer = prim('PointInstancer', 'p', '', 'rel prototypes = </p>', 'int[] protoIndices = [0]');
    expect(await errorsOf(readStage([instancer]))).toMatchObject([
      { message: expect.stringContaining('holds the instancer') },
    ]);
  });
});

// Writes the sample layers of test_usd_codec.py, as text and as crate, into the folder given as the argument.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeUsdc } from '../../src/usd/crate/write.js';
import type { Attribute, Dictionary, Layer, Prim, Property, TypeName, Value } from '../../src/usd/layer.js';
import { writeUsda } from '../../src/usd/text/write.js';
import { VALUE_TYPES } from '../../src/usd/value-types.js';

const range = <T>(length: number, item: (i: number) => T) => Array.from({ length }, (_, i) => item(i));
const scramble = (i: number) => Math.imul(i * i + 1, 2654435761) >>> 0;

function prim(name: string, rest: Partial<Prim> = {}): Prim {
  return { specifier: 'def', typeName: '', name, metadata: {}, properties: [], children: [], ...rest };
}

function attribute(name: string, typeName: TypeName, value?: Value, rest: Partial<Attribute> = {}): Attribute {
  return { kind: 'attribute', name, typeName, value, ...rest };
}

const layer = (...prims: Prim[]): Layer => ({ metadata: {}, prims });
const values = (...properties: Property[]) => layer(prim('Values', { properties }));

/** Those of converted assets. test_usd_readers.py has the writers copy the rest. */
const COMPONENTS = ['bool', 'int', 'uint', 'float', 'double', 'string', 'token', 'asset'];

function types() {
  const prims = Object.values(VALUE_TYPES)
    .filter(({ isArray, component }) => !isArray && COMPONENTS.includes(component))
    .map(({ name, component, width }) => {
      const item = (i: number, small: boolean) => {
        if (component === 'bool') return i % 3 === (small ? 1 : 0);
        if (component === 'uint') return small ? i : 4_000_000_000 + i;
        if (component === 'int') return small ? i - 2 : 1000 * i - 70_000;
        if (component === 'float' || component === 'double') return small ? i - 2 : (i + 1) / 10;
        return small ? '' : `item ${i}`;
      };
      const list = (count: number, small = false) => range(count * width, (i) => item(i, small)) as Value;
      const one = (small: boolean) => (width === 1 ? item(0, small) : list(1, small));
      const arrayType = `${name}[]` as TypeName;
      const properties = [
        attribute('declared', name),
        attribute('small', name, one(true)),
        attribute('large', name, one(false)),
        ...[0, 1, 15, 16, 300].map((count) => attribute(`array${count}`, arrayType, list(count))),
      ];
      return prim(name, { properties });
    });
  return layer(...prims);
}

function numbers() {
  const diagonal = (...entries: number[]) => range(16, (i) => (i % 5 === 0 ? entries[i / 5] : 0));
  const special = [Infinity, -Infinity, NaN, -0, 0.1, 1e-6, 1e-7, 1e14, 1e15, 1e21, 1e39, 1e-46];
  const extremes = [-(2 ** 31), 2 ** 31 - 1, 0, 127, -1, 127, -2, 32765, -3, 32765, -4];
  const padded = Uint32Array.from(range(104, (i) => i * i));
  return values(
    ...special.flatMap((value, i) => [
      attribute(`float${i}`, 'float', value),
      attribute(`double${i}`, 'double', value),
    ]),
    attribute('specialFloats', 'float[]', special),
    attribute(
      'specialTable',
      'double[]',
      range(120, (i) => special[i % special.length]),
    ),
    attribute(
      'floatTable',
      'float[]',
      range(500, (i) => (scramble(i) % 7) / 10),
    ),
    attribute(
      'wholeFloats',
      'float[]',
      range(500, (i) => i - 250),
    ),
    attribute(
      'wholeDoubles',
      'double[]',
      range(110, (i) => extremes[i % extremes.length]),
    ),
    attribute(
      'beyondInt',
      'double[]',
      range(100, (i) => 2 ** 31 - 99 + i),
    ),
    attribute('widened', 'double[]', Float32Array.of(0.1)),
    attribute('rounded', 'int[]', [0.9999, -1.2, 2.6]),
    attribute('intMin', 'int', -(2 ** 31)),
    attribute('byteLimits', 'int2', [-128, 127]),
    attribute('beyondByte', 'float2', [-129, 128]),
    attribute('diagonal', 'matrix4d', diagonal(1, -2, 127, -128)),
    attribute('scaling', 'matrix4d', diagonal(1, 0.5, 1, 1)),
    attribute('shortExtremes', 'int[]', extremes),
    ...range(4, (extra) =>
      attribute(
        `extremes${extra}`,
        'int[]',
        range(1100 + extra, (i) => extremes[i % extremes.length]),
      ),
    ),
    attribute('noise', 'int[]', Int32Array.from(range(50_000, scramble))),
    attribute('unsignedSteps', 'uint[]', Uint32Array.from(range(1000, (i) => (i % 2 ? 2 ** 32 - i : i)))),
    attribute('unsignedAsInt', 'int[]', padded.subarray(3, 103)),
    attribute('signedAsUint', 'uint[]', new Int32Array(padded).subarray(3, 103)),
    ...range(3, (k) =>
      attribute(
        `nearlyEqual${k}`,
        'float3[]',
        range(30_000, (i) => (i === 12_346 ? k : 0.5)),
      ),
    ),
  );
}

function decimals() {
  const powersOfTwo = range(254 * 3, (i) => ((Math.floor(i / 3) + 1) << 23) + (i % 3) - 1);
  const bits = [...range(100_000, (i) => scramble(i) % 0x7f800000), ...powersOfTwo, ...range(100, (i) => i)];
  return values(
    attribute('floats', 'float[]', new Float32Array(Uint32Array.from(bits).buffer)),
    attribute(
      'doubles',
      'double[]',
      range(2000, (i) => Number(`${scramble(i)}.${i}e${(i % 600) - 320}`)),
    ),
  );
}

function strings() {
  const texts = [
    '',
    'a"b',
    "a'b",
    `"'`,
    'a\nb"',
    `"""\n'''`,
    '\r\n\t\\',
    '\x01b\x1f\x7f',
    'é\x85日本🤖',
    'a\\',
    '#@<>',
  ];
  const assets = ['', './a b.png', 'a@2x.png', '@', 'a@@', 'a@@@b', '@@@@', 'a\\@@@b', 'C:\\é\\', '"'];
  return layer(
    prim('Values', {
      metadata: { customData: new Map(texts.slice(1).map((text) => [text, { typeName: 'string', value: text }])) },
      properties: [
        attribute('strings', 'string[]', texts),
        attribute('tokens', 'token[]', texts),
        attribute('assets', 'asset[]', assets),
        attribute('long', 'string', 'é'.repeat(100_000)),
        ...texts.map((text, i) => attribute(`string${i}`, 'string', text)),
        ...assets.map((path, i) => attribute(`asset${i}`, 'asset', path)),
      ],
    }),
    prim('关节'),
  );
}

function structure(): Layer {
  const nested: Dictionary = new Map([
    ['z', { typeName: 'double3', value: [0.1, 2, 3] }],
    ['empty', { typeName: 'dictionary', value: new Map() }],
  ]);
  const data: Dictionary = new Map([
    ['nested', { typeName: 'dictionary', value: nested }],
    ['two words', { typeName: 'bool', value: true }],
    ['Names', { typeName: 'string[]', value: ['a', 'b'] }],
  ]);
  const robot = prim('Robot', {
    typeName: 'Xform',
    metadata: {
      kind: 'component',
      displayName: 'my robot',
      documentation: 'two\nlines',
      instanceable: false,
      apiSchemas: { prepend: ['A', 'B:x'], append: ['C'], delete: ['D'] },
      references: {
        prepend: [
          { assetPath: './a.usd', primPath: '/A/B' },
          { assetPath: './b@2.usd', primPath: '' },
        ],
        append: [{ assetPath: '', primPath: '/Base' }],
        delete: [{ assetPath: '', primPath: '' }],
      },
      assetInfo: new Map([['identifier', { typeName: 'asset', value: './robot.usd' }]]),
      customData: data,
    },
    properties: [
      attribute('primvars:st', 'texCoord2f[]', [0, 1], {
        metadata: { interpolation: 'faceVarying', elementSize: 2, colorSpace: 'raw' },
      }),
      attribute('mode', 'token', 'on', { uniform: true, custom: true }),
      attribute('linked', 'float', undefined, { connections: { explicit: ['/Robot/mode.outputs:r'] } }),
      attribute('both', 'float', 1, { connections: { prepend: ['/X.a', '/X.b'], delete: ['/Robot.mode'] } }),
      attribute('cut', 'float', undefined, { custom: true, uniform: true, connections: { explicit: [] } }),
      { kind: 'relationship', name: 'rel10', targets: { explicit: ['/Base', '/Missing/Prim.x'] }, custom: true },
      { kind: 'relationship', name: 'rel2', targets: { append: ['/Base'], delete: ['/Robot/mode'] }, custom: true },
      { kind: 'relationship', name: 'Rel3', targets: { explicit: [] } },
      { kind: 'relationship', name: 'rel_a', targets: { prepend: [] } },
      { kind: 'relationship', name: 'rel:a', targets: { prepend: ['/Robot'] } },
    ],
    children: [
      prim('mode', { specifier: 'over', metadata: { apiSchemas: { explicit: ['E'] }, references: { explicit: [] } } }),
      prim('Bare', { metadata: { apiSchemas: {}, instanceable: true } }),
    ],
  });
  return {
    metadata: {
      defaultPrim: 'Robot',
      upAxis: 'Z',
      metersPerUnit: 0.01,
      kilogramsPerUnit: 1,
      documentation: 'A sample',
      customLayerData: nested,
    },
    prims: [robot, prim('Base', { specifier: 'class' })],
  };
}

function wide() {
  const link = (i: number) =>
    prim(`link${i}`, {
      typeName: 'Xform',
      metadata: { apiSchemas: { prepend: ['PhysicsMassAPI'] } },
      properties: [
        attribute('physics:mass', 'float', i / 8),
        attribute('xformOp:translate', 'double3', [i / 10, 0, i % 7]),
        attribute('xformOpOrder', 'token[]', ['xformOp:translate'], { uniform: true }),
        { kind: 'relationship', name: 'next', targets: { explicit: [`/Root/link${(i + 1) % 5000}`] } },
      ],
      children: i % 3 ? [] : [prim('shape')],
    });
  return layer(prim('Root', { children: range(5000, link) }));
}

function deep() {
  let children: Prim[] = [];
  for (let depth = 2000; depth > 0; depth--) {
    children = [prim('a', { properties: [attribute('depth', 'int', depth)], children }), prim('b')];
  }
  return layer(...children);
}

function meshes() {
  const grid = (name: string, side: number) => {
    const corner = (i: number) => {
      const cell = Math.floor(i / 6);
      return cell + Math.floor(cell / (side - 1)) + [0, 1, side, 1, side + 1, side][i % 6];
    };
    const point = (i: number) => [(i % side) / 10, Math.floor(i / side) / 10, scramble(i) / 2 ** 32];
    const triangles = 2 * (side - 1) ** 2;
    const properties = [
      attribute('points', 'point3f[]', Float32Array.from(range(side * side, point).flat())),
      attribute('faceVertexCounts', 'int[]', new Int32Array(triangles).fill(3)),
      attribute('faceVertexIndices', 'int[]', Uint32Array.from(range(triangles * 3, corner))),
    ];
    return prim(name, { typeName: 'Mesh', properties });
  };
  return layer(grid('Small', 4), grid('Large', 200), grid('Copy', 200));
}

const samples = { empty: layer, types, numbers, decimals, strings, structure, wide, deep, meshes };
for (const [name, build] of Object.entries(samples)) {
  const sample = build();
  writeFileSync(join(process.argv[2], `${name}.usda`), writeUsda(sample));
  writeFileSync(join(process.argv[2], `${name}.usdc`), writeUsdc(sample));
}

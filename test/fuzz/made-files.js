// Seeds of the kinds that neither the fixtures nor our writers have.
import { encode } from 'fast-png';
import { doubles, field, geometry, integers, layer, node, object, scene } from '../formats/fbx/records.js';

const ramp = (length) => Uint8Array.from({ length }, (_, index) => index * 7);

export const PNGS = {
  rgba: encode({ width: 4, height: 4, channels: 4, data: ramp(64) }),
  deep: encode({
    width: 4,
    height: 4,
    channels: 1,
    depth: 16,
    data: Uint16Array.from(ramp(16), (value) => value * 257),
  }),
  palette: encode({
    width: 4,
    height: 2,
    channels: 1,
    data: Uint8Array.of(0, 1, 1, 0, 1, 0, 0, 1),
    palette: [
      [255, 0, 0],
      [0, 0, 255],
    ],
  }),
};

const tga = (type, data) => Buffer.from([0, 0, type, ...Array(9).fill(0), 4, 0, 2, 0, 24, 0, ...data]);

function bmp() {
  const header = Buffer.alloc(54);
  header.write('BM');
  for (const [at, value] of Object.entries({ 2: 78, 10: 54, 14: 40, 18: 4, 22: 2, 26: 1, 28: 24 }))
    header.writeUInt16LE(value, Number(at));
  return Buffer.concat([header, ramp(24)]);
}

/** Eight by eight pixels of mid grey: each Huffman table has one code, for zero. */
function jpeg() {
  const segment = (marker, data) => [0xff, marker, 0, data.length + 2, ...data];
  const table = (kind) => segment(0xc4, [kind, 1, ...Array(16).fill(0)]);
  return Buffer.from([
    ...[0xff, 0xd8],
    ...segment(0xdb, [0, ...Array(64).fill(1)]),
    ...segment(0xc0, [8, 0, 8, 0, 8, 1, 1, 0x11, 0]),
    ...table(0x00),
    ...table(0x10),
    ...segment(0xda, [1, 1, 0, 0, 63, 0]),
    ...[0x3f, 0xff, 0xd9],
  ]);
}

export const IMAGES = {
  ...Object.fromEntries(Object.entries(PNGS).map(([name, bytes]) => [`${name}.png`, bytes])),
  'plain.tga': tga(2, ramp(24)),
  'runs.tga': tga(10, [0x85, 1, 2, 3, 1, ...ramp(6)]),
  'plain.bmp': bmp(),
  'grey.jpg': jpeg(),
};

/** Two nested instances of a tetrahedron with normals, UVs, a material and an embedded texture. */
export function fbxScene() {
  const vertices = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1];
  const layers = [
    layer('Normal', 'ByVertice', 'Direct', doubles('Normals', [-1, -1, -1, ...vertices.slice(3)])),
    layer(
      'UV',
      'ByPolygonVertex',
      'IndexToDirect',
      doubles('UV', [0, 0, 1, 0, 0, 1]),
      integers('UVIndex', [0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2]),
    ),
    layer('Material', 'ByPolygon', 'IndexToDirect', integers('Materials', [0, 0, 0, 0])),
  ];
  return scene({
    settings: { UpAxis: 1, UpAxisSign: 1, FrontAxis: 2, FrontAxisSign: 1, CoordAxis: 0, CoordAxisSign: 1 },
    shape: geometry({ vertices, indices: [0, 2, ~1, 0, 1, ~3, 0, 3, ~2, 1, 2, ~3], layers }),
    nodes: [
      node(2, { 'Lcl Translation': [1, 2, 3], PreRotation: [90, 0, 0], RotationActive: 1, RotationOrder: 2 }),
      node(3, { 'Lcl Scaling': [2, 1, -1], 'Lcl Rotation': [0, 30, 0], InheritType: 2, GeometricScaling: [1, 2, 1] }),
    ],
    objects: [
      object('Material', 4, 'paint', '', { DiffuseColor: [1, 0.5, 0], DiffuseFactor: 1, Opacity: 0.5, Shininess: 20 }),
      object('Texture', 5, 'tiles', '', { Scaling: [2, 2, 1], Translation: [0.5, 0, 0] }, [
        field('RelativeFilename', 'tiles.png'),
      ]),
      object('Video', 6, 'tiles', 'Clip', {}, [
        field('RelativeFilename', 'tiles.png'),
        field('Content', Buffer.from(PNGS.rgba)),
      ]),
    ],
    placed: [
      [2, 0],
      [3, 2],
      [1, 2],
      [1, 3],
    ],
    links: [
      [4, 2],
      [4, 3],
      [5, 4, 'DiffuseColor'],
      [6, 5],
    ],
  });
}

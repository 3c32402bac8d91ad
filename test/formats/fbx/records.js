// Makes FBX records, and encodes them as ASCII or binary files.
import { deflateSync } from 'node:zlib';

export const record = (name, values = [], children = []) => ({ name, values, children });
export const field = (name, ...values) => record(name, values);
export const doubles = (name, numbers) => field(name, Float64Array.from(numbers));
export const integers = (name, numbers) => field(name, Int32Array.from(numbers));

const table = (properties) =>
  record(
    'Properties70',
    [],
    Object.entries(properties).map(([name, value]) => field('P', name, '', '', '', ...[value].flat())),
  );

export const object = (kind, id, name, subtype, properties = {}, children = []) =>
  record(kind, [BigInt(id), { name, kind }, subtype], [table(properties), ...children]);
export const node = (id, properties = {}, subtype = 'Mesh') => object('Model', id, `node${id}`, subtype, properties);

export const SQUARE = [0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0];

/** By default a triangle on three corners of the unit square. */
export const geometry = ({ id = 1, vertices = SQUARE, indices = [0, 1, ~2], layers = [] } = {}) =>
  object('Geometry', id, 'shape', 'Mesh', {}, [
    doubles('Vertices', vertices),
    integers('PolygonVertexIndex', indices),
    ...layers,
  ]);

export const layer = (kind, mapping, reference, ...children) =>
  record(
    `LayerElement${kind}`,
    [0],
    [field('MappingInformationType', mapping), field('ReferenceInformationType', reference), ...children],
  );

/** In metres. By default, node 2 shows geometry 1. A link is a child, its parent, and perhaps the property it feeds. */
export function scene({
  settings = {},
  templates = {},
  creator = 'tests',
  shape = geometry(),
  nodes = [node(2)],
  objects = [],
  placed = [[1, 2]],
  links = [],
} = {}) {
  const connection = ([from, to, ...property]) =>
    field('C', property.length > 0 ? 'OP' : 'OO', BigInt(from), BigInt(to), ...property);
  const template = ([kind, properties]) =>
    record('ObjectType', [kind], [record('PropertyTemplate', [`Fbx${kind}`], [table(properties)])]);
  return [
    record('FBXHeaderExtension', [], [field('Creator', creator)]),
    record('GlobalSettings', [], [table({ UnitScaleFactor: 100, ...settings })]),
    record('Definitions', [], Object.entries(templates).map(template)),
    record('Objects', [], [shape, ...nodes, ...objects]),
    record('Connections', [], [...placed, ...links].map(connection)),
  ];
}

function valueAsText(value) {
  if (Buffer.isBuffer(value))
    return `,\n${value
      .toString('base64')
      .replace(/.{1,8}/g, '"$&",\n')
      .slice(0, -2)}`;
  if (ArrayBuffer.isView(value)) return `*${value.length} {\na: ${value.join()}\n}`;
  if (typeof value === 'object') return `"${value.kind}::${value.name}"`;
  return typeof value === 'string' ? `"${value}"` : String(value);
}

function recordAsText({ name, values, children }) {
  const inside = children.length > 0 ? ` {\n${children.map(recordAsText).join('')}}` : '';
  return `${name}: ${values.map(valueAsText).join(', ')}${inside}\n`;
}

export function ascii([header, ...rest], version = 7400) {
  const versioned = { ...header, children: [field('FBXVersion', version), ...header.children] };
  return `; FBX project file\n${[versioned, ...rest].map(recordAsText).join('')}`;
}

export function binary(records, { version = 7400, compressed = true, bigEndian = false } = {}) {
  const ordered = (array) => {
    const bytes = Buffer.from(array.slice().buffer);
    return bigEndian ? bytes[`swap${array.BYTES_PER_ELEMENT * 8}`]() : bytes;
  };
  const words = (...numbers) => ordered(Uint32Array.from(numbers));
  const sizes = (...numbers) => (version < 7500 ? words(...numbers) : ordered(BigUint64Array.from(numbers, BigInt)));
  const join = (...pieces) => Buffer.concat(pieces.map((piece) => Buffer.from(piece)));
  const encodeValue = (value) => {
    if (typeof value === 'number') return join('D', ordered(Float64Array.of(value)));
    if (typeof value === 'bigint') return join('L', ordered(BigInt64Array.of(value)));
    if (typeof value === 'string') return join('S', words(Buffer.byteLength(value)), value);
    if (Buffer.isBuffer(value)) return join('R', words(value.length), value);
    if (!ArrayBuffer.isView(value)) return encodeValue(`${value.name}\0\x01${value.kind}`);
    const stored = compressed ? deflateSync(ordered(value)) : ordered(value);
    return join(value instanceof Int32Array ? 'i' : 'd', words(value.length, +compressed, stored.length), stored);
  };
  const closing = join(sizes(0, 0, 0), [0]);
  const encodeList = (list, start) => {
    let bytes = Buffer.alloc(0);
    for (const { name, values, children } of list) {
      const data = join(...values.map(encodeValue));
      const valuesEnd = start + bytes.length + closing.length + name.length + data.length;
      const inside = children.length > 0 ? encodeList(children, valuesEnd) : '';
      bytes = join(
        bytes,
        sizes(valuesEnd + inside.length, values.length, data.length),
        [name.length],
        name,
        data,
        inside,
      );
    }
    return join(bytes, closing);
  };
  const head = join('Kaydara FBX Binary  \0\x1a', [+bigEndian], words(version));
  return join(head, encodeList(records, head.length));
}

// Writes fixtures/arm: a six-axis arm with a two-finger gripper, with meshes in every common format.
// Run it with `node scripts/make-arm-fixture.js`. Lengths are in metres.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { crc32, deflateSync } from 'node:zlib';
import { Document, NodeIO } from '@gltf-transform/core';
import { Color, Euler, Line3, Matrix3, Matrix4, ShapeUtils, Triangle, Vector2, Vector3 } from 'three';

const PACKAGE = 'kiln_arm';
const FOLDER = fileURLToPath(new URL('../fixtures/arm', import.meta.url));
const QUARTER = Math.PI / 2;

/** Colours are sRGB. */
const PAINTS = {
  porcelain: { color: [0.93, 0.92, 0.9], shininess: 80 },
  ember: { color: [0.93, 0.36, 0.11], shininess: 60 },
  graphite: { color: [0.17, 0.18, 0.2], shininess: 20 },
  aluminium: { color: [0.68, 0.7, 0.73], shininess: 120 },
  rubber: { color: [0.08, 0.08, 0.09], shininess: 2 },
  label: { color: [1, 1, 1], shininess: 80, texture: 'label.png' },
};

const range = (count) => Array.from({ length: count }, (_, index) => index);
const text = (values, digits = 5) => [...values].map((value) => Number(value.toFixed(digits))).join(' ');
const fan = (face) => range(face.length - 2).map((index) => [face[0], face[index + 1], face[index + 2]]);
const trianglesOf = (parts) => parts.flatMap(({ faces }) => faces.flatMap(fan));

// Shapes. A part is a paint and a closed surface of convex faces; a face lists `{ position, normal, uv }` corners.

/** Samples an outline of `[radius, height, rounding]` corners as points with outward normals. */
function sampleOutline(outline) {
  const points = outline.map(([radius, height]) => new Vector2(radius, height));
  return outline.flatMap(([, , rounding = 0], index) => {
    const point = points[index];
    const before =
      points[index - 1] &&
      point
        .clone()
        .sub(points[index - 1])
        .normalize();
    const after = points[index + 1]?.clone().sub(point).normalize();
    const sample = (at, tangent) => ({ at, normal: new Vector2(tangent.y, -tangent.x).normalize() });
    if (rounding === 0) return [before, after].filter(Boolean).map((tangent) => sample(point, tangent));
    const steps = rounding > 0.004 ? 3 : 1;
    return range(steps + 1).map((step) => {
      const t = step / steps;
      const at = point
        .clone()
        .addScaledVector(before, -rounding * (1 - t) ** 2)
        .addScaledVector(after, rounding * t ** 2);
      return sample(at, before.clone().lerp(after, t));
    });
  });
}

const FROM_Z_TO = {
  z: new Matrix4(),
  x: new Matrix4().makeRotationY(QUARTER),
  y: new Matrix4().makeRotationX(-QUARTER),
  '-y': new Matrix4().makeRotationX(QUARTER),
};

/** Turns an outline about an axis. `spread` pulls the four quarters apart, which makes rounded slabs. */
function lathe(paint, outline, { axis = 'z', at = [0, 0, 0], segments = 32, spread = [0, 0] } = {}) {
  const [bottom, top] = [outline[0][1], outline.at(-1)[1]];
  const rows = sampleOutline([[0, bottom], ...outline, [0, top]]);
  const perQuarter = segments / 4;
  const columns = range(4).flatMap((quarter) =>
    range(perQuarter + 1).map((step) => ({
      turn: (quarter + step / perQuarter) / 4,
      shift: [quarter % 3 === 0 ? spread[0] : -spread[0], quarter < 2 ? spread[1] : -spread[1]],
    })),
  );
  const corner = (row, column) => {
    const { turn, shift } = columns[column % columns.length];
    const around = ({ x, y }) => new Vector3(x * Math.cos(turn * 2 * Math.PI), x * Math.sin(turn * 2 * Math.PI), y);
    const position = around(rows[row].at).add(new Vector3(...shift, 0));
    return {
      position: position.applyMatrix4(FROM_Z_TO[axis]).add(new Vector3(...at)),
      normal: around(rows[row].normal).applyMatrix4(FROM_Z_TO[axis]),
      uv: paint === 'label' ? [(rows[row].at.y - bottom) / (top - bottom), 1 - turn] : undefined,
    };
  };
  const sides = range(rows.length - 1).flatMap((row) =>
    columns.map((_, column) => [
      corner(row, column),
      corner(row, column + 1),
      corner(row + 1, column + 1),
      corner(row + 1, column),
    ]),
  );
  const lid = (row) => range(4).map((quarter) => corner(row, quarter * (perQuarter + 1)));
  const withoutRepeats = (face) =>
    face.filter(({ position }, index) => position.distanceTo(face.at(index - 1).position) > 1e-9);
  const faces = [lid(0).reverse(), ...sides, lid(rows.length - 1)].map(withoutRepeats);
  return { paint, faces: faces.filter((face) => face.length >= 3) };
}

/** A cylinder from one height to another, with its lower and upper edge rounded. */
const drum = (paint, radius, [from, to], [lower, upper], options) =>
  lathe(
    paint,
    [
      [radius, from, lower],
      [radius, to, upper],
    ],
    options,
  );

/** Extrudes a counter-clockwise outline in the YZ plane along X. */
function prism(paint, outline, width) {
  const corner = (index, side) => ({ position: new Vector3((side * width) / 2, ...outline[index % outline.length]) });
  const ends = ShapeUtils.triangulateShape(
    outline.map((point) => new Vector2(...point)),
    [],
  );
  const faces = [
    ...outline.map((_, index) => [corner(index, -1), corner(index + 1, -1), corner(index + 1, 1), corner(index, 1)]),
    ...ends.map((triangle) => triangle.map((index) => corner(index, 1))),
    ...ends.map((triangle) => triangle.toReversed().map((index) => corner(index, -1))),
  ];
  return { paint, faces };
}

/** A motor housing that starts at its joint face and ends in a coloured cover. */
const housing = (radius, [from, to], options) => [
  drum('porcelain', radius, [from, to], [0.002, radius * 0.22], options),
  drum('ember', radius * 0.74, [to - 0.002, to + 0.006], [0, 0.006], options),
];

// The label

/** Letters as pen strokes, one unit high. */
// prettier-ignore
const LETTERING = [
  [0, 0, 0, 1], [0.62, 1, 0, 0.36], [0.24, 0.6, 0.66, 0],
  [1.1, 0, 1.1, 1],
  [1.62, 1, 1.62, 0], [1.62, 0, 2.18, 0],
  [2.6, 0, 2.6, 1], [2.6, 1, 3.3, 0], [3.3, 0, 3.3, 1],
];

function encodePng(size, colorAt) {
  const rows = range(size).flatMap((y) => [0, ...range(size).flatMap((x) => colorAt(x, y))]);
  const word = (value) => Buffer.from([24, 16, 8, 0].map((shift) => value >>> shift));
  const chunk = (type, data) => {
    const body = Buffer.concat([Buffer.from(type), data]);
    return Buffer.concat([word(data.length), body, word(crc32(body))]);
  };
  return Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    chunk('IHDR', Buffer.concat([word(size), word(size), Buffer.from([8, 2, 0, 0, 0])])),
    chunk('IDAT', deflateSync(Buffer.from(rows), { level: 9 })),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}

/** The name twice, upright on either side of the forearm, and a stripe around it. */
function labelPng() {
  const size = 256;
  const letterHeight = 24;
  const strokes = LETTERING.map(([x0, y0, x1, y1]) => new Line3(new Vector3(x0, y0), new Vector3(x1, y1)));
  const cover = (pixelsInside) => Math.min(Math.max(pixelsInside + 0.5, 0), 1);
  return encodePng(size, (x, y) => {
    const side = y < size / 2 ? -1 : 1;
    const point = new Vector3(x + 0.5 - size * 0.6, size * (0.5 + side / 4) - y - 0.5)
      .multiplyScalar(side / letterHeight)
      .add(new Vector3(1.65, 0.5));
    const distance = Math.min(
      ...strokes.map((line) => line.closestPointToPoint(point, true, new Vector3()).distanceTo(point)),
    );
    const ink = cover((0.1 - distance) * letterHeight);
    const ground = PAINTS[x >= 232 && x < 238 ? 'ember' : 'porcelain'].color;
    return ground.map((value, channel) => Math.round(255 * (value + (PAINTS.graphite.color[channel] - value) * ink)));
  });
}

// Mesh formats

/** Numbers distinct entries in order of first use. */
function pool() {
  const indices = new Map();
  const add = (entry) => indices.get(entry) ?? indices.set(entry, indices.size).get(entry);
  return { add, entries: () => [...indices.keys()] };
}

function facets(parts) {
  return trianglesOf(parts).map((corners) => {
    const points = corners.map(({ position }) => position);
    return [new Triangle(...points).getNormal(new Vector3()), ...points];
  });
}

function binaryStl(name, parts) {
  const all = facets(parts);
  const bytes = Buffer.alloc(84 + all.length * 50);
  bytes.write(`${PACKAGE} ${name}, metres`);
  bytes.writeUInt32LE(all.length, 80);
  all.forEach((facet, index) => {
    const numbers = facet
      .map((vector) => text(vector, 6))
      .join(' ')
      .split(' ');
    numbers.forEach((value, at) => bytes.writeFloatLE(Number(value), 84 + index * 50 + at * 4));
  });
  return bytes;
}

function asciiStl(name, parts) {
  const lines = facets(parts).flatMap(([normal, ...points]) => [
    `facet normal ${text(normal)}`,
    '  outer loop',
    ...points.map((point) => `    vertex ${text(point)}`),
    '  endloop',
    'endfacet',
  ]);
  return [`solid ${name}`, ...lines, `endsolid ${name}`, ''].join('\n');
}

const paintsOf = (parts) => [...new Set(parts.map(({ paint }) => paint))];
const facesIn = (parts, paint) => parts.filter((part) => part.paint === paint).flatMap(({ faces }) => faces);

function obj(name, parts) {
  const pools = { v: pool(), vt: pool(), vn: pool() };
  const reference = ({ position, normal, uv = [0, 0] }) =>
    [pools.v.add(text(position)), pools.vt.add(text(uv, 4)), pools.vn.add(text(normal, 3))]
      .map((index) => index + 1)
      .join('/');
  const faces = paintsOf(parts).flatMap((paint) => [
    `usemtl ${paint}`,
    ...facesIn(parts, paint).map((face) => `f ${face.map(reference).join(' ')}`),
  ]);
  const values = Object.entries(pools).flatMap(([keyword, { entries }]) =>
    entries().map((entry) => `${keyword} ${entry}`),
  );
  return [`mtllib ${name}.mtl`, `o ${name}`, ...values, ...faces, ''].join('\n');
}

function mtl(parts) {
  const entries = paintsOf(parts).map((paint) => {
    const { color, shininess, texture } = PAINTS[paint];
    return `newmtl ${paint}\nKd ${text(color)}\nNs ${shininess}\n${texture ? `map_Kd ${texture}\n` : ''}`;
  });
  return entries.join('\n');
}

/** An XML element as a list of lines. Its content is text, or more such lists. */
function tag(name, attributes = {}, ...content) {
  const opening = [name, ...Object.entries(attributes).map(([key, value]) => `${key}="${value}"`)].join(' ');
  if (typeof content[0] === 'string') return [`<${opening}>${content[0]}</${name}>`];
  const lines = content.flat(Infinity).filter(Boolean);
  return lines.length === 0 ? [`<${opening}/>`] : [`<${opening}>`, ...lines.map((line) => `  ${line}`), `</${name}>`];
}

const nest = (names, ...content) => names.reduceRight((inner, name) => [tag(name, {}, ...inner)], content);
const xml = (...lines) => ['<?xml version="1.0" encoding="utf-8"?>', ...lines.flat(), ''].join('\n');

function colladaMesh(parts) {
  const [positions, normals] = [pool(), pool()];
  const reference = ({ position, normal }) => `${positions.add(text(position))} ${normals.add(text(normal, 3))}`;
  const polylists = paintsOf(parts).map((paint) => {
    const faces = facesIn(parts, paint);
    return tag(
      'polylist',
      { material: paint, count: faces.length },
      tag('input', { semantic: 'VERTEX', source: '#vertices', offset: 0 }),
      tag('input', { semantic: 'NORMAL', source: '#normals', offset: 1 }),
      tag('vcount', {}, faces.map((face) => face.length).join(' ')),
      tag('p', {}, faces.flat().map(reference).join(' ')),
    );
  });
  const source = (id, entries) => {
    const params = ['X', 'Y', 'Z'].map((name) => tag('param', { name, type: 'float' }));
    const accessor = tag('accessor', { source: `#${id}-array`, count: entries.length, stride: 3 }, params);
    const array = tag('float_array', { id: `${id}-array`, count: entries.length * 3 }, entries.join(' '));
    return tag('source', { id }, array, tag('technique_common', {}, accessor));
  };
  const vertices = tag('vertices', { id: 'vertices' }, tag('input', { semantic: 'POSITION', source: '#positions' }));
  return tag(
    'mesh',
    {},
    source('positions', positions.entries()),
    source('normals', normals.entries()),
    vertices,
    polylists,
  );
}

function collada(name, parts) {
  const paints = paintsOf(parts);
  const effect = (paint) => {
    const { color, shininess } = PAINTS[paint];
    const phong = tag(
      'phong',
      {},
      nest(['diffuse', 'color'], text([...color, 1])),
      nest(['shininess', 'float'], `${shininess}`),
    );
    return tag(
      'effect',
      { id: `${paint}-effect` },
      tag('profile_COMMON', {}, tag('technique', { sid: 'common' }, phong)),
    );
  };
  const material = (paint) =>
    tag('material', { id: paint, name: paint }, tag('instance_effect', { url: `#${paint}-effect` }));
  const bindings = paints.map((paint) => tag('instance_material', { symbol: paint, target: `#${paint}` }));
  const instance = tag('instance_geometry', { url: '#shape' }, nest(['bind_material', 'technique_common'], bindings));
  // The schema demands both dates; they are fixed so that the bytes are.
  const dates = ['created', 'modified'].map((date) => tag(date, {}, '1970-01-01T00:00:00Z'));
  return xml(
    tag(
      'COLLADA',
      { xmlns: 'http://www.collada.org/2005/11/COLLADASchema', version: '1.4.1' },
      tag('asset', {}, dates, tag('unit', { name: 'meter', meter: 1 }), tag('up_axis', {}, 'Z_UP')),
      tag('library_effects', {}, paints.map(effect)),
      tag('library_materials', {}, paints.map(material)),
      tag('library_geometries', {}, tag('geometry', { id: 'shape', name }, colladaMesh(parts))),
      tag('library_visual_scenes', {}, tag('visual_scene', { id: 'scene' }, tag('node', { id: name, name }, instance))),
      tag('scene', {}, tag('instance_visual_scene', { url: '#scene' })),
    ),
  );
}

function glb(name, parts) {
  const document = new Document();
  const buffer = document.createBuffer();
  const accessor = (type, array) => document.createAccessor().setType(type).setArray(array).setBuffer(buffer);
  const yUp = ({ x, y, z }) => text([x, z, -y], 6);
  const mesh = document.createMesh(name);
  for (const paint of paintsOf(parts)) {
    const vertices = pool();
    const corners = facesIn(parts, paint).flatMap(fan).flat();
    const indices = corners.map(({ position, normal }) => vertices.add(`${yUp(position)} ${yUp(normal)}`));
    const column = (from) =>
      Float32Array.from(vertices.entries().flatMap((entry) => entry.split(' ').slice(from, from + 3)));
    const { color, shininess } = PAINTS[paint];
    const material = document
      .createMaterial(paint)
      .setBaseColorFactor([...new Color(...color).convertSRGBToLinear(), 1].map((value) => Number(value.toFixed(5))))
      .setMetallicFactor(0)
      .setRoughnessFactor(Number(((2 / (shininess + 2)) ** 0.25).toFixed(3)));
    const primitive = document
      .createPrimitive()
      .setAttribute('POSITION', accessor('VEC3', column(0)))
      .setAttribute('NORMAL', accessor('VEC3', column(3)))
      .setIndices(accessor('SCALAR', Uint16Array.from(indices)));
    mesh.addPrimitive(primitive.setMaterial(material));
  }
  document.getRoot().setDefaultScene(document.createScene().addChild(document.createNode(name).setMesh(mesh)));
  return new NodeIO().writeBinary(document);
}

// Inertia

/** The centre and inertia tensor of `mass` spread evenly through the parts, summed over tetrahedra (Tonon, 2004). */
function massProperties(parts, mass) {
  const tetrahedra = trianglesOf(parts).map((corners) => {
    const [a, b, c] = corners.map(({ position }) => position);
    return {
      volume: a.dot(b.clone().cross(c)) / 6,
      points: [a, b, c, a.clone().add(b).add(c)].map((point) => [...point]),
    };
  });
  const total = (term) => tetrahedra.reduce((sum, { volume, points }) => sum + volume * term(points), 0);
  const mean = (term) => total(term) / total(() => 1);
  const centre = range(3).map((i) => mean((points) => points[3][i] / 4));
  const covariance = (i, j) =>
    mean((points) => points.reduce((sum, point) => sum + point[i] * point[j], 0) / 20) - centre[i] * centre[j];
  const trace = covariance(0, 0) + covariance(1, 1) + covariance(2, 2);
  const entries = range(3).flatMap((i) => range(3).map((j) => mass * ((i === j ? trace : 0) - covariance(i, j))));
  return { centre, tensor: new Matrix3(...entries) };
}

/** Turns the tensor onto its principal axes by Jacobi's method, and returns their roll, pitch and yaw. */
function diagonalize(tensor) {
  const axes = new Matrix3();
  for (const step of range(30)) {
    const [p, q] = [step % 3, (step + 1) % 3];
    const { elements } = tensor;
    if (Math.abs(elements[p * 3 + q]) < 1e-12) continue;
    const angle = Math.atan((2 * elements[p * 3 + q]) / (elements[p * 4] - elements[q * 4])) / 2;
    const axis = new Vector3().setComponent((step + 2) % 3, 1);
    const turn = new Matrix3().setFromMatrix4(new Matrix4().makeRotationAxis(axis, angle));
    tensor.multiply(turn).premultiply(turn.clone().transpose());
    axes.multiply(turn);
  }
  return new Euler().setFromRotationMatrix(new Matrix4().setFromMatrix3(axes), 'ZYX').toArray().slice(0, 3);
}

// URDF

const files = new Map();

function origin(xyz = [0, 0, 0], rpy = [0, 0, 0]) {
  return [...xyz, ...rpy].some(Boolean) ? tag('origin', { xyz: text(xyz, 6), rpy: text(rpy, 12) }) : [];
}

/** Adds a mesh file to the package. STL holds no colour, so it takes a URDF material. */
function mesh(path, encode, parts) {
  const [, name, extension] = /(\w+)\.(\w+)$/.exec(path);
  files.set(`meshes/${path}`, encode(name, parts));
  if (extension === 'obj') files.set(`meshes/${path.replace(/obj$/, 'mtl')}`, mtl(parts));
  const geometry = tag('mesh', { filename: `package://${PACKAGE}/meshes/${path}` });
  return { geometry, parts, paint: extension === 'stl' ? parts[0].paint : undefined };
}

const RPY_FROM_Z_TO = { x: [0, QUARTER, 0], y: [-QUARTER, 0, 0], z: [0, 0, 0] };

function cylinder(radius, [from, to], { axis = 'z', at = [0, 0, 0], paint } = {}) {
  const xyz = at.map((value, index) => value + ('xyz'[index] === axis ? (from + to) / 2 : 0));
  const geometry = tag('cylinder', { radius, length: text([to - from]) });
  const parts = [drum(paint, radius, [from, to], [0, 0], { axis, at })];
  return { geometry, xyz, rpy: RPY_FROM_Z_TO[axis], paint, parts };
}

function box(size, xyz, paint) {
  const [, y, z] = xyz;
  const [halfY, halfZ] = [size[1] / 2, size[2] / 2];
  const outline = range(4).map((corner) => [y + (corner % 3 ? halfY : -halfY), z + (corner < 2 ? -halfZ : halfZ)]);
  const solid = prism(paint, outline, size[0]);
  for (const { position } of solid.faces.flat()) position.x += xyz[0];
  return { geometry: tag('box', { size: text(size) }), xyz, paint, parts: [solid] };
}

const sphere = (radius) => ({ geometry: tag('sphere', { radius }) });

function link(name, { mass, onPrincipalAxes = false, visuals, colliders }) {
  const { centre, tensor } = massProperties(
    visuals.flatMap(({ parts }) => parts),
    mass,
  );
  const rpy = onPrincipalAxes ? diagonalize(tensor).map((angle) => Number(angle.toFixed(6))) : undefined;
  const [ixx, ixy, ixz, , iyy, iyz, , , izz] = tensor.elements.map((value) => text([value], 9));
  const shape = (role, { geometry, xyz, rpy, paint }) =>
    tag(
      role,
      {},
      origin(xyz, rpy),
      tag('geometry', {}, geometry),
      role === 'visual' && paint && tag('material', { name: paint }),
    );
  return tag(
    'link',
    { name },
    tag(
      'inertial',
      {},
      origin(centre, rpy),
      tag('mass', { value: mass }),
      tag('inertia', { ixx, ixy, ixz, iyy, iyz, izz }),
    ),
    visuals.map((visual) => shape('visual', visual)),
    colliders.map((collider) => shape('collision', collider)),
  );
}

function joint(name, type, parent, child, { xyz, rpy, axis, limit, dynamics, mimic }) {
  return tag(
    'joint',
    { name, type },
    tag('parent', { link: parent }),
    tag('child', { link: child }),
    origin(xyz, rpy),
    axis && tag('axis', { xyz: text(axis) }),
    limit && tag('limit', limit),
    dynamics && tag('dynamics', dynamics),
    mimic && tag('mimic', mimic),
  );
}

const motor = (reach, effort, velocity, damping, friction) => ({
  limit: { lower: -reach, upper: reach, effort, velocity },
  dynamics: { damping, friction },
});

// The robot. At rest the upper arm stands upright, and the forearm and the gripper point along X.

const [X, Y, Z] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const SHOULDER_HEIGHT = 0.095;
const SHOULDER_OFFSET = 0.068;
const UPPER_ARM_LENGTH = 0.36;
const FOREARM_LENGTH = 0.25;
const WRIST_LENGTH = 0.115;

function base() {
  const bolts = range(4).map((index) => {
    const at = [index % 2 ? 0.077 : -0.077, index < 2 ? 0.077 : -0.077, 0];
    return drum('aluminium', 0.008, [0.012, 0.019], [0, 0], { at, segments: 8 });
  });
  const plate = drum('aluminium', 0.022, [0, 0.014], [0, 0.002], { segments: 16, spread: [0.075, 0.075] });
  const foot = lathe('graphite', [
    [0.088, 0.014],
    [0.088, 0.03, 0.008],
    [0.066, 0.066, 0.02],
    [0.066, 0.104, 0.002],
  ]);
  const light = drum('ember', 0.064, [0.104, 0.11], [0, 0]);
  const hull = lathe(
    'graphite',
    [
      [0.09, 0.014],
      [0.09, 0.03],
      [0.067, 0.11],
    ],
    { segments: 12 },
  );
  return link('base_link', {
    mass: 4.2,
    visuals: [mesh('visual/base_plate.stl', binaryStl, [plate, ...bolts]), mesh('visual/base.glb', glb, [foot, light])],
    colliders: [box([0.194, 0.194, 0.014], [0, 0, 0.007]), mesh('collision/base.stl', binaryStl, [hull])],
  });
}

function shoulder() {
  const at = [0, 0, SHOULDER_HEIGHT];
  const column = lathe('porcelain', [
    [0.066, 0, 0.002],
    [0.066, 0.022, 0.012],
    [0.057, 0.06, 0.02],
    [0.057, SHOULDER_HEIGHT],
  ]);
  const parts = [column, ...housing(0.064, [-0.065, 0.078], { axis: '-y', at })];
  return link('shoulder_link', {
    mass: 3.6,
    onPrincipalAxes: true,
    visuals: [mesh('visual/shoulder.dae', collada, parts)],
    colliders: [cylinder(0.066, [0, 0.06]), cylinder(0.064, [-0.084, 0.065], { axis: 'y', at })],
  });
}

function upperArm() {
  const [middle, elbow] = [
    [0, 0.054, 0],
    [0, 0, UPPER_ARM_LENGTH],
  ];
  const tube = lathe(
    'porcelain',
    [
      [0.048, 0],
      [0.048, 0.08, 0.03],
      [0.037, 0.22, 0.08],
      [0.042, UPPER_ARM_LENGTH],
    ],
    { at: middle },
  );
  const parts = [
    tube,
    drum('graphite', 0.061, [-0.004, 0.004], [0, 0], { axis: 'y' }),
    ...housing(0.064, [0.003, 0.116], { axis: 'y' }),
    ...housing(0.054, [0.003, 0.108], { axis: 'y', at: elbow }),
    drum('graphite', 0.051, [-0.004, 0.004], [0, 0], { axis: 'y', at: elbow }),
  ];
  return link('upper_arm_link', {
    mass: 4.8,
    onPrincipalAxes: true,
    visuals: [mesh('visual/upper_arm.glb', glb, parts)],
    colliders: [
      cylinder(0.064, [0.003, 0.122], { axis: 'y' }),
      cylinder(0.045, [0.05, 0.32], { at: middle }),
      cylinder(0.054, [0.003, 0.114], { axis: 'y', at: elbow }),
    ],
  });
}

function forearm() {
  const along = { axis: 'x', at: [0, -SHOULDER_OFFSET, 0] };
  const tube = lathe(
    'label',
    [
      [0.047, 0],
      [0.047, 0.07, 0.03],
      [0.039, 0.2, 0.04],
      [0.039, FOREARM_LENGTH - 0.003, 0.002],
    ],
    along,
  );
  return link('forearm_link', {
    mass: 2.4,
    visuals: [mesh('visual/forearm.obj', obj, [tube, ...housing(0.054, [0.003, 0.13], { axis: '-y' })])],
    colliders: [
      cylinder(0.054, [-0.136, -0.003], { axis: 'y' }),
      cylinder(0.044, [0.04, FOREARM_LENGTH - 0.003], along),
    ],
  });
}

function wristFork() {
  const cheeks = ['y', '-y'].flatMap((axis) => [
    drum('porcelain', 0.033, [0.028, 0.047], [0, 0.01], {
      axis,
      at: [WRIST_LENGTH - 0.025, 0, 0],
      spread: [0.025, 0],
      segments: 24,
    }),
    drum('ember', 0.02, [0.046, 0.05], [0, 0.003], { axis, at: [WRIST_LENGTH, 0, 0], segments: 24 }),
  ]);
  const neck = lathe(
    'porcelain',
    [
      [0.039, 0.003, 0.002],
      [0.039, 0.02, 0.01],
      [0.046, 0.052, 0.012],
      [0.04, 0.074, 0.008],
    ],
    { axis: 'x' },
  );
  const seal = drum('graphite', 0.037, [-0.004, 0.004], [0, 0], { axis: 'x' });
  return link('wrist_1_link', {
    mass: 1.1,
    visuals: [mesh('visual/wrist_1.glb', glb, [seal, neck, ...cheeks])],
    colliders: [
      cylinder(0.044, [0.003, 0.074], { axis: 'x' }),
      ...[1, -1].map((side) => box([0.074, 0.022, 0.066], [WRIST_LENGTH - 0.004, side * 0.039, 0])),
    ],
  });
}

function wristKnuckle() {
  const hub = drum('graphite', 0.035, [-0.027, 0.027], [0.003, 0.003], { axis: 'y' });
  const nose = lathe(
    'graphite',
    [
      [0.025, 0],
      [0.025, 0.038, 0.006],
      [0.033, 0.05, 0.005],
      [0.033, 0.058],
    ],
    { axis: 'x', segments: 24 },
  );
  return link('wrist_2_link', {
    mass: 0.7,
    visuals: [mesh('visual/wrist_2.glb', glb, [hub, nose])],
    colliders: [sphere(0.027), cylinder(0.033, [0.035, 0.058], { axis: 'x' })],
  });
}

/** A link that is one disc along X. */
function disc(name, mass, paint, radius, length) {
  const shape = cylinder(radius, [0, length], { axis: 'x', paint });
  return link(name, { mass, visuals: [shape], colliders: [shape] });
}

function gripperBody() {
  const parts = [
    drum('graphite', 0.028, [0, 0.016], [0, 0], { segments: 24 }),
    drum('porcelain', 0.016, [0.014, 0.058], [0.009, 0], { segments: 16, spread: [0.01, 0.036] }),
    drum('graphite', 0.015, [0.058, 0.068], [0, 0.003], { segments: 16, spread: [0.01, 0.036] }),
  ];
  return link('gripper_link', {
    mass: 0.55,
    visuals: [mesh('visual/gripper.glb', glb, parts)],
    colliders: [cylinder(0.028, [0.001, 0.014]), box([0.052, 0.104, 0.054], [0, 0, 0.041])],
  });
}

function finger(name) {
  const outline = [
    [0.003, 0],
    [0.021, 0],
    [0.021, 0.012],
    [0.014, 0.03],
    [0.009, 0.062],
    [0.007, 0.065],
    [0.003, 0.065],
  ];
  const blade = mesh('visual/finger.stl', asciiStl, [prism('aluminium', outline, 0.02)]);
  const pad = box([0.018, 0.003, 0.032], [0, 0.0015, 0.048], 'rubber');
  return link(name, { mass: 0.04, onPrincipalAxes: true, visuals: [blade, pad], colliders: [blade, pad] });
}

// The fingers are open at rest, and touch at the end of their stroke.
const STROKE = 0.026;
const slide = {
  axis: [0, -1, 0],
  limit: { lower: 0, upper: STROKE, effort: 70, velocity: 0.1 },
  dynamics: { damping: 5, friction: 0.5 },
};

const robot = tag(
  'robot',
  { name: 'arm' },
  ['aluminium', 'porcelain', 'rubber'].map((name) =>
    tag('material', { name }, tag('color', { rgba: text([...PAINTS[name].color, 1]) })),
  ),
  base(),
  joint('shoulder_pan', 'revolute', 'base_link', 'shoulder_link', {
    xyz: [0, 0, 0.11],
    axis: Z,
    ...motor(3.05, 120, 2.6, 4, 2.5),
  }),
  shoulder(),
  joint('shoulder_lift', 'revolute', 'shoulder_link', 'upper_arm_link', {
    xyz: [0, SHOULDER_OFFSET, SHOULDER_HEIGHT],
    axis: Y,
    ...motor(1.9, 120, 2.6, 4, 2.5),
  }),
  upperArm(),
  joint('elbow', 'revolute', 'upper_arm_link', 'forearm_link', {
    xyz: [0, 0, UPPER_ARM_LENGTH],
    axis: Y,
    limit: { lower: -3.05, upper: 1.05, effort: 60, velocity: 3.1 },
    dynamics: { damping: 2, friction: 1.5 },
  }),
  forearm(),
  joint('wrist_1', 'revolute', 'forearm_link', 'wrist_1_link', {
    xyz: [FOREARM_LENGTH, -SHOULDER_OFFSET, 0],
    axis: X,
    ...motor(3.05, 20, 3.9, 0.6, 0.4),
  }),
  wristFork(),
  joint('wrist_2', 'revolute', 'wrist_1_link', 'wrist_2_link', {
    xyz: [WRIST_LENGTH, 0, 0],
    axis: Y,
    ...motor(1.65, 20, 3.9, 0.6, 0.4),
  }),
  wristKnuckle(),
  joint('wrist_3', 'revolute', 'wrist_2_link', 'wrist_3_link', {
    xyz: [0.059, 0, 0],
    axis: X,
    ...motor(6.28, 10, 5.2, 0.3, 0.2),
  }),
  disc('wrist_3_link', 0.2, 'porcelain', 0.033, 0.018),
  joint('flange_mount', 'fixed', 'wrist_3_link', 'flange', { xyz: [0.018, 0, 0] }),
  disc('flange', 0.065, 'aluminium', 0.0315, 0.008),
  joint('tool0_mount', 'fixed', 'flange', 'tool0', { xyz: [0.008, 0, 0], rpy: RPY_FROM_Z_TO.x }),
  tag('link', { name: 'tool0' }),
  joint('gripper_mount', 'fixed', 'flange', 'gripper_link', { xyz: [0.008, 0, 0], rpy: RPY_FROM_Z_TO.x }),
  gripperBody(),
  joint('left_finger', 'prismatic', 'gripper_link', 'left_finger_link', { xyz: [0, STROKE, 0.0685], ...slide }),
  finger('left_finger_link'),
  joint('right_finger', 'prismatic', 'gripper_link', 'right_finger_link', {
    xyz: [0, -STROKE, 0.0685],
    rpy: [0, 0, Math.PI],
    ...slide,
    mimic: { joint: 'left_finger', multiplier: 1, offset: 0 },
  }),
  finger('right_finger_link'),
);

const manifest = tag(
  'package',
  { format: 3 },
  tag('name', {}, PACKAGE),
  tag('version', {}, '1.0.0'),
  tag('description', {}, 'A six-axis arm with a two-finger gripper, to try simkiln on.'),
  tag('maintainer', { email: 'simkiln@example.com' }, 'The simkiln project'),
  tag('license', {}, 'Apache-2.0'),
);

files.set('urdf/arm.urdf', xml('<!-- Written by scripts/make-arm-fixture.js. -->', robot));
files.set('package.xml', xml(manifest));
files.set(`meshes/visual/${PAINTS.label.texture}`, labelPng());
for (const [path, content] of files) {
  mkdirSync(dirname(join(FOLDER, path)), { recursive: true });
  writeFileSync(join(FOLDER, path), await content);
}

// A closed, bumpy ring with normals and UVs, printed as Blender and SolidWorks print their exports.
import { closeSync, openSync, writeSync } from 'node:fs';

/** Two triangles a cell. The UVs have a seam, so they are indexed apart from the positions. */
function ring(triangles) {
  const rows = Math.round(Math.sqrt(triangles / 8));
  const columns = Math.round(triangles / 2 / rows);
  const positions = new Float32Array(rows * columns * 3);
  const normals = new Float32Array(positions.length);
  const uvs = new Float32Array((rows + 1) * (columns + 1) * 2);
  const [vertices, uvIndices] = [0, 1].map(() => new Uint32Array(rows * columns * 6));
  for (let column = 0; column <= columns; column++) {
    for (let row = 0; row <= rows; row++) {
      uvs.set([column / columns, row / rows], (column * (rows + 1) + row) * 2);
      if (column === columns || row === rows) continue;
      const cell = column * rows + row;
      const [u, v] = [column / columns, row / rows].map((share) => 2 * Math.PI * share);
      const normal = [Math.cos(u) * Math.cos(v), Math.sin(u) * Math.cos(v), Math.sin(v)];
      const radius = 0.2 + 0.01 * Math.sin(7 * u) * Math.sin(5 * v);
      normals.set(normal, cell * 3);
      positions.set(
        [Math.cos(u), Math.sin(u), 0].map((centre, axis) => centre + radius * normal[axis]),
        cell * 3,
      );
      [0, 1, 3, 0, 3, 2].forEach((bits, corner) => {
        const [across, up] = [column + (bits & 1), row + (bits >> 1)];
        vertices[cell * 6 + corner] = (across % columns) * rows + (up % rows);
        uvIndices[cell * 6 + corner] = across * (rows + 1) + up;
      });
    }
  }
  return { positions, normals, uvs, vertices, uvIndices, count: vertices.length / 3 };
}

const tuple = (values, width, index, print) =>
  Array.from(values.subarray(index * width, (index + 1) * width), print).join(' ');
const cornersOf = (triangle) => [3 * triangle, 3 * triangle + 1, 3 * triangle + 2];

function* repeat(count, print) {
  for (let first = 0; first < count; first += 4096) {
    yield Array.from({ length: Math.min(4096, count - first) }, (_, at) => print(first + at)).join('');
  }
}

function* obj({ positions, normals, uvs, vertices, uvIndices, count }) {
  const lines = (keyword, values, width, digits) =>
    repeat(values.length / width, (at) => `${keyword} ${tuple(values, width, at, (one) => one.toFixed(digits))}\n`);
  const corner = (at) => `${vertices[at] + 1}/${uvIndices[at] + 1}/${vertices[at] + 1}`;
  yield 'o ring\n';
  yield* lines('v', positions, 3, 6);
  yield* lines('vn', normals, 3, 4);
  yield* lines('vt', uvs, 2, 6);
  yield 's 1\n';
  yield* repeat(count, (triangle) => `f ${cornersOf(triangle).map(corner).join(' ')}\n`);
}

function* collada({ positions, normals, uvs, vertices, uvIndices, count }) {
  yield '<?xml version="1.0" encoding="utf-8"?>\n<COLLADA version="1.4.1"><asset><up_axis>Z_UP</up_axis></asset>\n';
  yield '<library_geometries><geometry id="ring"><mesh>\n';
  for (const [id, values] of Object.entries({ positions, normals, uvs })) {
    const names = [...(id === 'uvs' ? 'ST' : 'XYZ')];
    yield `<source id="${id}"><float_array id="${id}-array" count="${values.length}">`;
    yield* repeat(values.length, (at) => `${at ? ' ' : ''}${Number(values[at].toPrecision(7))}`);
    yield `</float_array><technique_common>
      <accessor source="#${id}-array" count="${values.length / names.length}" stride="${names.length}">
      ${names.map((name) => `<param name="${name}" type="float"/>`).join('')}</accessor></technique_common></source>\n`;
  }
  yield `<vertices id="vertices"><input semantic="POSITION" source="#positions"/></vertices>
    <triangles count="${count}"><input semantic="VERTEX" source="#vertices" offset="0"/>
    <input semantic="NORMAL" source="#normals" offset="1"/><input semantic="TEXCOORD" source="#uvs" offset="2"/><p>`;
  yield* repeat(count * 3, (at) => `${at ? ' ' : ''}${vertices[at]} ${vertices[at]} ${uvIndices[at]}`);
  yield `</p></triangles></mesh></geometry></library_geometries>
    <library_visual_scenes><visual_scene id="scene"><node id="node"><instance_geometry url="#ring"/></node></visual_scene>
    </library_visual_scenes><scene><instance_visual_scene url="#scene"/></scene></COLLADA>\n`;
}

function* asciiStl({ positions, normals, vertices, count }) {
  const print = (value) => value.toExponential(6).replace(/e(.)(\d)$/, 'e$10$2');
  const [points, directions] = [positions, normals].map((values) =>
    Array.from({ length: values.length / 3 }, (_, at) => tuple(values, 3, at, print)),
  );
  yield 'solid ring\n';
  yield* repeat(count, (triangle) => {
    const corners = cornersOf(triangle).map((at) => `         vertex ${points[vertices[at]]}\n`);
    const normal = directions[vertices[3 * triangle]];
    return `   facet normal ${normal}\n      outer loop\n${corners.join('')}      endloop\n   endfacet\n`;
  });
  yield 'endsolid\n';
}

function* binaryStl({ positions, normals, vertices, count }) {
  const bytes = Buffer.alloc(84 + 50 * count);
  bytes.writeUInt32LE(count, 80);
  for (let corner = 0; corner < vertices.length; corner++) {
    const record = 84 + 50 * Math.floor(corner / 3);
    for (let axis = 0; axis < 3; axis++) {
      bytes.writeFloatLE(normals[3 * vertices[corner] + axis], record + 4 * axis);
      bytes.writeFloatLE(positions[3 * vertices[corner] + axis], record + 12 * (1 + (corner % 3)) + 4 * axis);
    }
  }
  yield bytes;
}

export const FORMATS = [
  { name: 'OBJ', file: 'ring.obj', print: obj },
  { name: 'COLLADA', file: 'ring.dae', print: collada },
  { name: 'ASCII STL', file: 'ring-ascii.stl', print: asciiStl },
  { name: 'binary STL', file: 'ring.stl', print: binaryStl },
];

/** Writes about that many triangles, and returns how many exactly. */
export function writeRing(path, { print }, triangles) {
  const mesh = ring(triangles);
  const descriptor = openSync(path, 'w');
  for (const piece of print(mesh)) writeSync(descriptor, piece);
  closeSync(descriptor);
  return mesh.count;
}

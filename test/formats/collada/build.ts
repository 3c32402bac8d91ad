import { readCollada } from '../../../src/formats/collada/read.js';
import { meshReaderError, runMeshReader } from '../mesh-context.js';

export const read = (content, companions?) => runMeshReader(readCollada, 'part.dae', content, companions);
export const refusal = (content) => meshReaderError(readCollada, 'part.dae', content);
export const reports = ({ diagnostics }) => diagnostics.map(({ severity, code }) => `${severity} ${code}`);
export const lineOf = (text, needle) => text.slice(0, text.indexOf(needle)).split('\n').length;

export function source(id, numbers, names = ['X', 'Y', 'Z'], accessor = `stride="${names.length}"`) {
  const params = names.map((name) => (name ? `<param name="${name}" type="float"/>` : '<param type="float"/>'));
  return `<source id="${id}"><float_array id="${id}-array">${numbers}</float_array>
    <technique_common><accessor source="#${id}-array" ${accessor}>${params.join('')}</accessor></technique_common></source>`;
}

export const input = (semantic, id, offset = 0, more = '') =>
  `<input semantic="${semantic}" source="#${id}" offset="${offset}" ${more}/>`;
export const VERTEX = input('VERTEX', 'vertices');
export const TRIANGLE = `<triangles material="slot">${VERTEX}<p>0 1 2</p></triangles>`;
export const node = (inside = '', bindings = '') =>
  `<node name="part">${inside}<instance_geometry url="#shape"><bind_material><technique_common>${bindings}
  </technique_common></bind_material></instance_geometry></node>`;

/** A file with one geometry, by default a triangle on three corners of the unit square. */
export function dae({
  asset = '',
  libraries = '',
  positions = source('positions', '0 0 0\n1 0 0\n0 1 0\n1 1 0'),
  sources = '',
  vertices = '',
  faces = TRIANGLE,
  nodes = node(),
} = {}) {
  return `<?xml version="1.0"?>
<COLLADA version="1.4.1"><asset>${asset}</asset>${libraries}
<library_geometries><geometry id="shape"><mesh>${positions}${sources}
<vertices id="vertices"><input semantic="POSITION" source="#positions"/>${vertices}</vertices>
${faces}</mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="scene">${nodes}</visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#scene"/></scene></COLLADA>`;
}

/** The tuple at each triangle corner, rounded. */
export function corners(mesh, name?, width = 3) {
  const { values, indices = mesh.indices } = name ? mesh[name] : { values: mesh.positions };
  const round = (value) => Math.round(value * 1e5) / 1e5 + 0;
  return [...indices].map((index) => [...values.subarray(index * width, (index + 1) * width)].map(round));
}

/** The area of each triangle seen from +Z; negative if it faces away. */
export function areas(mesh) {
  const points = corners(mesh);
  return Array.from({ length: points.length / 3 }, (_, triangle) => {
    const [a, b, c] = points.slice(triangle * 3);
    return ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
  });
}

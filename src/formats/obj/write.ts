import { posix } from 'node:path';
import type { MeshAttribute } from '../../geometry/triangle-mesh.js';
import { weldValues } from '../../geometry/weld.js';
import { linearToSrgb } from '../../model/appearance.js';
import { materialRuns, type Mesh } from '../../model/mesh.js';
import type { Diagnostics } from '../../support/diagnostics.js';
import { ByteSink } from '../../usd/byte-sink.js';
import { toIdentifier } from '../../usd/names.js';
import { MAX_DECIMAL_LENGTH, printFloat, printInteger } from '../../usd/text/decimal.js';
import type { OutputFile } from '../format.js';
import { MaterialLibrary } from './write-mtl.js';

const SPACE = 0x20;
const SLASH = 0x2f;
const NEWLINE = 0x0a;
const LETTER_F = 0x66;

type Indexed = Required<MeshAttribute>;

function writeRows(sink: ByteSink, keyword: string, values: Float32Array, width: number): void {
  for (let first = 0; first < values.length; first += width) {
    sink.reserve(keyword.length + width * (MAX_DECIMAL_LENGTH + 1) + 1);
    const { page } = sink;
    let at = sink.cursor;
    for (let letter = 0; letter < keyword.length; letter++) page[at++] = keyword.charCodeAt(letter);
    for (let column = 0; column < width; column++) {
      page[at++] = SPACE;
      at = printFloat(page, at, values[first + column]);
    }
    page[at++] = NEWLINE;
    sink.cursor = at;
  }
}

/** OBJ keeps a colour on the line of its position, so a position with two colours becomes two. */
function coloredPositions({ positions, indices }: Mesh, colors: MeshAttribute): Indexed {
  const palette = weldValues(colors.values, 3, colors.indices ?? indices);
  const paletteSize = palette.values.length / 3;
  const vertices = new Map<number, number>();
  const values: number[] = [];
  const corners = indices.map((position, corner) => {
    const color = palette.indices[corner];
    const key = position * paletteSize + color;
    const known = vertices.get(key);
    if (known !== undefined) return known;
    vertices.set(key, vertices.size);
    values.push(...positions.subarray(position * 3, position * 3 + 3));
    values.push(...linearToSrgb([...palette.values.subarray(color * 3, color * 3 + 3)]));
    return vertices.size - 1;
  });
  return { values: Float32Array.from(values), indices: corners };
}

/** `lists` has the corners' positions, UVs and normals. */
function writeFaces(sink: ByteSink, lists: (Uint32Array | undefined)[], first: number, count: number): void {
  const used = lists.slice(0, lists.findLastIndex(Boolean) + 1);
  for (let triangle = first; triangle < first + count; triangle++) {
    sink.reserve(9 * MAX_DECIMAL_LENGTH);
    const { page } = sink;
    let at = sink.cursor;
    page[at++] = LETTER_F;
    for (let corner = triangle * 3; corner < triangle * 3 + 3; corner++) {
      for (let kind = 0; kind < used.length; kind++) {
        const list = used[kind];
        page[at++] = kind === 0 ? SPACE : SLASH;
        if (list) at = printInteger(page, at, list[corner] + 1);
      }
    }
    page[at++] = NEWLINE;
    sink.cursor = at;
  }
}

/** Writes a Wavefront OBJ file of one object. If the mesh has materials, an MTL file and its textures go beside it. */
export function writeObj(mesh: Mesh, path: string, diagnostics: Diagnostics): OutputFile[] {
  const { dir, name } = posix.parse(path);
  // Most readers split this statement at spaces.
  const libraryName = `${name.replace(/[\s#]/g, '_')}.mtl`;
  const library = new MaterialLibrary(diagnostics);
  const sink = new ByteSink();
  if (mesh.parts.length > 0) sink.text(`mtllib ${libraryName}\n`);
  sink.text(`o ${toIdentifier(mesh.name, 'mesh')}\n`);

  const { colors, uvs, normals, indices } = mesh;
  const points = colors ? coloredPositions(mesh, colors) : { values: mesh.positions, indices };
  writeRows(sink, 'v', points.values, colors ? 6 : 3);
  if (uvs) writeRows(sink, 'vt', uvs.values, 2);
  if (normals) writeRows(sink, 'vn', normals.values, 3);
  const lists = [points.indices, uvs && (uvs.indices ?? indices), normals && (normals.indices ?? indices)];
  for (const { firstTriangle, triangleCount, material } of materialRuns(mesh)) {
    if (material || firstTriangle > 0) sink.text(`usemtl ${library.nameOf(material)}\n`);
    writeFaces(sink, lists, firstTriangle, triangleCount);
  }
  const companions = mesh.parts.length > 0 ? library.files(libraryName) : [];
  return [{ path, bytes: sink.finish() }, ...companions.map((file) => ({ ...file, path: posix.join(dir, file.path) }))];
}

import { parse } from 'node:path';
import { weldMesh } from '../../geometry/weld.js';
import type { Mesh } from '../../model/mesh.js';
import { asBuffer, type SourceFile } from '../../support/source-file.js';
import { narrowText } from '../../support/text.js';
import type { MeshContext, MeshFile } from '../mesh-format.js';
import { readAsciiSolids } from './ascii.js';
import { hasBinaryLength, readBinarySolid } from './binary.js';
import type { Solid } from './solid.js';

/** The word "solid" decides nothing, since many binary headers start with it. */
function isText(bytes: Uint8Array): boolean {
  if (hasBinaryLength(bytes)) return false;
  const head = asBuffer(narrowText(bytes.subarray(0, 1024)));
  const hasControlBytes = head.some((byte) => byte < 0x09);
  return !hasControlBytes || /outer\s+loop\s+vertex\s/i.test(head.toString('latin1'));
}

function toMesh({ name, triangles, faceColors }: Solid, defaultName: string): Mesh {
  const { indices } = triangles;
  const colors = faceColors && { values: faceColors, indices: indices.map((_, corner) => Math.floor(corner / 3)) };
  return { ...(colors ? weldMesh({ ...triangles, colors }) : triangles), name: name || defaultName, parts: [] };
}

/** Reads a binary or ASCII STL file, as one flat-shaded mesh per solid, without materials. */
export function readStl(source: SourceFile, context: MeshContext): MeshFile {
  const solids = isText(source.bytes)
    ? readAsciiSolids({ path: source.path, bytes: narrowText(source.bytes) })
    : [readBinarySolid(source, context.diagnostics)];
  const stem = parse(source.path).name;
  return {
    meshes: solids.filter(({ triangles }) => triangles.indices.length > 0).map((solid) => toMesh(solid, stem)),
    inMetres: false,
  };
}

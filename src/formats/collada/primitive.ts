import { flatNormals } from '../../geometry/normals.js';
import {
  ATTRIBUTE_NAMES,
  ATTRIBUTE_WIDTHS,
  type AttributeName,
  type MeshAttribute,
  type TriangleMesh,
} from '../../geometry/triangle-mesh.js';
import { fail } from '../../support/diagnostics.js';
import { children, type XmlElement } from '../../support/xml.js';
import type { ColladaDocument } from './document.js';
import { readFaces, triangulateFaces, type Faces } from './faces.js';
import { EXPORT_AGAIN, locateNumber, wholeAttribute } from './numbers.js';
import type { Role, Source, Sources } from './sources.js';

const SEMANTICS = { positions: 'POSITION', normals: 'NORMAL', uvs: 'TEXCOORD', colors: 'COLOR' };
const NOUNS = { positions: 'positions', normals: 'normals', uvs: 'texture coordinates', colors: 'vertex colours' };
const STAND_INS = { normals: 'those of their faces', uvs: '(0, 0)', colors: 'white' };
/** Exporters write the index -1 for a corner that has no value. */
const NO_VALUE = 0xffffffff;

interface Input {
  element: XmlElement;
  /** The place of its index among those of a corner. */
  offset: number;
}

/** The inputs of a primitive, then those under `<vertices>`, which share the offset of VERTEX. */
function listInputs(vertices: XmlElement | undefined, primitive: XmlElement): Input[] {
  const own = children(primitive, 'input').map((element) => ({
    element,
    offset: wholeAttribute(element, 'offset') ?? 0,
  }));
  const vertex = own.find(({ element }) => element.attributes.get('semantic') === 'VERTEX');
  if (!vertex || !vertices) return own;
  return [...own, ...children(vertices, 'input').map((element) => ({ element, offset: vertex.offset }))];
}

function chooseInput(document: ColladaDocument, inputs: Input[], role: Role, set?: number): Input | undefined {
  const candidates = inputs.filter(({ element }) => element.attributes.get('semantic') === SEMANTICS[role]);
  if (new Set(candidates.map(({ element }) => element.attributes.get('source'))).size > 1) {
    document.dropped(`further sets of ${NOUNS[role]}`, candidates[1].element, undefined, 'info');
  }
  const bound = candidates.find(({ element }) => set !== undefined && element.attributes.get('set') === String(set));
  return bound ?? candidates.at(0);
}

/** Returns the place in `indices` of the first that is out of range, or -1. */
function copyColumn(
  indices: Int32Array,
  offset: number,
  stride: number,
  least: number,
  count: number,
  column: Uint32Array,
): number {
  for (let corner = 0, at = offset; corner < column.length; corner++, at += stride) {
    const index = indices[at];
    if (index < least || index >= count) return at;
    column[corner] = index;
  }
  return -1;
}

/** One input's index for every corner, checked against the size of its source. */
function readColumn({ indices, stride, bodies }: Faces, offset: number, count: number, role: Role): Uint32Array {
  const column = new Uint32Array(indices.length / stride);
  const wrong = copyColumn(indices, offset, stride, role === 'positions' ? 0 : -1, count, column);
  if (wrong < 0) return column;
  const message = `a face uses the index ${indices[wrong]}, but there are ${count} ${NOUNS[role]}`;
  fail('mesh-invalid', message, locateNumber(bodies, wrong), EXPORT_AGAIN);
}

function pick(column: Uint32Array, corners: Uint32Array | undefined): Uint32Array {
  if (!corners) return column;
  const picked = new Uint32Array(corners.length);
  for (let at = 0; at < corners.length; at++) picked[at] = column[corners[at]];
  return picked;
}

function rejectUnusablePositions({ unusable, locate }: Source, vertices: Uint32Array): void {
  const vertex = unusable && vertices.find((index) => unusable[index] === 1);
  if (vertex === undefined) return;
  const hint = 'Remove or repair that vertex in a mesh editor, and export the mesh again.';
  fail('mesh-invalid', `the position of vertex ${vertex} is not finite`, locate(vertex), hint);
}

/** Points corners without a usable value at a stand-in. Gives undefined if there are none. */
function withStandIns(
  mesh: TriangleMesh,
  name: AttributeName,
  { values, count, unusable }: Source,
  indices: Uint32Array,
): MeshAttribute | undefined {
  const lacksValue = (index: number): boolean => index === NO_VALUE || unusable?.[index] === 1;
  if (!(unusable ? indices.some(lacksValue) : indices.includes(NO_VALUE))) return undefined;
  const standIns =
    name === 'normals'
      ? flatNormals(mesh).values
      : new Float32Array(ATTRIBUTE_WIDTHS[name]).fill(name === 'colors' ? 1 : 0);
  const extended = new Float32Array(values.length + standIns.length);
  extended.set(values);
  extended.set(standIns, values.length);
  const standIn = (corner: number): number => count + (name === 'normals' ? Math.floor(corner / 3) : 0);
  return { values: extended, indices: indices.map((index, corner) => (lacksValue(index) ? standIn(corner) : index)) };
}

/**
 * The triangles of a `<triangles>`, `<polylist>` or the like, not welded, or undefined if it has none.
 * `uvSet` is asked only once there are triangles, since answering it loads the material's textures.
 */
export function readPrimitive(
  document: ColladaDocument,
  sources: Sources,
  verticesElement: XmlElement | undefined,
  primitive: XmlElement,
  uvSet: () => number | undefined,
): TriangleMesh | undefined {
  document.limits.elements.spend(verticesElement?.content.length ?? 0, primitive);
  const inputs = listInputs(verticesElement, primitive);
  const faces = readFaces(document, primitive, inputs.reduce((most, { offset }) => Math.max(most, offset), 0) + 1);
  if (faces.indices.length === 0) return undefined;

  const positionInput = chooseInput(document, inputs, 'positions');
  if (!positionInput) fail('mesh-invalid', `<${primitive.name}> has no input of positions`, primitive, EXPORT_AGAIN);
  const positions = sources.read(positionInput.element, 'positions');
  const vertices = readColumn(faces, positionInput.offset, positions.count, 'positions');
  rejectUnusablePositions(positions, vertices);
  const corners = triangulateFaces(
    primitive.name,
    faces,
    positions.values,
    vertices,
    document.polygons(() => primitive),
  );
  if (primitive.name.startsWith('poly') && faces.sizes?.some((size) => size === 1 || size === 2)) {
    document.dropped('polygons of fewer than three corners', primitive);
  }
  const mesh: TriangleMesh = { positions: positions.values, indices: pick(vertices, corners) };
  if (mesh.indices.length === 0) return undefined;

  for (const name of ATTRIBUTE_NAMES) {
    const input = chooseInput(document, inputs, name, name === 'uvs' ? uvSet() : undefined);
    if (!input) continue;
    const source = sources.read(input.element, name);
    if (source.count === 0) {
      document.dropped(`${NOUNS[name]} with an empty source`, input.element, undefined, 'info');
      continue;
    }
    const indices = pick(readColumn(faces, input.offset, source.count, name), corners);
    const repaired = withStandIns(mesh, name, source, indices);
    mesh[name] = repaired ?? { values: source.values, indices };
    if (!repaired) continue;
    document.limits.bytes.spend(source.values.byteLength, input.element);
    const message = `missing or unusable ${NOUNS[name]} are replaced by ${STAND_INS[name]}`;
    document.repaired(message, input.element, EXPORT_AGAIN, name === 'normals' ? 'info' : 'warning');
  }
  return mesh;
}

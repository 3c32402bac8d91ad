import { clipEars, type WorkMeter } from '../../geometry/ear-clipping.js';
import { Growable } from '../../geometry/growable.js';
import { triangulatePolygon } from '../../geometry/triangulate.js';
import { add, cross, dot, subtract, type Vec3 } from '../../geometry/vector.js';
import { fail } from '../../support/diagnostics.js';
import { child, children, type XmlElement } from '../../support/xml.js';
import type { ColladaDocument } from './document.js';
import { EXPORT_AGAIN, readIntegers, sizeOf, wholeAttribute } from './numbers.js';
import type { Body } from './skeleton.js';

export const SURFACE_KINDS = ['triangles', 'polylist', 'polygons', 'tristrips', 'trifans'];

/** The index lists of one primitive. */
export interface Faces {
  /** `stride` indices per corner. */
  indices: Int32Array;
  stride: number;
  bodies: Body[];
  /** The corners in each polygon, hole, strip or fan. Absent if every three corners are a triangle. */
  sizes?: Int32Array;
  /** Which of `sizes` are holes in the polygon before them. */
  holes: Set<number>;
}

function readPolylistSizes(document: ColladaDocument, primitive: XmlElement, cornerCount: number): Int32Array {
  const bodies = children(primitive, 'vcount').map(document.bodyOf);
  document.limits.bytes.spend(sizeOf(bodies), primitive);
  const sizes = readIntegers(bodies).values;
  const at = child(primitive, 'vcount') ?? primitive;
  let total = 0;
  for (let face = 0; face < sizes.length; face++) {
    if (sizes[face] < 0) fail('mesh-invalid', `<vcount> holds the negative count ${sizes[face]}`, at, EXPORT_AGAIN);
    total += sizes[face];
  }
  if (total !== cornerCount) {
    fail('mesh-invalid', `<vcount> asks for ${total} corners, but <p> holds ${cornerCount}`, at, EXPORT_AGAIN);
  }
  return sizes;
}

function allThree(sizes: Int32Array): boolean {
  for (let face = 0; face < sizes.length; face++) if (sizes[face] !== 3) return false;
  return true;
}

export function readFaces(document: ColladaDocument, primitive: XmlElement, stride: number): Faces {
  const bodies = children(primitive)
    .flatMap((element) => (element.name === 'ph' ? children(element) : [element]))
    .filter(({ name }) => name === 'p' || name === 'h')
    .map(document.bodyOf);
  document.limits.bytes.spend(sizeOf(bodies), primitive);
  const { values: indices, lengths } = readIntegers(bodies);
  const owners = bodies.flatMap(({ element, ranges }) => Array<XmlElement>(ranges.length / 2).fill(element));
  const [unit, unitName] = primitive.name === 'triangles' ? [stride * 3, 'triangle'] : [stride, 'corner'];
  const holes = new Set<number>();
  lengths.forEach((length, list) => {
    if (owners[list].name === 'h') holes.add(list);
    if (length % unit === 0) return;
    const message = `<${owners[list].name}> holds ${length} indices, but each ${unitName} takes ${unit}`;
    fail('mesh-invalid', message, owners[list], EXPORT_AGAIN);
  });

  let sizes: Int32Array | undefined;
  if (primitive.name === 'polylist') sizes = readPolylistSizes(document, primitive, indices.length / stride);
  else if (primitive.name !== 'triangles') sizes = Int32Array.from(lengths, (length) => length / stride);

  const found = sizes ? sizes.length - holes.size : indices.length / unit;
  // For strips and fans, some exporters count triangles.
  const counted = primitive.name !== 'tristrips' && primitive.name !== 'trifans';
  if (counted && found < (wholeAttribute(primitive, 'count') ?? 0)) {
    const hint = `Look for gaps in the surface. ${EXPORT_AGAIN}`;
    document.repaired(
      `<${primitive.name}> holds fewer faces than it declares; those present are read`,
      primitive,
      hint,
    );
  }
  return { indices, stride, bodies, holes, sizes: sizes && holes.size === 0 && allThree(sizes) ? undefined : sizes };
}

function appendStrip(vertices: Uint32Array, first: number, size: number, triangles: Growable<Uint32Array>): void {
  for (let step = 0; step < size - 2; step++) {
    const a = first + step + (step % 2);
    const b = first + step + 1 - (step % 2);
    const c = first + step + 2;
    // A repeated vertex only stitches two strips together.
    if (vertices[a] === vertices[b] || vertices[b] === vertices[c] || vertices[a] === vertices[c]) continue;
    triangles.push(a);
    triangles.push(b);
    triangles.push(c);
  }
}

function appendFan(first: number, size: number, triangles: Growable<Uint32Array>): void {
  for (let corner = first + 2; corner < first + size; corner++) {
    triangles.push(first);
    triangles.push(corner - 1);
    triangles.push(corner);
  }
}

/** Triangles, as offsets into `vertices`, of an outline followed by holes that begin at `holeStarts`. */
function triangulateWithHoles(
  positions: Float32Array,
  vertices: Uint32Array,
  holeStarts: number[],
  meter: WorkMeter,
): number[] {
  if (holeStarts[0] < 3) return [];
  const points = Array.from(vertices, (v): Vec3 => [positions[v * 3], positions[v * 3 + 1], positions[v * 3 + 2]]);
  const relative = points.map((point) => subtract(point, points[0]));
  let normal: Vec3 = [0, 0, 0];
  for (let at = 2; at < holeStarts[0]; at++) normal = add(normal, cross(relative[at - 1], relative[at]));
  // Right-handed about the normal, so that Earcut's counter-clockwise triangles face as the outline does.
  const u = cross(Math.abs(normal[0]) > Math.abs(normal[1]) ? [0, 1, 0] : [1, 0, 0], normal);
  const v = cross(normal, u);
  const flat = relative.flatMap((point) => [dot(point, u), dot(point, v)]);
  return clipEars(flat, holeStarts, meter);
}

/** Three corner numbers per triangle, or undefined if the corners are triangles already. */
export function triangulateFaces(
  kind: string,
  { sizes, holes }: Faces,
  positions: Float32Array,
  vertices: Uint32Array,
  meter: WorkMeter,
): Uint32Array | undefined {
  if (!sizes) return undefined;
  const triangles = new Growable(Uint32Array, vertices.length * 2);
  for (let face = 0, first = 0; face < sizes.length; face++) {
    let size = sizes[face];
    if (kind === 'tristrips') appendStrip(vertices, first, size, triangles);
    else if (kind === 'trifans') appendFan(first, size, triangles);
    else if (!holes.has(face + 1)) triangulatePolygon(positions, vertices, first, size, triangles, meter);
    else {
      const holeStarts: number[] = [];
      for (; holes.has(face + 1); size += sizes[++face]) if (sizes[face + 1] > 0) holeStarts.push(size);
      const outline = vertices.subarray(first, first + size);
      if (holeStarts.length === 0) triangulatePolygon(positions, vertices, first, size, triangles, meter);
      else
        for (const corner of triangulateWithHoles(positions, outline, holeStarts, meter))
          triangles.push(first + corner);
    }
    first += size;
  }
  return triangles.view();
}

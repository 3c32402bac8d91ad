import {
  countZeroNormals,
  flatNormals,
  normalizeVectors,
  replaceZeroNormals,
  smoothNormals,
} from '../../geometry/normals.js';
import type { MeshAttribute, TriangleMesh } from '../../geometry/triangle-mesh.js';
import { srgbToLinear } from '../../model/appearance.js';
import type { FbxDocument } from './document.js';
import { pick, type Polygons } from './polygons.js';
import { child, childNumbers, childText, children, EXPORT_AGAIN, type FbxRecord } from './record.js';

const LAYOUTS = {
  normals: { values: 'Normals', indices: 'NormalsIndex', width: 3, standIn: 0, noun: 'normals' },
  uvs: { values: 'UV', indices: 'UVIndex', width: 2, standIn: 0, noun: 'texture coordinates' },
  colors: { values: 'Colors', indices: 'ColorIndex', width: 4, standIn: 1, noun: 'vertex colours' },
} as const;

/** For each corner of a triangle, which entry of a layer is its own. Undefined if the layer is not for surfaces. */
export function entriesOf(layer: FbxRecord, { corners, vertexOf, polygonOf }: Polygons): Uint32Array | undefined {
  switch (childText(layer, 'MappingInformationType')) {
    case 'ByPolygonVertex':
      return corners.slice();
    case 'ByVertice':
    case 'ByVertex':
    case 'ByControlPoint':
      return pick(vertexOf, corners);
    case 'ByPolygon':
      return pick(polygonOf, corners);
    case 'AllSame':
      return new Uint32Array(corners.length);
    default:
      return undefined;
  }
}

/** Reads what varies over the triangles of one geometry. */
export class Layers {
  constructor(
    private readonly document: FbxDocument,
    private readonly geometry: FbxRecord,
    private readonly polygons: Polygons,
  ) {}

  normals(mesh: TriangleMesh): MeshAttribute | undefined {
    const normals = this.read('normals', child(this.geometry, 'LayerElementNormal'));
    if (!normals) return this.smoothed(mesh);
    normalizeVectors(normals.values);
    if (countZeroNormals({ ...mesh, normals }) === 0) return normals;
    const message = 'normals that are missing or zero were replaced with those of the faces';
    this.document.repaired(message, this.geometry, undefined, 'info');
    return replaceZeroNormals({ ...mesh, normals }, flatNormals(mesh));
  }

  /** The set that textures ask for by name, or else the first. */
  uvs(wanted: string[]): MeshAttribute | undefined {
    const sets = children(this.geometry, 'LayerElementUV');
    const used = wanted.map((name) => sets.find((set) => childText(set, 'Name') === name) ?? sets[0]);
    if (sets.length > 1) {
      const inUse = new Set(used).size > 1;
      const things = `further sets of texture coordinates${inUse ? ' that textures use' : ''}`;
      this.document.dropped(things, sets[1], 'Bake all the textures to one set.', inUse ? 'warning' : 'info');
    }
    return this.read('uvs', used.at(0) ?? sets.at(0));
  }

  colors(): MeshAttribute | undefined {
    const sets = children(this.geometry, 'LayerElementColor');
    if (sets.length > 1) this.document.dropped('further sets of vertex colours', sets[1], undefined, 'info');
    const rgba = this.read('colors', sets.at(0));
    if (!rgba) return undefined;
    const values = new Float32Array((rgba.values.length / 4) * 3);
    for (let from = 0, to = 0; to < values.length; from += 4, to += 3) {
      values.set(srgbToLinear([rgba.values[from], rgba.values[from + 1], rgba.values[from + 2]]), to);
    }
    if (rgba.values.some((value, at) => at % 4 === 3 && value < 1)) {
      this.document.dropped('the opacities in vertex colours', sets[0]);
    }
    return values.every((channel) => channel === 1) ? undefined : { values, indices: rgba.indices };
  }

  /** Normals for a geometry that has only smoothing groups. */
  private smoothed(mesh: TriangleMesh): MeshAttribute | undefined {
    const layer = child(this.geometry, 'LayerElementSmoothing');
    const groups = new Uint32Array(layer ? childNumbers(layer, 'Smoothing') : []);
    if (!layer || groups.every((group) => group === 0)) return undefined;
    const entries = entriesOf(layer, this.polygons);
    if (!entries) this.document.dropped('the soft edges of meshes without normals', layer, 'Export normals.');
    const firstEntries = entries?.filter((_, corner) => corner % 3 === 0);
    return firstEntries && smoothNormals(mesh, pick(groups, firstEntries));
  }

  /** Corners without a value point at a stand-in after the last one. */
  private read(name: keyof typeof LAYOUTS, layer: FbxRecord | undefined): Required<MeshAttribute> | undefined {
    if (!layer) return undefined;
    const { width, standIn, noun, ...names } = LAYOUTS[name];
    const stored = childNumbers(layer, names.values);
    if (stored.length === 0) return undefined;
    const indices = entriesOf(layer, this.polygons);
    if (!indices) {
      this.document.dropped(`${noun} mapped as "${childText(layer, 'MappingInformationType')}"`, layer);
      return undefined;
    }
    const count = Math.floor(stored.length / width);
    const values = new Float32Array((count + 1) * width).fill(standIn, count * width);
    let damaged = false;
    for (let at = 0; at < count * width; at++) {
      values[at] = stored[at];
      if (Number.isFinite(values[at])) continue;
      values[at] = standIn;
      damaged = true;
    }
    const isIndexed = childText(layer, 'ReferenceInformationType') !== 'Direct' && child(layer, names.indices);
    const lookup = isIndexed ? childNumbers(layer, names.indices) : undefined;
    for (let corner = 0; corner < indices.length; corner++) {
      const index = lookup ? lookup[indices[corner]] : indices[corner];
      const isUsable = index >= 0 && index < count;
      indices[corner] = isUsable ? index : count;
      // Exporters write -1 for a corner that has no value.
      if (!isUsable && index !== -1) damaged = true;
    }
    if (damaged) this.document.repaired(`missing or unusable ${noun} were replaced`, layer, EXPORT_AGAIN);
    return { values, indices };
  }
}

import {
  countZeroNormals,
  flatNormals,
  normalizeVectors,
  replaceZeroNormals,
  smoothNormals,
} from '../../../geometry/normals.js';
import {
  ATTRIBUTE_NAMES,
  ATTRIBUTE_WIDTHS,
  type AttributeName,
  type TriangleMesh,
} from '../../../geometry/triangle-mesh.js';
import { weldMesh } from '../../../geometry/weld.js';
import type { Material } from '../../../model/appearance.js';
import type { Mesh, MeshPart } from '../../../model/mesh.js';
import { remember } from '../../../support/collections.js';
import { sha256 } from '../../../support/files.js';
import { asBuffer } from '../../../support/source-file.js';
import type { Numbers } from '../../../usd/layer.js';
import { readFaces, type Faces } from './faces.js';
import { sourceName } from './names.js';
import type { Prim } from './prim.js';
import { spread, type Primvar } from './primvars.js';
import type { Reading } from './reading.js';

/** All that a mesh has beyond its surface. */
export interface Dressing {
  primvars: Partial<Record<AttributeName, Primvar>>;
  /** Whether it is shaded smoothly though it has no normals, as a subdivision surface is. */
  isSmooth?: boolean;
  subsets: { faces: Numbers; material: Material }[];
  /** For the other faces, if the shape's material will not do. */
  rest?: Material;
}

const TOPOLOGY_ARRAYS = ['points', 'faceVertexCounts', 'faceVertexIndices', 'holeIndices'];
const TOPOLOGY = [...TOPOLOGY_ARRAYS, 'orientation'];
/** About what a mesh takes for each number that it is built from. A second build reuses the first's scratch memory. */
const BYTES_PER_NUMBER = { first: 12, again: 2 };

const digest = (array: ArrayBufferView | undefined): string => (array ? sha256(asBuffer(array)) : '');

/** Makes each distinct mesh once. Meshes with one surface share its arrays. */
export class Meshes {
  private readonly ids = new Map<unknown, number>();
  private readonly materialIds = new Map<Material, number>();
  private readonly bySource = new Map<string, Mesh | undefined>();
  private readonly byContent = new Map<string, Mesh>();
  private readonly surfaces = new Map<string, TriangleMesh>();
  private readonly built = new Set<Numbers | undefined>();

  constructor(private readonly reading: Reading) {}

  /** Undefined if it has no triangles. */
  of(prim: Prim, dressing: Dressing): Mesh | undefined {
    const { primvars, isSmooth, subsets, rest } = dressing;
    // Instances and references share their arrays, which saves looking into them.
    const sources = [
      ...TOPOLOGY.map((name) => prim.attribute(name)?.value),
      ...ATTRIBUTE_NAMES.flatMap((name) => [
        primvars[name]?.values,
        primvars[name]?.indices,
        primvars[name]?.interpolation,
      ]),
      ...subsets.flatMap(({ faces, material }) => [faces, this.materialId(material)]),
      rest && this.materialId(rest),
      isSmooth,
    ];
    return remember(this.bySource, sources.map((source) => this.idOf(source)).join(), () => this.build(prim, dressing));
  }

  private idOf(value: unknown): number {
    return remember(this.ids, value, () => this.ids.size);
  }

  /** Each instance has a copy of its prototype's materials. */
  private materialId(material: Material): number {
    return remember(this.materialIds, material, () =>
      this.idOf(JSON.stringify(material, (key, value: unknown) => (key === 'image' ? this.idOf(value) : value))),
    );
  }

  /** A small file can unpack to a large surface, and references can dress that in any number of ways. */
  private reserveMemory(prim: Prim, { subsets, primvars }: Dressing): void {
    const arrays = [
      ...TOPOLOGY_ARRAYS.map((name) => prim.array(name)),
      ...subsets.map(({ faces }) => faces),
      ...ATTRIBUTE_NAMES.map((name) => primvars[name]?.values),
    ];
    const numbers = arrays.reduce((sum, array) => sum + (array?.length ?? 0), 0);
    const corners = prim.array('faceVertexIndices');
    const size = numbers * BYTES_PER_NUMBER[this.built.has(corners) ? 'again' : 'first'];
    this.reading.stage.allowance.allocate(size, prim.source);
    this.built.add(corners);
  }

  private build(prim: Prim, dressing: Dressing): Mesh | undefined {
    this.reserveMemory(prim, dressing);
    const faces = readFaces(
      prim,
      dressing.subsets.map((subset) => subset.faces),
    );
    if (faces.slots.length === 0) return undefined;
    const mesh = this.shade(prim, faces, dressing);
    const parts: MeshPart[] = [];
    let firstTriangle = 0;
    const materials = [...dressing.subsets.map(({ material }) => material), dressing.rest];
    materials.forEach((material, index) => {
      const triangleCount = faces.runs.at(index) ?? faces.faces.length - firstTriangle;
      if (material && triangleCount > 0) parts.push({ firstTriangle, triangleCount, material });
      firstTriangle += triangleCount;
    });

    const surfaceKey = digest(mesh.positions) + digest(mesh.indices);
    const { positions, indices } = remember(this.surfaces, surfaceKey, () => mesh);
    const shading = ATTRIBUTE_NAMES.flatMap((name) => [digest(mesh[name]?.values), digest(mesh[name]?.indices)]);
    const looks = parts.map(({ triangleCount, material }) => [triangleCount, this.materialId(material)]);
    const name = sourceName(/^mesh$/i.test(prim.name) ? (prim.parent ?? prim) : prim);
    return remember(this.byContent, [surfaceKey, shading, looks].join(), () => ({
      ...mesh,
      positions,
      indices,
      name,
      parts,
    }));
  }

  private shade(prim: Prim, faces: Faces, { primvars, isSmooth }: Dressing): TriangleMesh {
    const mesh: TriangleMesh = { positions: faces.positions, indices: faces.points };
    for (const name of ATTRIBUTE_NAMES) {
      const primvar = primvars[name];
      if (!primvar) continue;
      const attribute = spread(primvar, ATTRIBUTE_WIDTHS[name], faces);
      if (attribute) mesh[name] = attribute;
      else
        this.reading.remark(
          'warn',
          'mesh-repaired',
          prim,
          `${primvar.name} of % does not fit its faces, and was left out`,
          'Export it again.',
        );
    }
    if (mesh.normals) {
      normalizeVectors(mesh.normals.values);
      if (countZeroNormals(mesh) > 0) mesh.normals = replaceZeroNormals(mesh, flatNormals(mesh));
    } else if (isSmooth) {
      mesh.normals = smoothNormals(mesh, new Uint32Array(faces.faces.length).fill(1));
    }
    return weldMesh(mesh);
  }
}

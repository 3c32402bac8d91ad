import { Matrix4 } from 'three/src/math/Matrix4.js';
import { boundsOf } from '../../../geometry/bounds.js';
import { hasVolume } from '../../../geometry/convex-hull.js';
import { transformMesh } from '../../../geometry/transform-mesh.js';
import type { MeshAttribute } from '../../../geometry/triangle-mesh.js';
import type { Vec3 } from '../../../geometry/vector.js';
import type { Texture } from '../../../model/appearance.js';
import type { Mesh } from '../../../model/mesh.js';
import type { MeshGeometry } from '../../../model/shape-mesh.js';
import type { Heightfield } from '../../../model/shape.js';
import { remember } from '../../../support/collections.js';
import { xmlNode, type XmlNode } from '../../../support/xml-writer.js';
import { contentFileName } from '../../file-names.js';
import type { OutputFile, WriteContext } from '../../format.js';
import { NEGLIGIBLE, weighMesh } from '../assets/mesh-inertia.js';
import { unless } from './attributes.js';
import type { Model } from './model.js';

/** What MuJoCo reads from an STL file at most. */
const STL_LIMITS = { triangles: 200_000, coordinate: 2 ** 30 };
const LEAST_VERTICES = 4;

/** What of a mesh a geom needs beside its triangles. */
export interface MeshUse {
  isSeen?: boolean;
  /** The texture whose transform goes into the UVs. Without one they are dropped. */
  texture?: Texture;
  maxHullVertices?: number;
}

export function movedUvs({ values, indices }: MeshAttribute, transform: Texture['transform']): MeshAttribute {
  if (!transform) return { values, indices };
  const { scale, rotation, offset } = transform;
  const [cosine, sine] = [Math.cos(rotation), Math.sin(rotation)];
  const moved = new Float32Array(values.length);
  for (let at = 0; at < values.length; at += 2) {
    const [u, v] = [values[at] * scale[0], values[at + 1] * scale[1]];
    moved[at] = cosine * u - sine * v + offset[0];
    moved[at + 1] = sine * u + cosine * v + offset[1];
  }
  return { values: moved, indices };
}

/** MuJoCo wants four vertices, even if no face uses the last. */
function withEnoughVertices(mesh: Mesh): Mesh {
  const { positions, indices, normals, uvs } = mesh;
  if (positions.length >= LEAST_VERTICES * 3) return mesh;
  const middle = [0, 1, 2].map((axis) => (positions[axis] + positions[3 + axis] + positions[6 + axis]) / 3);
  const indexed = (attribute?: MeshAttribute): MeshAttribute | undefined => attribute && { indices, ...attribute };
  return { ...mesh, positions: Float32Array.of(...positions, ...middle), normals: indexed(normals), uvs: indexed(uvs) };
}

function fitsStl({ positions, indices, normals, uvs }: Mesh): boolean {
  if (normals || uvs || indices.length > STL_LIMITS.triangles * 3 || positions.length <= LEAST_VERTICES * 3)
    return false;
  const { min, max } = boundsOf(positions);
  return [...min, ...max].every((value) => Math.abs(value) <= STL_LIMITS.coordinate);
}

/** MuJoCo weighs every mesh, needed or not, and refuses one that has no mass. Undefined if it has no area either. */
function inertiaMode({ positions, indices }: Mesh, scale: Vec3): 'legacy' | 'shell' | undefined {
  const points = new Float64Array(positions.length);
  for (let at = 0; at < points.length; at++) points[at] = positions[at] * scale[at % 3];
  const weighs = (mode: 'legacy' | 'shell'): boolean => weighMesh(points, indices, mode, false).mass > 100 * NEGLIGIBLE;
  if (hasVolume(positions) && weighs('legacy')) return 'legacy';
  return weighs('shell') ? 'shell' : undefined;
}

/** The `<mesh>` and `<hfield>` assets, and their files. */
export class MeshLibrary {
  readonly nodes: XmlNode[] = [];
  private readonly variants = new Map<Mesh, Map<string, Mesh>>();
  private readonly assets = new Map<Mesh, Map<string, XmlNode | undefined>>();
  private readonly fields = new Map<string, Uint8Array>();
  private readonly fieldNames = new Map<string, string>();

  constructor(private readonly model: Model) {}

  /** The name of the asset. Undefined if the mesh has no area. */
  meshName({ mesh, scale }: MeshGeometry, use: MeshUse): string | undefined {
    // A mirror or a flattening goes into the file, so that MuJoCo's hull and its normals face outward.
    const variant = this.variantOf(mesh, scale.map(Math.sign) as Vec3, use);
    const stretch = scale.map((factor) => Math.abs(factor) || 1) as Vec3;
    const maxhullvert = use.maxHullVertices && Math.max(use.maxHullVertices, LEAST_VERTICES);
    const assets = remember(this.assets, variant, () => new Map<string, XmlNode | undefined>());
    const node = remember(assets, JSON.stringify([stretch, maxhullvert]), () => {
      const mode = inertiaMode(variant, stretch);
      if (!mode) return undefined;
      const name = this.model.claim('mesh', mesh.name || 'mesh');
      const settings = { scale: unless([1, 1, 1], stretch), inertia: unless('legacy', mode), maxhullvert };
      this.nodes.push(xmlNode('mesh', { name, file: undefined, ...settings }));
      return this.nodes.at(-1);
    });
    return node && String(node.attributes.name);
  }

  /** `bytes` are in MuJoCo's binary format. Newton takes the counts only from the attributes. */
  heightfieldName(wanted: string, { rows, columns }: Heightfield, bytes: Uint8Array, size: number[]): string {
    const file = `meshes/${contentFileName('heightfield', bytes, 'bin')}`;
    this.fields.set(file, bytes);
    return remember(this.fieldNames, JSON.stringify([file, size]), () => {
      const name = this.model.claim('hfield', wanted || 'heightfield');
      this.nodes.push(xmlNode('hfield', { name, file, nrow: rows, ncol: columns, size }));
      return name;
    });
  }

  /** Makes the files, and gives the assets their paths. */
  async encode(context: WriteContext): Promise<OutputFile[]> {
    const files = new Map(this.fields);
    for (const [mesh, assets] of this.assets) {
      const nodes = [...assets.values()].filter((node) => node !== undefined);
      if (nodes.length === 0) continue;
      const extension = fitsStl(mesh) ? 'stl' : 'obj';
      const [{ bytes }] = await context.encodeMesh(mesh, `mesh.${extension}`);
      const path = `meshes/${contentFileName(mesh.name, bytes, extension)}`;
      files.set(path, bytes);
      for (const { attributes } of nodes) attributes.file = path;
    }
    return [...files].map(([path, bytes]) => ({ path, bytes }));
  }

  private variantOf(mesh: Mesh, signs: Vec3, { isSeen, texture }: MeshUse): Mesh {
    const { name, positions, indices } = mesh;
    const [normals, uvs] = [isSeen ? mesh.normals : undefined, texture && mesh.uvs];
    const variants = remember(this.variants, mesh, () => new Map<string, Mesh>());
    return remember(variants, JSON.stringify([signs, Boolean(normals), uvs && [texture?.transform]]), () => {
      const plain = { name, positions, indices, normals, uvs: uvs && movedUvs(uvs, texture?.transform), parts: [] };
      return withEnoughVertices(transformMesh(plain, new Matrix4().makeScale(...signs)));
    });
  }
}

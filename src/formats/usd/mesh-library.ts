import { boundsOf } from '../../geometry/bounds.js';
import { ATTRIBUTE_NAMES, type AttributeName, type TriangleMesh } from '../../geometry/triangle-mesh.js';
import type { Material } from '../../model/appearance.js';
import type { Mesh, MeshPart } from '../../model/mesh.js';
import { groupBy, remember } from '../../support/collections.js';
import { asBuffer } from '../../support/source-file.js';
import type { PrimBuilder } from '../../usd/build.js';
import type { TypeName } from '../../usd/layer.js';
import { bindMaterial, materialKey, setPreviewSurface, showsVertexColors } from './materials.js';
import type { Author } from './props.js';
import type { TexturePath } from './textures.js';

const PRIMVARS: Record<AttributeName, { name: string; type: TypeName }> = {
  normals: { name: 'primvars:normals', type: 'normal3f[]' },
  uvs: { name: 'primvars:st', type: 'texCoord2f[]' },
  colors: { name: 'primvars:displayColor', type: 'color3f[]' },
};

function sameArray(a: ArrayBufferView | undefined, b: ArrayBufferView | undefined): boolean {
  return a === b || (a !== undefined && b !== undefined && asBuffer(a).equals(asBuffer(b)));
}

function sameSurface(a: TriangleMesh, b: TriangleMesh): boolean {
  return sameArray(a.positions, b.positions) && sameArray(a.indices, b.indices);
}

function sameShading(a: TriangleMesh, b: TriangleMesh): boolean {
  return ATTRIBUTE_NAMES.every(
    (name) => sameArray(a[name]?.values, b[name]?.values) && sameArray(a[name]?.indices, b[name]?.indices),
  );
}

/** No index reaches 2^31, and saying so spares the writer a pass to check it. */
export function signed({ buffer, byteOffset, length }: Uint32Array): Int32Array {
  return new Int32Array(buffer, byteOffset, length);
}

export function setSurface(prim: Author, { positions, indices }: TriangleMesh): void {
  const { min, max } = boundsOf(positions);
  prim.set('point3f[]', 'points', positions);
  prim.set('int[]', 'faceVertexCounts', new Int32Array(indices.length / 3).fill(3));
  prim.set('int[]', 'faceVertexIndices', signed(indices));
  prim.set('float3[]', 'extent', [...min, ...max]);
  prim.set('token', 'subdivisionScheme', 'none', { uniform: true });
}

/** One index per triangle, if its three corners always agree. */
function perTriangle(corners: Uint32Array): Uint32Array | undefined {
  const shared = new Uint32Array(corners.length / 3);
  for (let at = 0; at < corners.length; at += 3) {
    if (corners[at] !== corners[at + 1] || corners[at] !== corners[at + 2]) return undefined;
    shared[at / 3] = corners[at];
  }
  return shared;
}

function setShading(prim: PrimBuilder, mesh: Mesh): void {
  for (const key of ATTRIBUTE_NAMES) {
    const attribute = mesh[key];
    if (!attribute) continue;
    const { name, type } = PRIMVARS[key];
    const uniform = attribute.indices && key !== 'uvs' ? perTriangle(attribute.indices) : undefined;
    const interpolation = uniform ? 'uniform' : attribute.indices ? 'faceVarying' : 'vertex';
    prim
      .set(type, name, attribute.values, { metadata: { interpolation } })
      .set('int[]', `${name}:indices`, attribute.indices && signed(uniform ?? attribute.indices));
  }
  if (mesh.parts.some(({ material }) => material.doubleSided)) prim.setUniform('bool', 'doubleSided', true);
}

function trianglesOf(parts: readonly MeshPart[]): Int32Array {
  const triangles = new Int32Array(parts.reduce((sum, part) => sum + part.triangleCount, 0));
  let at = 0;
  for (const { firstTriangle, triangleCount } of parts) {
    for (let offset = 0; offset < triangleCount; offset++) triangles[at++] = firstTriangle + offset;
  }
  return triangles;
}

/** Mesh data, once per distinct mesh, for the shapes of the main layer to refer to. */
export class MeshLibrary {
  private readonly surfaces = new Map<string, { mesh: Mesh; prim: PrimBuilder }[]>();
  private readonly visuals = new Map<PrimBuilder, { mesh: Mesh; looks: string; prim: PrimBuilder }[]>();
  private readonly looks = new Map<PrimBuilder, PrimBuilder>();
  private readonly materials = new Map<string, PrimBuilder>();
  private readonly folders = new Map<string, PrimBuilder>();

  constructor(
    private readonly top: PrimBuilder,
    private readonly texturePath: TexturePath,
  ) {}

  get isEmpty(): boolean {
    return this.folders.size === 0;
  }

  /** A `Mesh` prim with only points and triangles: all that a collider needs. */
  surface(mesh: Mesh): PrimBuilder {
    const alike = remember(this.surfaces, `${mesh.positions.length} ${mesh.indices.length}`, () => []);
    const known = alike.find((entry) => sameSurface(entry.mesh, mesh));
    if (known) return known.prim;
    const prim = this.folder('Surfaces').add('Mesh', mesh.name);
    setSurface(prim, mesh);
    alike.push({ mesh, prim });
    return prim;
  }

  /** A prototype to instance: the surface with its normals, UVs, colours and own materials. */
  visual(mesh: Mesh): PrimBuilder {
    const surface = this.surface(mesh);
    const keyOf = ({ material }: MeshPart): string => materialKey(material, this.texturePath);
    const looks = mesh.parts.map((part) => [part.firstTriangle, part.triangleCount, keyOf(part)]).join();
    const alike = remember(this.visuals, surface, () => []);
    const known = alike.find((entry) => entry.looks === looks && sameShading(entry.mesh, mesh));
    if (known) return known.prim;

    const prototype = this.prototype(mesh.name);
    this.addMesh(prototype, 'mesh', mesh, true);
    alike.push({ mesh, looks, prim: prototype });
    return prototype;
  }

  /** An empty prim for heavy arrays, which one of the main layer refers to. */
  data(typeName: string, name: string): PrimBuilder {
    return this.folder('Data').add(typeName, name);
  }

  /** An empty prototype, for `addMesh` to fill. */
  prototype(name: string): PrimBuilder {
    return this.folder('Visuals').add('Xform', name);
  }

  addMesh(prototype: PrimBuilder, name: string, mesh: Mesh, visible: boolean): PrimBuilder {
    const prim = prototype.add('Mesh', name).reference('', this.surface(mesh).path);
    if (!visible) return prim.setUniform('token', 'purpose', 'guide');
    setShading(prim, mesh);
    this.bindParts(prototype, prim, mesh);
    return prim;
  }

  /** The materials go inside the prototype, since a binding cannot point out of what is referenced. */
  private bindParts(prototype: PrimBuilder, prim: PrimBuilder, mesh: Mesh): void {
    const groups = groupBy(mesh.parts, ({ material }) => materialKey(material, this.texturePath));
    const addMaterial = (key: string, material: Material): PrimBuilder => {
      const vertexColors = mesh.colors !== undefined && showsVertexColors(material);
      return remember(this.materials, [prototype.path, vertexColors, key].join(), () => {
        const looks = remember(this.looks, prototype, () => prototype.add('Scope', 'Looks'));
        const added = looks.add('Material', material.name || 'material');
        setPreviewSurface(added, material, this.texturePath, vertexColors);
        return added;
      });
    };
    for (const [key, parts] of groups) {
      const material = addMaterial(key, parts[0].material);
      const triangles = trianglesOf(parts);
      if (triangles.length * 3 === mesh.indices.length) return bindMaterial(prim, material);
      const subset = prim
        .setUniform('token', 'subsetFamily:materialBind:familyType', 'nonOverlapping')
        .add('GeomSubset', material.prim.name)
        .setUniform('token', 'elementType', 'face')
        .setUniform('token', 'familyName', 'materialBind')
        .set('int[]', 'indices', triangles);
      bindMaterial(subset, material);
    }
  }

  /** Abstract, so that the library is never drawn or simulated itself. */
  private folder(name: string): PrimBuilder {
    return remember(this.folders, name, () => {
      const folder = this.top.add('Scope', name);
      folder.prim.specifier = 'class';
      return folder;
    });
  }
}

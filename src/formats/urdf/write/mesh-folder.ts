import { createHash } from 'node:crypto';
import { ATTRIBUTE_NAMES } from '../../../geometry/triangle-mesh.js';
import type { Image } from '../../../model/appearance.js';
import type { Mesh } from '../../../model/mesh.js';
import { remember } from '../../../support/collections.js';
import { contentFileName } from '../../file-names.js';
import type { OutputFile, WriteContext } from '../../format.js';

const FOLDER = 'meshes';

/** The meshes and textures of a URDF. A file's name has a hash of its content, so outputs can share the folder. */
export class MeshFolder {
  private readonly imagePaths = new Map<Image, string>();
  private readonly textures = new Map<string, OutputFile>();
  private readonly meshPaths = new Map<Mesh, string>();
  private readonly bare = new Map<Mesh, Mesh>();
  private readonly meshes = new Map<string, Mesh>();

  constructor(private readonly context: WriteContext) {}

  texture(image: Image): string {
    const path = this.imagePath(image);
    this.textures.set(path, { path, bytes: image.bytes });
    return path;
  }

  /** STL for bare triangles, and OBJ for a mesh that has more. */
  mesh(mesh: Mesh): string {
    return remember(this.meshPaths, mesh, () => {
      const isBare = mesh.parts.length === 0 && ATTRIBUTE_NAMES.every((name) => !mesh[name]);
      // A mesh that was written before has a hash in its name already.
      const name = mesh.name.replace(/_[0-9a-f]{10}$/, '');
      const path = `${FOLDER}/${contentFileName(name, this.digest(mesh), isBare ? 'stl' : 'obj')}`;
      this.meshes.set(path, { ...mesh, name });
      return path;
    });
  }

  /** The mesh without what only shows. */
  triangles(mesh: Mesh): string {
    const { name, positions, indices } = mesh;
    return this.mesh(remember(this.bare, mesh, () => ({ name, positions, indices, parts: [] })));
  }

  async files(): Promise<OutputFile[]> {
    const files = [...this.textures.values()];
    for (const [path, mesh] of this.meshes) files.push(...(await this.context.encodeMesh(mesh, path)));
    return files;
  }

  private imagePath(image: Image): string {
    return remember(
      this.imagePaths,
      image,
      () => `${FOLDER}/${contentFileName(image.name, image.bytes, image.format)}`,
    );
  }

  /** Of the mesh and not of its file, since an OBJ file holds its own name. */
  private digest(mesh: Mesh): Uint8Array {
    const hash = createHash('sha256');
    const attributes = ATTRIBUTE_NAMES.flatMap((name) => [mesh[name]?.values, mesh[name]?.indices]);
    for (const array of [mesh.positions, mesh.indices, ...attributes]) {
      hash.update(`${array?.length ?? 0};`).update(array ?? '');
    }
    const byPath = (key: string, value: unknown): unknown => (key === 'image' ? this.imagePath(value as Image) : value);
    return hash.update(JSON.stringify(mesh.parts, byPath)).digest();
  }
}

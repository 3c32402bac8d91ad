import { extname } from 'node:path';
import { smoothNormals } from '../../../geometry/normals.js';
import { weldMesh } from '../../../geometry/weld.js';
import { joinMeshes } from '../../../model/join-meshes.js';
import type { Mesh } from '../../../model/mesh.js';
import { remember } from '../../../support/collections.js';
import { fail } from '../../../support/diagnostics.js';
import type { ReadContext } from '../../format.js';
import type { MeshFile } from '../../mesh-format.js';
import type { Budget } from '../limits.js';
import type { Spec } from '../spec.js';
import { flag, locationOf, numbers, text } from '../values.js';
import { builtinMesh } from './builtin-meshes.js';
import { reject } from './references.js';
import { meshFromLists, readMsh, type VertexLists } from './vertex-lists.js';

const EXTENSIONS = new Map([
  ['model/stl', '.stl'],
  ['model/obj', '.obj'],
  ['model/vnd.mujoco.msh', '.msh'],
]);

function formatOf(spec: Spec, path: string): string {
  const type = text(spec, 'content_type')?.split(';')[0].trim().toLowerCase();
  if (!type) return extname(path).toLowerCase();
  const hint = `Use one of ${[...EXTENSIONS.keys()].join(', ')}.`;
  return EXTENSIONS.get(type) ?? reject(spec, `has content_type "${type}"`, hint);
}

function inlineLists(spec: Spec): VertexLists {
  const [vertex, normal, texcoord, face] = ['vertex', 'normal', 'texcoord', 'face'].map(
    (name) => numbers(spec, name) ?? [],
  );
  if (vertex.length > 0) return { vertex, normal, texcoord, face };
  fail('missing-value', `mesh "${spec.name}" has no vertices`, locationOf(spec), 'Give it a file, vertex or builtin.');
}

/** The triangles of mesh assets, before they are placed and scaled. Equal content gives one object. */
export class MeshSources {
  private readonly byContent = new Map<MeshFile | string, Mesh>();
  private readonly smoothed = new Map<Mesh, Mesh>();

  constructor(
    private readonly context: ReadContext,
    private readonly budget: Budget,
  ) {}

  /** `path` is that of its file, if it names one. */
  async load(spec: Spec, path: string | undefined): Promise<Mesh | undefined> {
    const mesh = text(spec, 'file') ? await this.fromFile(spec, path) : this.fromAttributes(spec);
    if (!mesh || mesh.normals || !flag(spec, 'smoothnormal')) return mesh;
    return remember(this.smoothed, mesh, () => {
      const normals = smoothNormals(mesh, new Uint32Array(mesh.indices.length / 3).fill(1));
      return { ...mesh, ...weldMesh({ ...mesh, normals }) };
    });
  }

  private fromAttributes(spec: Spec): Mesh {
    const key = ['vertex', 'normal', 'texcoord', 'face', 'builtin', 'params', 'maxhullvert']
      .map((name) => text(spec, name))
      .join();
    return this.fromLists(spec, key, () => builtinMesh(spec, this.budget) ?? inlineLists(spec));
  }

  private fromLists(spec: Spec, key: MeshFile | string, lists: () => VertexLists): Mesh {
    return remember(this.byContent, key, () => ({ ...meshFromLists(spec, lists()), name: spec.name, parts: [] }));
  }

  private async fromFile(spec: Spec, path: string | undefined): Promise<Mesh | undefined> {
    if (path === undefined) return undefined;
    if (text(spec, 'vertex')) reject(spec, 'has both a file and vertices', 'Remove one of them.');
    const { context } = this;
    const at = locationOf(spec);
    const extension = formatOf(spec, path);
    if (extension === '.msh') {
      const source = context.files.read(path, at);
      return this.fromLists(spec, source.sha256, () => readMsh(source));
    }
    const file = await context.loadMesh(path, at, { extension, asMujoco: true });
    if (!file) return undefined;
    if (extension !== '.stl' && extension !== '.obj') {
      const message = `mesh "${spec.name}" was read, but MuJoCo itself reads no ${extension} files`;
      context.diagnostics.warn('nonstandard', message, at, 'Export it as OBJ or STL.');
    }
    const { name } = spec;
    const [first] = file.meshes;
    if (first.indices.length === 0) {
      return this.fromLists(spec, file, () => ({ vertex: first.positions, normal: [], texcoord: [], face: [] }));
    }
    return remember(this.byContent, file, () =>
      file.meshes.length > 1 ? joinMeshes(name, file.meshes) : { ...first, name },
    );
  }
}

import type { GLTF } from '@gltf-transform/core';
import { boundsOf } from '../../../geometry/bounds.js';
import { flatNormals } from '../../../geometry/normals.js';
import type { Material } from '../../../model/appearance.js';
import { materialRuns, type Mesh } from '../../../model/mesh.js';
import { groupBy, remember } from '../../../support/collections.js';
import type { GlbBuilder } from './builder.js';
import type { MaterialWriter } from './materials.js';
import { tangentsOf } from './tangents.js';
import { gatherVertices } from './vertices.js';

type Runs = ReturnType<typeof materialRuns>;
type Accessors = Pick<GLTF.IMeshPrimitive, 'attributes' | 'indices'>;

/** Writes each mesh once. Meshes that differ only in their materials share their vertices. */
export class MeshWriter {
  private readonly meshes = new Map<string, number>();
  private readonly known = new Map<Mesh, number | undefined>();
  private readonly accessors = new Map<string, Accessors>();
  private readonly arrayIds = new Map<object | undefined, number>();

  constructor(
    private readonly glb: GlbBuilder,
    private readonly materials: MaterialWriter,
  ) {}

  /** Undefined for a mesh without triangles, which glTF does not allow. */
  indexOf(mesh: Mesh): number | undefined {
    return remember(this.known, mesh, () => {
      const groups = [...groupBy(materialRuns(mesh), ({ material }) => material)];
      if (groups.length === 0) return undefined;
      const content = { name: mesh.name, primitives: groups.map(([look, runs]) => this.primitive(mesh, runs, look)) };
      return remember(this.meshes, JSON.stringify(content), () => this.glb.add('meshes', content));
    });
  }

  primitive(mesh: Mesh, runs: Runs, material: Material | undefined): GLTF.IMeshPrimitive {
    const needsTangents = material?.textures?.normal !== undefined;
    const key = JSON.stringify([
      [mesh.positions, mesh.indices, mesh.normals, mesh.uvs, mesh.colors].map((array) =>
        remember(this.arrayIds, array, () => this.arrayIds.size),
      ),
      runs.map(({ firstTriangle, triangleCount }) => [firstTriangle, triangleCount]),
      needsTangents,
    ]);
    const accessors = remember(this.accessors, key, () => this.addAccessors(mesh, runs, needsTangents));
    return { ...accessors, material: material && this.materials.indexOf(material) };
  }

  private addAccessors(mesh: Mesh, runs: Runs, needsTangents: boolean): Accessors {
    const { glb } = this;
    const vertices = gatherVertices(
      needsTangents && !mesh.normals ? { ...mesh, normals: flatNormals(mesh) } : mesh,
      runs,
    );
    const { positions, indices, normals, uvs, colors } = vertices;
    const attributes: Record<string, number> = { POSITION: glb.addVectors(positions, 3, boundsOf(positions)) };
    if (normals) attributes.NORMAL = glb.addVectors(normals, 3);
    if (needsTangents && normals && uvs) attributes.TANGENT = glb.addVectors(tangentsOf(vertices, normals, uvs), 4);
    if (uvs) {
      // glTF counts v from the top of the image.
      for (let at = 1; at < uvs.length; at += 2) uvs[at] = 1 - uvs[at];
      attributes.TEXCOORD_0 = glb.addVectors(uvs, 2);
    }
    if (colors) {
      for (let at = 0; at < colors.length; at++) colors[at] = Math.min(Math.max(colors[at], 0), 1);
      attributes.COLOR_0 = glb.addVectors(colors, 3);
    }
    return { attributes, indices: glb.addIndices(indices, positions.length / 3) };
  }
}

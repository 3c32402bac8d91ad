import type { Material } from '../model/appearance.js';
import { materialRuns, type Mesh } from '../model/mesh.js';
import { DRAWN_PLANE_SIZE } from '../model/shape-bounds.js';
import { asTexturedMesh, type MeshGeometry } from '../model/shape-mesh.js';
import type { Shape } from '../model/shape.js';
import { remember } from '../support/collections.js';
import type { Diagnostics } from '../support/diagnostics.js';
import { describeElement } from './losses.js';

export function describeShape(shape: Shape): string {
  const { geometry, name, frame, body } = shape;
  return name ? describeElement(geometry.type, shape) : `the ${geometry.type} of "${frame ?? body ?? 'world'}"`;
}

/** Shapes as meshes. Shapes that look the same get the same object, so that a writer can store it once. */
export class Surfaces {
  private readonly tessellated = new Map<string, MeshGeometry>();
  private readonly paintings = new Map<Mesh, Map<Material | undefined, Mesh>>();
  private readonly untextured = new Map<Material, Material>();

  /** `segments` go around each round primitive. */
  constructor(
    private readonly diagnostics: Diagnostics,
    private readonly segments?: number,
  ) {}

  /** With the UVs that the shape's material needs. */
  plain({ geometry, material }: Pick<Shape, 'geometry' | 'material'>): MeshGeometry {
    const make = (): MeshGeometry => asTexturedMesh(geometry, material, this.segments);
    if (geometry.type === 'mesh' || geometry.type === 'heightfield') return make();
    return remember(this.tessellated, JSON.stringify([geometry, material?.projection]), make);
  }

  /** The same, with the shape's material on the triangles that have none of their own. */
  painted(shape: Shape): MeshGeometry {
    const { geometry, material, source } = shape;
    if (geometry.type === 'plane' && geometry.size.includes(0)) {
      const message = `${describeShape(shape)} has no bounds, and is drawn ${DRAWN_PLANE_SIZE} m wide`;
      this.diagnostics.warn('not-representable', message, source, 'Give it a size.');
    }
    const plain = this.plain(shape);
    const paintings = remember(this.paintings, plain.mesh, () => new Map<Material | undefined, Mesh>());
    return { ...plain, mesh: remember(paintings, material, () => this.paint(plain.mesh, shape)) };
  }

  private paint(mesh: Mesh, shape: Shape): Mesh {
    const parts = materialRuns(mesh).flatMap(({ material = shape.material, ...run }) => {
      if (!material?.textures || mesh.uvs) return material ? { ...run, material } : [];
      const message = `mesh "${mesh.name}" has no UVs, so the texture of "${material.name}" cannot show`;
      this.diagnostics.warn('not-representable', message, shape.source, 'Export the mesh with UVs.');
      return { ...run, material: remember(this.untextured, material, () => ({ ...material, textures: undefined })) };
    });
    return { ...mesh, parts };
  }
}

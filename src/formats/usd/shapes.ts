import type { Material } from '../../model/appearance.js';
import type { Settings } from '../../model/element.js';
import type { Mesh } from '../../model/mesh.js';
import { Mirrors } from '../../model/mirrors.js';
import { asMeshGeometry, asTexturedMesh, type MeshGeometry } from '../../model/shape-mesh.js';
import type { Primitive, Shape } from '../../model/shape.js';
import { remember } from '../../support/collections.js';
import type { PrimBuilder } from '../../usd/build.js';
import type { Colliders } from './colliders.js';
import { tagHeightfield } from './heightfields.js';
import { markStandIn } from './marks.js';
import { bindMaterial, materialKey, setPreviewSurface } from './materials.js';
import type { MeshLibrary } from './mesh-library.js';
import { keepAsData } from './mujoco/settings.js';
import { addPrimitive } from './primitives.js';
import { setNotes, type Stage } from './stage.js';
import type { TexturePath } from './textures.js';
import { setTransform } from './transform.js';

export interface ShapeResources {
  library: MeshLibrary;
  /** Where the library is, seen from the main layer. Empty if it is in it. */
  libraryPath: string;
  texturePath: TexturePath;
  colliders: Colliders;
  instanceable: boolean;
}

// Finer than MuJoCo draws them. The exact primitive is recorded beside the mesh.
const DRAWN_SEGMENTS = 32;

type Role = 'visuals' | 'collisions';

function hasBareTriangles({ indices, parts }: Mesh): boolean {
  return parts.reduce((sum, part) => sum + part.triangleCount, 0) * 3 < indices.length;
}

/** Authors shapes under their links: what is seen in `visuals`, and what collides in `collisions`. */
export class ShapeWriter {
  private readonly materials = new Map<string, PrimBuilder>();
  private readonly drawnPrimitives = new Map<string, MeshGeometry>();
  private readonly mirrors = new Mirrors();

  constructor(
    private readonly stage: Stage,
    private readonly resources: ShapeResources,
  ) {}

  write(shape: Shape): void {
    if (shape.visible || !shape.collider) this.writeVisual(shape);
    if (!shape.collider) return;
    const { geometry } = shape;
    // No engine collides with a stretched sphere.
    const needsMesh = geometry.type === 'mesh' || geometry.type === 'heightfield' || geometry.type === 'ellipsoid';
    const prim = needsMesh
      ? this.addMesh(shape, 'collisions', asMeshGeometry(geometry))
      : this.addGprim(shape, 'collisions', geometry);
    this.resources.colliders.add(prim.setUniform('token', 'purpose', 'guide'), shape, shape.collider);
    markStandIn(prim, geometry);
    if (geometry.type === 'heightfield') tagHeightfield(this.stage, prim, shape, geometry);
    if (geometry.type !== 'ellipsoid') return;
    const message = 'USD has no ellipsoid collider, so this one is a convex mesh of the same size';
    this.stage.diagnostics.info('not-representable', message, shape.source);
  }

  private writeVisual(shape: Shape): void {
    const { geometry, material } = shape;
    // USD's primitives have no UVs to hold a texture.
    const needsMesh = geometry.type === 'mesh' || geometry.type === 'heightfield' || material?.textures !== undefined;
    const meshGeometry = needsMesh ? this.drawnMesh(shape) : undefined;
    const prim = meshGeometry
      ? this.addMesh(shape, 'visuals', meshGeometry)
      : this.addGprim(shape, 'visuals', geometry as Primitive);
    if (!shape.visible) prim.setUniform('token', 'purpose', 'guide');
    markStandIn(prim, geometry, meshGeometry && material?.projection);
    const { group, ...settings }: Partial<Settings> = shape.mujoco ?? {};
    const subject = shape.name ? `shape "${shape.name}"` : 'a shape';
    if (!shape.collider) keepAsData(this.stage, prim, subject, settings as Settings, shape.source);
    if (group) prim.apply('MjcImageableAPI').setUniform('int', 'mjc:group', group);
    if (!material || (meshGeometry && !hasBareTriangles(meshGeometry.mesh))) return;
    if (meshGeometry && material.textures && !meshGeometry.mesh.uvs) {
      const message = `mesh "${meshGeometry.mesh.name}" has no UVs, so the texture of "${material.name}" cannot show`;
      this.stage.diagnostics.warn('not-representable', message, shape.source, 'Export the mesh with UVs.');
    }
    bindMaterial(prim, this.material(material));
  }

  /** Equal primitives share one mesh. */
  private drawnMesh({ geometry, material }: Shape): MeshGeometry {
    const make = (): MeshGeometry => asTexturedMesh(geometry, material, DRAWN_SEGMENTS);
    if (geometry.type === 'mesh' || geometry.type === 'heightfield') return make();
    return remember(this.drawnPrimitives, JSON.stringify([geometry, material?.projection]), make);
  }

  private material(material: Material): PrimBuilder {
    const { stage, resources } = this;
    return remember(this.materials, materialKey(material, resources.texturePath), () => {
      const prim = stage.addItem(stage.scope('Looks'), 'Material', material.name, 'material');
      setPreviewSurface(prim, material, resources.texturePath);
      return prim;
    });
  }

  private addPrim(shape: Shape, role: Role, typeName: string, fallbackName: string): PrimBuilder {
    const { stage } = this;
    const prim = stage.addTarget(
      'shape',
      stage.scope(role, stage.seatOf(shape).parent),
      typeName,
      shape.name,
      fallbackName,
    );
    setNotes(prim, shape);
    return prim;
  }

  private addGprim(shape: Shape, role: Role, geometry: Primitive): PrimBuilder {
    const { prim, scale } = addPrimitive(geometry, (typeName) => this.addPrim(shape, role, typeName, geometry.type));
    setTransform(prim, this.stage.seatOf(shape).pose, scale);
    return prim;
  }

  /** Visuals are instances. Colliders are plain references, so that their physics can still be edited. */
  private addMesh(shape: Shape, role: Role, geometry: MeshGeometry): PrimBuilder {
    const { library, libraryPath, instanceable } = this.resources;
    const { mesh, pose, scale } = this.mirrors.withPositiveScale(geometry, this.stage.seatOf(shape).pose);
    const prim = this.addPrim(shape, role, role === 'visuals' ? 'Xform' : 'Mesh', geometry.mesh.name);
    prim.reference(libraryPath, (role === 'visuals' ? library.visual(mesh) : library.surface(mesh)).path);
    if (role === 'visuals' && instanceable) prim.prim.metadata.instanceable = true;
    setTransform(prim, pose, scale);
    return prim;
  }
}

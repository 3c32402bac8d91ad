import { compose, type Pose } from '../../../geometry/pose.js';
import { materialRuns } from '../../../model/mesh.js';
import { Mirrors } from '../../../model/mirrors.js';
import { DRAWN_PLANE_SIZE } from '../../../model/shape-bounds.js';
import type { MeshGeometry } from '../../../model/shape-mesh.js';
import type { Geometry, Shape } from '../../../model/shape.js';
import { xmlNode, type XmlNode } from '../../../support/xml-writer.js';
import type { Losses } from '../../losses.js';
import { describeShape, Surfaces } from '../../surfaces.js';
import { hasPlainTextures, type MaterialTable } from './materials.js';
import type { MeshFolder } from './mesh-folder.js';
import { originNode } from './origin.js';

/** In metres. Thick enough that nothing falls through in one step. */
const SLAB_THICKNESS = 1;

export interface ShapeResources {
  folder: MeshFolder;
  materials: MaterialTable;
  losses: Losses;
  /** Whether the file's version has `<capsule>`. */
  hasCapsules: boolean;
}

type Role = 'visual' | 'collision';

function shapeNode(role: Role, { name }: Shape, pose: Pose, geometry: XmlNode, material?: XmlNode): XmlNode {
  return xmlNode(role, { name: name || undefined }, [originNode(pose), xmlNode('geometry', {}, [geometry]), material]);
}

/** Writes `<visual>` and `<collision>` elements. */
export class ShapeWriter {
  private readonly mirrors = new Mirrors();
  private readonly surfaces: Surfaces;

  constructor(private readonly resources: ShapeResources) {
    this.surfaces = new Surfaces(resources.losses.diagnostics);
  }

  nodes(shapes: readonly Shape[]): XmlNode[] {
    return [
      ...shapes.filter(({ visible }) => visible).map((shape) => this.visual(shape)),
      ...shapes.filter(({ collider }) => collider).map((shape) => this.collision(shape)),
    ];
  }

  private primitive(geometry: Geometry): XmlNode | undefined {
    if (geometry.type === 'box') return xmlNode('box', { size: geometry.size });
    if (geometry.type === 'sphere') return xmlNode('sphere', { radius: geometry.radius });
    if (geometry.type === 'cylinder' || (geometry.type === 'capsule' && this.resources.hasCapsules)) {
      return xmlNode(geometry.type, { radius: geometry.radius, length: geometry.length });
    }
    return undefined;
  }

  private visual(shape: Shape): XmlNode {
    const { materials, losses } = this.resources;
    const { geometry, material, pose } = shape;
    const primitive = !material || hasPlainTextures(material) ? this.primitive(geometry) : undefined;
    if (primitive) return shapeNode('visual', shape, pose, primitive, material && materials.reference(material, false));

    if (geometry.type !== 'mesh' && !shape.collider) {
      losses.diagnostics.info('not-representable', `${describeShape(shape)} is drawn as a mesh`, shape.source);
    }
    const plain = this.surfaces.plain(shape);
    const shows = material && materialRuns(plain.mesh).some((run) => !run.material);
    // Viewers ignore URDF's material on a mesh that has any of its own, and most ignore its texture always.
    const isInMesh = plain.mesh.parts.length > 0 || material?.textures !== undefined || geometry.type === 'plane';
    const surface = isInMesh ? this.surfaces.painted(shape) : plain;
    return this.mesh('visual', shape, surface, shows ? materials.reference(material, isInMesh) : undefined);
  }

  private collision(shape: Shape): XmlNode {
    const { geometry, pose, source } = shape;
    const { diagnostics } = this.resources.losses;
    const primitive = this.primitive(geometry);
    if (primitive) return shapeNode('collision', shape, pose, primitive);
    if (geometry.type === 'plane') {
      const [x, y] = geometry.size.map((side) => Math.max(side, DRAWN_PLANE_SIZE));
      const message = `URDF has no plane, so ${describeShape(shape)} collides as a slab of ${x} by ${y} m`;
      diagnostics.warn('not-representable', message, source);
      const below = compose(pose, { position: [0, 0, -SLAB_THICKNESS / 2], rotation: [0, 0, 0, 1] });
      return shapeNode('collision', shape, below, xmlNode('box', { size: [x, y, SLAB_THICKNESS] }));
    }
    if (geometry.type !== 'mesh') {
      const message = `plain URDF has no ${geometry.type}, so ${describeShape(shape)} collides as a mesh`;
      const hint = geometry.type === 'heightfield' ? 'Tell the simulator not to take its convex hull.' : undefined;
      diagnostics.warn('not-representable', message, source, hint);
    }
    return this.mesh('collision', shape, this.surfaces.plain({ geometry }));
  }

  private mesh(role: Role, shape: Shape, geometry: MeshGeometry, material?: XmlNode): XmlNode {
    const { folder } = this.resources;
    const { mesh, pose, scale } = this.mirrors.withPositiveScale(geometry, shape.pose);
    const filename = role === 'visual' ? folder.mesh(mesh) : folder.triangles(mesh);
    const element = xmlNode('mesh', { filename, scale: scale.every((factor) => factor === 1) ? undefined : scale });
    return shapeNode(role, shape, pose, element, material);
  }
}

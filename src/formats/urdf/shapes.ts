import { basename, extname } from 'node:path';
import { hasVolume } from '../../geometry/convex-hull.js';
import { transformMesh } from '../../geometry/transform-mesh.js';
import { TO_Z_UP } from '../../geometry/up-axis.js';
import type { Vec3 } from '../../geometry/vector.js';
import { joinMeshes } from '../../model/join-meshes.js';
import type { Mesh } from '../../model/mesh.js';
import type { Geometry, PhysicsMaterial, Shape } from '../../model/shape.js';
import { remember, withoutUndefined } from '../../support/collections.js';
import { fail } from '../../support/diagnostics.js';
import { missingAttribute, requiredAttribute } from '../../support/xml-values.js';
import { children, type XmlElement } from '../../support/xml.js';
import type { ReadContext } from '../format.js';
import { declaredUpAxis, type MeshFile } from '../mesh-format.js';
import { readDrakeFriction } from './contact.js';
import type { UrdfMaterials } from './materials.js';
import {
  locationOf,
  needsVersion,
  notNegative,
  readOrigin,
  requiredNumber,
  takeAll,
  takeRequired,
  vectorAttribute,
  type UrdfScope,
} from './values.js';

const GEOMETRY_NAMES = ['box', 'sphere', 'cylinder', 'capsule', 'mesh', 'drake:capsule', 'drake:ellipsoid'];

/** Reads the `<visual>` and `<collision>` elements of links. */
export class UrdfShapes {
  /** The meshes that came from glTF files. */
  readonly fromGltf = new Set<Mesh>();
  private readonly wholes = new Map<MeshFile, Mesh[]>();
  private readonly pieces = new Map<MeshFile, Mesh[]>();

  constructor(
    private readonly scope: UrdfScope,
    private readonly context: ReadContext,
    private readonly materials: UrdfMaterials,
  ) {}

  async ofLink(link: XmlElement, body: string, surface: PhysicsMaterial | undefined): Promise<Shape[]> {
    const { scope } = this;
    const shapes: Shape[] = [];
    for (const element of [...takeAll(scope, link, 'visual'), ...takeAll(scope, link, 'collision')]) {
      const visible = element.name === 'visual';
      const pose = readOrigin(scope, element);
      const role = visible
        ? { material: this.materials.forVisual(element) }
        : { collider: withoutUndefined({ material: readDrakeFriction(scope, element, body) ?? surface }) };
      const name = element.attributes.get('name') ?? '';
      for (const geometry of (await scope.diagnostics.attemptAsync(() => this.geometries(element))) ?? []) {
        shapes.push(withoutUndefined({ name, source: locationOf(element), body, pose, geometry, visible, ...role }));
      }
    }
    return shapes;
  }

  private async geometries(owner: XmlElement): Promise<Geometry[]> {
    const holder = takeRequired(this.scope, owner, 'geometry');
    const element = children(holder).find(({ name }) => GEOMETRY_NAMES.includes(name));
    if (!element) {
      const first = children(holder).at(0);
      const message = first ? `<${first.name}> is not a URDF geometry` : '<geometry> is empty';
      fail('invalid-value', message, first ?? holder, 'Use <box>, <sphere>, <cylinder>, <capsule> or <mesh>.');
    }
    this.scope.used.add(element);
    if (element.name === 'mesh') return this.meshes(element, owner.name === 'collision');

    const [geometry, ...sizes] = this.primitive(element);
    if (!sizes.includes(0)) return [geometry];
    const message = `<${element.name}> has a size of zero, and was left out`;
    this.scope.diagnostics.warn('ignored-element', message, element, 'Give it a size, or remove it.');
    return [];
  }

  /** The geometry, then the sizes that must not be zero. */
  private primitive(element: XmlElement): [Geometry, ...number[]] {
    const size = (name: string): number => notNegative(requiredNumber(element, name), element, name);
    switch (element.name) {
      case 'box': {
        const edges = vectorAttribute(element, 'size') ?? missingAttribute(element, 'size');
        return [{ type: 'box', size: edges }, notNegative(Math.min(...edges), element, 'size')];
      }
      case 'sphere':
        return [{ type: 'sphere', radius: size('radius') }, size('radius')];
      case 'cylinder':
        return [{ type: 'cylinder', radius: size('radius'), length: size('length') }, size('radius'), size('length')];
      case 'drake:ellipsoid': {
        const radii: Vec3 = [size('a'), size('b'), size('c')];
        return [{ type: 'ellipsoid', radii }, ...radii];
      }
      default:
        if (element.name === 'capsule') needsVersion(this.scope, 1, '<capsule>', element);
        return [{ type: 'capsule', radius: size('radius'), length: size('length') }, size('radius')];
    }
  }

  private uprightGltf(mesh: Mesh): Mesh {
    const upright = this.context.options.gltfUpAxis === 'z' ? mesh : transformMesh(mesh, TO_Z_UP.y);
    this.fromGltf.add(upright);
    return upright;
  }

  private async meshes(element: XmlElement, collides: boolean): Promise<Geometry[]> {
    const reference = requiredAttribute(element, 'filename');
    const file = await this.context.loadMesh(reference, element);
    const scale = vectorAttribute(element, 'scale') ?? [1, 1, 1];
    if (scale.includes(0)) fail('invalid-value', 'scale of <mesh> is zero', element, 'Use 1 to keep the size.');
    if (!file) return [];

    const extension = extname(reference.trim());
    const upright = (mesh: Mesh): Mesh => {
      if (/^\.fbx$/i.test(extension)) return transformMesh(mesh, TO_Z_UP[declaredUpAxis(file)]);
      return /^\.gl(b|tf)$/i.test(extension) ? this.uprightGltf(mesh) : mesh;
    };
    const name = basename(reference.trim().replaceAll('\\', '/'), extension);
    const whole = (): Mesh[] =>
      remember(this.wholes, file, () => [
        upright(file.meshes.length === 1 ? { ...file.meshes[0], name } : joinMeshes(name, file.meshes)),
      ]);
    // Engines take one hull per collider, and a file of several solids is usually a convex decomposition.
    const pieces = (): Mesh[] =>
      file.meshes.length > 1 && file.meshes.every((mesh) => hasVolume(mesh.positions))
        ? file.meshes.map((mesh, index) => upright({ ...mesh, name: `${name}_${index}` }))
        : whole();
    return (collides ? remember(this.pieces, file, pieces) : whole()).map((mesh) => ({ type: 'mesh', mesh, scale }));
  }
}

// An asset, made ready for rays. It is plain data whose large arrays are in shared memory, so workers get it for free.
import { buildBvh, triangleBoxes, type Bvh } from '../geometry/bvh.js';
import { identityPose, type Pose } from '../geometry/pose.js';
import { ATTRIBUTE_NAMES, type TriangleMesh } from '../geometry/triangle-mesh.js';
import type { Vec3 } from '../geometry/vector.js';
import type { Material, Projection } from '../model/appearance.js';
import type { Asset } from '../model/asset.js';
import { colliderShapes } from '../model/collider-shapes.js';
import { drawnShapes } from '../model/drawn-shapes.js';
import type { Attached } from '../model/element.js';
import type { Mesh } from '../model/mesh.js';
import type { ParticleSet } from '../model/particles.js';
import { nodeOffsets } from '../model/scene-state.js';
import { halfExtent } from '../model/shape-bounds.js';
import { asMeshGeometry, asTexturedMesh } from '../model/shape-mesh.js';
import type { Primitive, Shape } from '../model/shape.js';
import { skinOf, type Skin } from '../model/soft-skin.js';
import { remember } from '../support/collections.js';
import type { Diagnostics } from '../support/diagnostics.js';
import { Paints, type Paint } from './paints.js';
import { shared } from './shared.js';

/** In the frame of an object, a round or square form reaches from −1 to 1. */
export enum Form {
  Mesh,
  Box,
  Sphere,
  Cylinder,
  Cone,
  Capsule,
  Plane,
  Particles,
}

export interface TracedMesh extends TriangleMesh {
  bvh: Bvh;
  /** Nine numbers for each triangle, in the order of the BVH. */
  corners: Float32Array;
}

export interface SceneObject {
  form: Form;
  /** Of the asset's bodies, or −1 for the world. */
  body: number;
  pose: Pose;
  scale: Vec3;
  /** Half of a capsule's straight part, or half of a plane's sides. */
  extent: [number, number];
  /** For a primitive, only where its texture needs UVs. */
  mesh?: TracedMesh;
  /** From the frame of the object to that of `mesh`. */
  meshScale: Vec3;
  /** x, y, z and a radius each, in the order of the BVH. */
  particles?: { spheres: Float32Array; bvh: Bvh };
  /** Its vertices are in the world, and follow the nodes from `start` on. */
  soft?: Omit<Skin, 'mesh'> & { start: number };
  paint: Paint;
  parts: { end: number; start: number; paint: Paint }[];
  planar?: Extract<Projection, { type: 'planar' }>;
  isTwoSided: boolean;
}

export interface Scene {
  objects: SceneObject[];
  bodyCount: number;
  /** Numbers in the `nodes` of one world. */
  nodeWidth: number;
}

export interface SceneOptions {
  shapes?: 'visuals' | 'colliders';
  /** Decodes the textures, which only colour needs. */
  textures?: boolean;
}

const FORMS = {
  box: Form.Box,
  sphere: Form.Sphere,
  ellipsoid: Form.Sphere,
  cylinder: Form.Cylinder,
  cone: Form.Cone,
  capsule: Form.Capsule,
  plane: Form.Plane,
};
const LEAF_SIZE = 4;
/** Stands for a size of zero, which has no inverse. */
const SLIVER = 1e-9;
const UV_SEGMENTS = 48;

const sharedBvh = ({ boxes, links, order }: Bvh): Bvh => ({
  boxes: shared(boxes),
  links: shared(links),
  order: shared(order),
});

export function gatherCorners({ positions, indices }: TriangleMesh, order: Uint32Array, corners: Float32Array): void {
  for (let place = 0, at = 0; place < order.length; place++) {
    for (let corner = 3 * order[place]; corner < 3 * order[place] + 3; corner++)
      for (let axis = 0; axis < 3; axis++) corners[at++] = positions[3 * indices[corner] + axis];
  }
}

function formOf(geometry: Primitive): Pick<SceneObject, 'form' | 'scale' | 'extent'> {
  const form = FORMS[geometry.type];
  if (geometry.type === 'plane') {
    const [x, y] = geometry.size.map((side) => side / 2 || Infinity);
    return { form, scale: [1, 1, 1], extent: [x, y] };
  }
  if (geometry.type !== 'capsule') return { form, scale: halfExtent(geometry), extent: [0, 0] };
  const radius = geometry.radius || SLIVER;
  return { form, scale: [radius, radius, radius], extent: [geometry.length / 2 / radius, 0] };
}

class SceneBuilder {
  private readonly paints: Paints;
  private readonly bodies: Map<string | null, number>;
  /** By their indices and then their positions, which meshes that differ in their UVs share. */
  private readonly surfaces = new Map<Uint32Array, Map<Float32Array, TracedMesh>>();
  private readonly meshes = new Map<Mesh, TracedMesh>();
  private readonly wrappers = new Map<string, ReturnType<typeof asTexturedMesh>>();

  constructor(
    asset: Asset,
    private readonly hasTextures: boolean,
    diagnostics: Diagnostics,
  ) {
    this.paints = new Paints(hasTextures, diagnostics);
    this.bodies = new Map(asset.bodies.map(({ name }, index) => [name, index]));
  }

  private traced(mesh: Mesh): TracedMesh {
    const { positions, indices } = mesh;
    const alike = remember(this.surfaces, indices, () => new Map<Float32Array, TracedMesh>());
    const surface = remember(alike, positions, () => {
      const bvh = sharedBvh(buildBvh(triangleBoxes(positions, indices), LEAF_SIZE));
      const corners = shared(new Float32Array(3 * indices.length));
      gatherCorners(mesh, bvh.order, corners);
      return { positions: shared(positions), indices: shared(indices), bvh, corners };
    });
    return remember(this.meshes, mesh, () => {
      const traced = { ...surface };
      for (const name of ATTRIBUTE_NAMES) {
        const attribute = mesh[name];
        if (attribute)
          traced[name] = { values: shared(attribute.values), indices: attribute.indices && shared(attribute.indices) };
      }
      return traced;
    });
  }

  /** Every object has the same keys in the same order, which keeps the tracer's code fast. */
  private object(
    { body, pose, source }: Attached,
    material: Material | undefined,
    own: Partial<SceneObject>,
  ): SceneObject {
    const { form = Form.Mesh, scale = [1, 1, 1], extent = [0, 0], mesh, meshScale = [1, 1, 1] } = own;
    return {
      form,
      body: this.bodies.get(body) ?? -1,
      pose,
      scale: scale.map((factor) => factor || SLIVER) as Vec3,
      extent,
      mesh,
      meshScale,
      particles: own.particles,
      soft: own.soft,
      paint: this.paints.of(material, source),
      parts: own.parts ?? [],
      planar: material?.projection?.type === 'planar' ? material.projection : undefined,
      isTwoSided: own.isTwoSided ?? material?.doubleSided ?? false,
    };
  }

  private surface(mesh: Mesh, { source }: Attached): Partial<SceneObject> {
    const parts = mesh.parts.map(({ firstTriangle: start, triangleCount, material }) => ({
      end: start + triangleCount,
      start,
      paint: this.paints.of(material, source),
    }));
    const isTwoSided = mesh.parts.some(({ material }) => material.doubleSided) || undefined;
    return { mesh: this.traced(mesh), parts, isTwoSided };
  }

  shape(shape: Shape): SceneObject {
    const { geometry, material } = shape;
    const needsUvs = this.hasTextures && material?.textures !== undefined && material.projection?.type !== 'planar';
    if (geometry.type === 'mesh' || geometry.type === 'heightfield') {
      const { mesh, scale } = needsUvs ? asTexturedMesh(geometry, material) : asMeshGeometry(geometry);
      return this.object(shape, material, { ...this.surface(mesh, shape), scale });
    }
    const form = formOf(geometry);
    if (!needsUvs) return this.object(shape, material, form);
    const key = JSON.stringify([geometry, material.projection]);
    const { mesh, scale } = remember(this.wrappers, key, () => asTexturedMesh(geometry, material, UV_SEGMENTS));
    const meshScale = form.scale.map((factor, axis) => factor / scale[axis]) as Vec3;
    return this.object(shape, material, { ...form, mesh: this.traced(mesh), meshScale });
  }

  softBodies(asset: Asset): SceneObject[] {
    const starts = nodeOffsets(asset);
    return asset.softBodies.map((soft, index) => {
      const { mesh, width, nodes, weights } = skinOf(soft);
      const skin = { width, nodes: shared(nodes), weights: shared(weights), start: starts[index] };
      const own = { ...this.surface(mesh, soft), soft: skin, isTwoSided: soft.type === 'surface' };
      return this.object({ ...soft, body: null, pose: identityPose() }, soft.appearance, own);
    });
  }

  particles(set: ParticleSet): SceneObject {
    const { positions, radii, color = [0.6, 0.6, 0.6] } = set;
    const boxes = new Float32Array(6 * radii.length).map((_, at) => {
      const index = Math.floor(at / 6);
      return positions[3 * index + (at % 3)] + (at % 6 < 3 ? -1 : 1) * radii[index];
    });
    const bvh = sharedBvh(buildBvh(boxes, LEAF_SIZE));
    const spheres = shared(new Float32Array(4 * radii.length));
    bvh.order.forEach((index, place) =>
      spheres.set([...positions.subarray(3 * index, 3 * index + 3), radii[index]], 4 * place),
    );
    const material = { name: set.name, color, opacity: 1, roughness: 1 };
    return this.object(set, material, { form: Form.Particles, particles: { spheres, bvh } });
  }
}

export const shapesOf = (asset: Asset, { shapes }: SceneOptions): Shape[] =>
  shapes === 'colliders' ? colliderShapes(asset) : drawnShapes({ shapes: asset.shapes });

/** Its objects are `shapes`, then the soft bodies, and then the particle sets. */
export function buildScene(asset: Asset, shapes: readonly Shape[], textures: boolean, diagnostics: Diagnostics): Scene {
  const builder = new SceneBuilder(asset, textures, diagnostics);
  return {
    objects: [
      ...shapes.map((shape) => builder.shape(shape)),
      ...builder.softBodies(asset),
      ...asset.particles.map((set) => builder.particles(set)),
    ],
    bodyCount: asset.bodies.length,
    nodeWidth: nodeOffsets(asset)[asset.softBodies.length],
  };
}

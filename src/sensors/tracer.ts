// Finds what a ray meets in one world. Meshes keep their BVHs as bodies move, and only the one over objects is rebuilt.
import { buildBvh, refitBvh, triangleBoxes, type Bvh } from '../geometry/bvh.js';
import { compose, rotate, transformPoint, type Pose } from '../geometry/pose.js';
import { dot, multiplyEach, scale, vectorAt, type Vec3 } from '../geometry/vector.js';
import { poseAt, type SceneState } from '../model/scene-state.js';
import { deform } from '../model/soft-skin.js';
import { meetParticles, meetPrimitive } from './primitives.js';
import { Hit, meetTriangles, Ray } from './ray.js';
import { Form, gatherCorners, type Scene, type SceneObject, type TracedMesh } from './scene.js';

const AXES: readonly Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
/** Of a coordinate: more than single precision loses. */
const ROUNDING = 1e-6;

export function objectPose({ bodyCount }: Scene, { body, pose }: SceneObject, state: SceneState, world: number): Pose {
  return body < 0 ? pose : compose(poseAt(state.bodyPoses, world * bodyCount + body), pose);
}

export function softPositions(
  scene: Scene,
  soft: NonNullable<SceneObject['soft']>,
  state: SceneState,
  world: number,
): Float32Array {
  return deform(soft, state.nodes.subarray(world * scene.nodeWidth + soft.start));
}

function ownBox({ form, mesh, particles, extent }: SceneObject): ArrayLike<number> {
  const bvh = form === Form.Mesh ? mesh?.bvh : particles?.bvh;
  if (bvh) return bvh.boxes.length > 0 ? bvh.boxes.subarray(0, 6) : [0, 0, 0, 0, 0, 0];
  const height = form === Form.Capsule ? 1 + extent[0] : 1;
  return [-1, -1, -height, 1, 1, height];
}

/** Each thread moves the vertices of its own copy. */
function ownCopy(mesh: TracedMesh): TracedMesh {
  return { ...mesh, corners: mesh.corners.slice(), bvh: { ...mesh.bvh, boxes: mesh.bvh.boxes.slice() } };
}

function meetObjects(_: Ray, tracer: Tracer, first: number, end: number): void {
  for (let place = first; place < end; place++) tracer.meet(tracer.bounded[tracer.top.order[place]]);
}

export class Tracer {
  readonly hit = new Hit();
  readonly ray = new Ray(this.hit);
  readonly objects: SceneObject[];
  /** For each object, the three rows of four that take a point of the world into its frame. */
  readonly frames: Float64Array;
  /** The objects that `top` is over: all but the planes. */
  readonly bounded: number[];
  top: Bvh;
  /** Of the nearest meeting, or −1. */
  object = -1;
  private readonly planes: number[];
  private readonly local = new Ray(this.hit);
  private culls = false;

  constructor(readonly scene: Scene) {
    this.objects = scene.objects.map((each) => (each.soft && each.mesh ? { ...each, mesh: ownCopy(each.mesh) } : each));
    this.frames = new Float64Array(12 * this.objects.length);
    const all = [...this.objects.keys()];
    this.planes = all.filter((index) => this.objects[index].form === Form.Plane);
    this.bounded = all.filter((index) => this.objects[index].form !== Form.Plane);
    this.top = buildBvh(new Float32Array(), 1);
  }

  place(state: SceneState, world: number): void {
    const boxes = this.objects.map((object, index) => {
      const { mesh, soft } = object;
      if (soft && mesh) {
        mesh.positions = softPositions(this.scene, soft, state, world);
        refitBvh(mesh.bvh, triangleBoxes(mesh.positions, mesh.indices));
        gatherCorners(mesh, mesh.bvh.order, mesh.corners);
      }
      return this.placeObject(index, objectPose(this.scene, object, state, world));
    });
    this.top = buildBvh(Float32Array.from(this.bounded.flatMap((index) => boxes[index])), 1);
  }

  /** Returns its box in the world. */
  private placeObject(index: number, pose: Pose): number[] {
    const object = this.objects[index];
    const axes = AXES.map((axis) => rotate(pose.rotation, axis));
    axes.forEach((axis, row) => {
      const across = scale(axis, 1 / object.scale[row]);
      this.frames.set([...across, -dot(across, pose.position)], 12 * index + 4 * row);
    });
    const box = ownBox(object);
    const [least, most] = [0, 1].map((end) => multiplyEach(vectorAt(box, end), object.scale));
    const centre = transformPoint(pose, least.map((low, axis) => (low + most[axis]) / 2) as Vec3);
    const reach = centre.map((middle, along) => {
      const half = axes.reduce((sum, axis, own) => sum + Math.abs(axis[along] * (most[own] - least[own])) / 2, 0);
      return half + ROUNDING * (half + Math.abs(middle));
    });
    return [-1, 1].flatMap((side) => centre.map((middle, along) => middle + side * reach[along]));
  }

  /** Follows `ray` from `near` to `far`, and tells whether it meets anything. */
  trace(near: number, far: number, culls = false, isHasty = false): boolean {
    const { hit } = this;
    hit.near = near;
    hit.distance = far;
    hit.isHasty = isHasty;
    hit.count = 0;
    this.culls = culls;
    this.object = -1;
    for (let index = 0; index < this.planes.length; index++) this.meet(this.planes[index]);
    this.ray.walk(this.top, meetObjects, this);
    return this.object >= 0;
  }

  meet(index: number): void {
    const { frames: f, local, hit } = this;
    const { x, y, z, dx, dy, dz } = this.ray;
    const object = this.objects[index];
    const at = 12 * index;
    const { count } = hit;
    local.x = f[at] * x + f[at + 1] * y + f[at + 2] * z + f[at + 3];
    local.y = f[at + 4] * x + f[at + 5] * y + f[at + 6] * z + f[at + 7];
    local.z = f[at + 8] * x + f[at + 9] * y + f[at + 10] * z + f[at + 11];
    local.dx = f[at] * dx + f[at + 1] * dy + f[at + 2] * dz;
    local.dy = f[at + 4] * dx + f[at + 5] * dy + f[at + 6] * dz;
    local.dz = f[at + 8] * dx + f[at + 9] * dy + f[at + 10] * dz;
    hit.culls = this.culls && !object.isTwoSided;
    if (object.form === Form.Mesh && object.mesh) local.walk(object.mesh.bvh, meetTriangles, object.mesh.corners);
    else if (object.particles) local.walk(object.particles.bvh, meetParticles, object.particles.spheres);
    else meetPrimitive(local, object);
    if (hit.count > count) this.object = index;
  }
}

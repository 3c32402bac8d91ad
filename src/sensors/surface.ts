// What is at the point that a ray has met.
import type { MeshAttribute } from '../geometry/triangle-mesh.js';
import { sample, type Paint, type Sampler } from './paints.js';
import { Hit, meetTriangles, Ray } from './ray.js';
import { Form, type SceneObject, type TracedMesh } from './scene.js';
import type { Tracer } from './tracer.js';

const CHANNELS = { r: 0, g: 1, b: 2, a: 3 };
/** In the frame of a primitive: from how far outside its UVs are looked up. */
const STAND_OFF = 0.05;

/** An attribute of the triangle that `hit` is on. */
export function interpolate(
  mesh: TracedMesh,
  { values, indices = mesh.indices }: MeshAttribute,
  width: number,
  { place, u, v }: Hit,
  out: Float64Array,
): void {
  const corner = 3 * mesh.bvh.order[place];
  for (let part = 0; part < width; part++) {
    out[part] =
      (1 - u - v) * values[width * indices[corner] + part] +
      u * values[width * indices[corner + 1] + part] +
      v * values[width * indices[corner + 2] + part];
  }
}

function paintOf({ form, mesh, parts, paint }: SceneObject, { place }: Hit): Paint {
  if (form !== Form.Mesh || !mesh || parts.length === 0) return paint;
  const triangle = mesh.bvh.order[place];
  let low = 0;
  for (let high = parts.length - 1; low < high;) {
    const middle = (low + high) >> 1;
    if (triangle >= parts[middle].end) low = middle + 1;
    else high = middle;
  }
  return triangle >= parts[low].start && triangle < parts[low].end ? parts[low].paint : paint;
}

export class Surface {
  /** In the world, and in the frame of the object. */
  readonly point = new Float64Array(3);
  readonly local = new Float64Array(3);
  /** Units, on the side of the ray: of the surface itself, and as it is shaded. */
  readonly flat = new Float64Array(3);
  readonly normal = new Float64Array(3);
  /** Linear. */
  readonly albedo = new Float64Array(3);
  readonly emission = new Float64Array(3);
  opacity = 0.5;
  metallic = 0.5;
  roughness = 0.5;
  private readonly scratch = new Float64Array(4);
  private readonly uv = new Float64Array(2);
  private readonly probe = new Ray(new Hit());

  constructor(private readonly tracer: Tracer) {}

  /** Reads the geometry of the tracer's last meeting. */
  locate(): void {
    const { point, local, flat, normal, scratch, tracer } = this;
    const { ray, hit, frames: f, object } = tracer;
    point[0] = ray.x + hit.distance * ray.dx;
    point[1] = ray.y + hit.distance * ray.dy;
    point[2] = ray.z + hit.distance * ray.dz;
    for (let row = 0, at = 12 * object; row < 3; row++, at += 4)
      local[row] = f[at] * point[0] + f[at + 1] * point[1] + f[at + 2] * point[2] + f[at + 3];
    this.toWorld(hit.nx, hit.ny, hit.nz, -ray.dx, -ray.dy, -ray.dz, flat);
    const { form, mesh } = tracer.objects[object];
    if (form !== Form.Mesh || !mesh?.normals) return normal.set(flat);
    interpolate(mesh, mesh.normals, 3, hit, scratch);
    this.toWorld(scratch[0], scratch[1], scratch[2], flat[0], flat[1], flat[2], normal);
    if (Number.isNaN(normal[0])) normal.set(flat);
  }

  /** A normal of the object, as a unit on the side of a direction. */
  private toWorld(x: number, y: number, z: number, sx: number, sy: number, sz: number, out: Float64Array): void {
    const f = this.tracer.frames;
    const at = 12 * this.tracer.object;
    for (let axis = 0; axis < 3; axis++) out[axis] = f[at + axis] * x + f[at + 4 + axis] * y + f[at + 8 + axis] * z;
    const length = Math.sqrt(out[0] * out[0] + out[1] * out[1] + out[2] * out[2]);
    const factor = (out[0] * sx + out[1] * sy + out[2] * sz < 0 ? -1 : 1) / length;
    for (let axis = 0; axis < 3; axis++) out[axis] *= factor;
  }

  /** Reads its material, once it has been located. */
  dress(): void {
    const { albedo, emission, scratch, tracer } = this;
    const object = tracer.objects[tracer.object];
    const paint = paintOf(object, tracer.hit);
    const { mesh } = object;
    for (let channel = 0; channel < 3; channel++) {
      albedo[channel] = paint.color[channel];
      emission[channel] = paint.emissive[channel];
    }
    this.opacity = paint.opacity;
    this.metallic = paint.metallic;
    this.roughness = paint.roughness;
    if (object.form === Form.Mesh && mesh?.colors && !paint.maps?.color) {
      interpolate(mesh, mesh.colors, 3, tracer.hit, scratch);
      for (let channel = 0; channel < 3; channel++)
        albedo[channel] = scratch[channel] * (paint.isPlain ? 1 : albedo[channel]);
    }
    if (paint.maps && this.findUv(object, paint)) {
      const { maps } = paint;
      this.tint(albedo, maps.color);
      this.tint(emission, maps.emissive);
      this.opacity *= this.level(maps.opacity);
      this.metallic *= this.level(maps.metallic);
      this.roughness *= this.level(maps.roughness);
    }
    if (paint.opacityThreshold) this.opacity = Number(this.opacity >= paint.opacityThreshold);
  }

  private tint(color: Float64Array, map?: Sampler): void {
    if (!map) return;
    sample(map, this.uv[0], this.uv[1], true, this.scratch);
    for (let channel = 0; channel < 3; channel++) color[channel] *= this.scratch[channel];
  }

  private level(map?: Sampler): number {
    if (!map) return 1;
    sample(map, this.uv[0], this.uv[1], false, this.scratch);
    return this.scratch[CHANNELS[map.channel ?? 'r']];
  }

  private findUv(object: SceneObject, paint: Paint): boolean {
    const { local, uv, probe } = this;
    const { form, mesh, planar, scale, meshScale: by } = object;
    if (planar && paint === object.paint) {
      for (let part = 0; part < 2; part++) {
        const row = part === 0 ? planar.u : planar.v;
        uv[part] = row[0] * local[0] * scale[0] + row[1] * local[1] * scale[1] + row[2] * local[2] * scale[2] + row[3];
      }
      return true;
    }
    if (!mesh?.uvs) return false;
    let { hit } = this.tracer;
    if (form !== Form.Mesh) {
      // A primitive is met exactly, and takes its UVs from the triangles just beneath.
      const step = STAND_OFF / Math.sqrt(hit.nx ** 2 + hit.ny ** 2 + hit.nz ** 2);
      const [dx, dy, dz] = [-hit.nx * step * by[0], -hit.ny * step * by[1], -hit.nz * step * by[2]];
      probe.aim(local[0] * by[0] - dx, local[1] * by[1] - dy, local[2] * by[2] - dz, dx, dy, dz);
      hit = probe.hit;
      hit.near = hit.count = 0;
      hit.distance = Infinity;
      probe.walk(mesh.bvh, meetTriangles, mesh.corners);
      if (hit.count === 0) return false;
    }
    interpolate(mesh, mesh.uvs, 2, hit, uv);
    return true;
  }
}

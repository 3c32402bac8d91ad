// Where a ray meets each primitive, in closed form.
import type { Ray } from './ray.js';
import { Form, type SceneObject } from './scene.js';

/** Only the part from `low` to `high` along Z. */
function meetSphere(ray: Ray, cx: number, cy: number, cz: number, radius: number, low: number, high: number): void {
  const { dx, dy, dz } = ray;
  const square = dx * dx + dy * dy + dz * dz;
  // From the point of the ray that is nearest the centre, which stays exact far from a small sphere.
  const middle = ((cx - ray.x) * dx + (cy - ray.y) * dy + (cz - ray.z) * dz) / square;
  const x = ray.x + middle * dx - cx;
  const y = ray.y + middle * dy - cy;
  const z = ray.z + middle * dz - cz;
  const half = Math.sqrt((radius * radius - x * x - y * y - z * z) / square);
  for (let side = -1; side <= 1 && half >= 0; side += 2) {
    const height = z + side * half * dz;
    if (height >= low && height <= high)
      ray.offer(middle + side * half, x + side * half * dx, y + side * half * dy, height);
  }
}

/** The surface whose radius is `radius + slope × z`, for z within `half`. */
function meetWall(ray: Ray, radius: number, slope: number, half: number): void {
  const { x, y, z, dx, dy, dz } = ray;
  const here = radius + slope * z;
  const a = dx * dx + dy * dy - slope * slope * dz * dz;
  const b = x * dx + y * dy - here * slope * dz;
  const c = x * x + y * y - here * here;
  const q = -b - (b < 0 ? -1 : 1) * Math.sqrt(b * b - a * c);
  for (let root = 0; root < 2; root++) {
    const distance = root === 0 ? q / a : c / q;
    const height = z + distance * dz;
    if (Math.abs(height) <= half)
      ray.offer(distance, x + distance * dx, y + distance * dy, -slope * (radius + slope * height));
  }
}

function meetDisc(ray: Ray, side: number): void {
  const distance = (side - ray.z) / ray.dz;
  if ((ray.x + distance * ray.dx) ** 2 + (ray.y + distance * ray.dy) ** 2 <= 1) ray.offer(distance, 0, 0, side);
}

function meetBox(ray: Ray): void {
  const { x, y, z, dx, dy, dz } = ray;
  for (let side = -1; side <= 1; side += 2) {
    let distance = (side - x) / dx;
    if (Math.abs(y + distance * dy) <= 1 && Math.abs(z + distance * dz) <= 1) ray.offer(distance, side, 0, 0);
    distance = (side - y) / dy;
    if (Math.abs(x + distance * dx) <= 1 && Math.abs(z + distance * dz) <= 1) ray.offer(distance, 0, side, 0);
    distance = (side - z) / dz;
    if (Math.abs(x + distance * dx) <= 1 && Math.abs(y + distance * dy) <= 1) ray.offer(distance, 0, 0, side);
  }
}

export function meetParticles(ray: Ray, spheres: Float32Array, first: number, end: number): void {
  for (let at = 4 * first; at < 4 * end; at += 4)
    meetSphere(ray, spheres[at], spheres[at + 1], spheres[at + 2], spheres[at + 3], -Infinity, Infinity);
}

export function meetPrimitive(ray: Ray, { form, extent }: SceneObject): void {
  if (form === Form.Box) meetBox(ray);
  else if (form === Form.Sphere) meetSphere(ray, 0, 0, 0, 1, -Infinity, Infinity);
  else if (form === Form.Capsule) {
    meetWall(ray, 1, 0, extent[0]);
    meetSphere(ray, 0, 0, extent[0], 1, 0, Infinity);
    meetSphere(ray, 0, 0, -extent[0], 1, -Infinity, 0);
  } else if (form === Form.Plane) {
    // It is seen only from above, so that a floor hides nothing from below.
    const distance = -ray.z / ray.dz;
    const isOn = Math.abs(ray.x + distance * ray.dx) <= extent[0] && Math.abs(ray.y + distance * ray.dy) <= extent[1];
    if (ray.dz < 0 && isOn) ray.offer(distance, 0, 0, 1);
  } else {
    meetWall(ray, form === Form.Cone ? 0.5 : 1, form === Form.Cone ? -0.5 : 0, 1);
    meetDisc(ray, -1);
    if (form === Form.Cylinder) meetDisc(ray, 1);
  }
}

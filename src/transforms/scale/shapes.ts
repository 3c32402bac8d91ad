import { scale } from '../../geometry/vector.js';
import type { Material } from '../../model/appearance.js';
import type { Asset } from '../../model/asset.js';
import type { Collider, Geometry, PhysicsMaterial } from '../../model/shape.js';
import { remember, withoutUndefined } from '../../support/collections.js';
import { scaleParticles } from './particles.js';
import { scaleFields, scaleSettings } from './settings.js';
import { scaleSoftBody } from './soft-bodies.js';

function scaleGeometry(geometry: Geometry, factor: number): Geometry {
  const pair = ([first, second]: readonly number[]): [number, number] => [first * factor, second * factor];
  switch (geometry.type) {
    case 'box':
      return { ...geometry, size: scale(geometry.size, factor) };
    case 'sphere':
      return scaleFields(geometry, ['radius'], factor);
    case 'capsule':
    case 'cylinder':
    case 'cone':
      return scaleFields(geometry, ['radius', 'length'], factor);
    case 'ellipsoid':
      return { ...geometry, radii: scale(geometry.radii, factor) };
    case 'plane':
      return { ...geometry, size: pair(geometry.size) };
    case 'mesh':
      return { ...geometry, scale: scale(geometry.scale, factor) };
    case 'heightfield':
      return { ...geometry, size: pair(geometry.size), range: pair(geometry.range), base: geometry.base * factor };
  }
}

/** A projected texture grows with its shape. */
function scaleProjection(material: Material, factor: number): Material {
  if (material.projection?.type !== 'planar') return material;
  const [u, v] = [material.projection.u, material.projection.v].map(
    ([a, b, c, d]): [number, number, number, number] => [a / factor, b / factor, c / factor, d],
  );
  return { ...material, projection: { type: 'planar', u, v } };
}

/** Scales the sizes, but not the poses, of what rides on bodies. Materials that were shared stay so. */
export function scaleShapes(asset: Asset, factor: number): Asset {
  const materials = new Map<Material, Material>();
  const surfaces = new Map<PhysicsMaterial, PhysicsMaterial>();
  const scaleLook = <T extends { geometry: Geometry; material?: Material }>(item: T): T => {
    const { geometry, material } = item;
    return withoutUndefined({
      ...item,
      geometry: scaleGeometry(geometry, factor),
      material: material && remember(materials, material, () => scaleProjection(material, factor)),
    });
  };
  const scaleCollider = ({ material, ...collider }: Collider): Collider => {
    const scaled =
      material &&
      remember(surfaces, material, () => scaleFields(material, ['torsionalFriction', 'rollingFriction'], factor));
    return scaleFields<Collider>({ ...collider, material: scaled }, ['margin', 'gap'], factor);
  };
  const contact = { margin: factor, gap: factor, friction: [1, 1, factor, factor, factor] };

  return {
    ...asset,
    shapes: asset.shapes.map((shape) =>
      scaleSettings(scaleLook({ ...shape, collider: shape.collider && scaleCollider(shape.collider) }), {
        surfacevel: [factor, factor, factor],
      }),
    ),
    sites: asset.sites.map(scaleLook),
    contactPairs: asset.contactPairs.map((pair) => scaleSettings(pair, contact)),
    cameras: asset.cameras.map((camera) =>
      scaleSettings(camera.projection === 'orthographic' ? scaleFields(camera, ['verticalField'], factor) : camera, {
        ipd: factor,
      }),
    ),
    lights: asset.lights.map((light) =>
      scaleSettings(light, { range: factor, bulbradius: factor, attenuation: [1, 1 / factor, 1 / factor ** 2] }),
    ),
    softBodies: asset.softBodies.map(({ appearance, ...body }) =>
      withoutUndefined({
        ...scaleSoftBody(body, [factor, factor, factor]),
        appearance: appearance && remember(materials, appearance, () => scaleProjection(appearance, factor)),
      }),
    ),
    particles: asset.particles.map((set) => scaleParticles(set, factor)),
    ...(asset.scene && { scene: scaleSettings(asset.scene, { o_margin: factor, o_friction: contact.friction }) }),
  };
}

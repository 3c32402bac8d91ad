import type { Asset, Scene } from '../model/asset.js';
import type { Element } from '../model/element.js';
import type { Mesh } from '../model/mesh.js';
import type { Geometry, Shape } from '../model/shape.js';
import { remember, UniqueNames } from '../support/collections.js';
import type { Diagnostics } from '../support/diagnostics.js';
import { DEFAULT_DENSITY, massFromShapes } from '../transforms/mass-from-shapes.js';

/** A program finds these by name, so each needs one. */
function withNames<T extends Element>(items: readonly T[], kind: string): T[] {
  const names = new UniqueNames(items.map(({ name }) => name));
  return items.map((item, index) => (item.name ? item : { ...item, name: names.claim(`${kind}_${index}`) }));
}

/** Sleep is state that instances cannot share. */
function awake(scene: Scene | undefined): Scene | undefined {
  if (!scene?.mujoco) return scene;
  const { 'flag:sleep': sleep, ...mujoco } = scene.mujoco;
  return { ...scene, mujoco };
}

/** The asset without its looks, which take MuJoCo longer to compile than all the rest. */
export function forPhysics(source: Asset, diagnostics: Diagnostics): Asset {
  const asset = massFromShapes(source, DEFAULT_DENSITY, diagnostics);
  const targets = asset.sensors.flatMap((sensor) => Object.values(sensor.targets));
  const read = new Set(targets.filter(({ type }) => type === 'shape').map(({ name }) => name));
  const hasRays = asset.sensors.some(({ type }) => type === 'rangefinder');
  const matters = ({ name, collider, geometry }: Shape): boolean =>
    collider !== undefined || geometry.type !== 'mesh' || hasRays || read.has(name);

  const meshes = new Map<Mesh, Mesh>();
  const bare = (geometry: Geometry): Geometry => {
    if (geometry.type !== 'mesh') return geometry;
    const { name, positions, indices } = geometry.mesh;
    return { ...geometry, mesh: remember(meshes, geometry.mesh, () => ({ name, positions, indices, parts: [] })) };
  };
  return {
    ...asset,
    scene: awake(asset.scene),
    shapes: asset.shapes.filter(matters).map((shape) => ({
      ...shape,
      geometry: bare(shape.geometry),
      // Rays pass through what is fully clear.
      material: shape.material?.opacity === 0 ? { name: 'clear', color: [0, 0, 0], opacity: 0 } : undefined,
    })),
    sites: asset.sites.map(({ material, ...site }) => site),
    lights: [],
    softBodies: withNames(asset.softBodies, 'soft_body').map(({ visual, appearance, ...soft }) => soft),
    actuators: withNames(asset.actuators, 'actuator'),
    sensors: withNames(asset.sensors, 'sensor'),
    keyframes: withNames(asset.keyframes, 'keyframe'),
    tendons: withNames(asset.tendons, 'tendon').map((tendon) => {
      const { material, ...mujoco } = tendon.mujoco ?? {};
      return { ...tendon, mujoco };
    }),
  };
}

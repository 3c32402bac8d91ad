import { hasVolume } from '../geometry/convex-hull.js';
import { identityPose } from '../geometry/pose.js';
import type { Asset } from '../model/asset.js';
import { joinMeshes } from '../model/join-meshes.js';
import type { Collider, Shape } from '../model/shape.js';
import type { Cfgs } from '../schemas/cfg/groups.js';
import type { ChangeOptions } from '../schemas/options.js';
import type { Diagnostics } from '../support/diagnostics.js';

function hasCfg(options: ChangeOptions, ...groups: (keyof Cfgs)[]): boolean {
  return [options, ...(options.overrides ?? [])].some((cfgs) => groups.some((group) => cfgs[group]));
}

/** A flat object has no hull. It is usually one side of a solid that the file has split up. */
function withoutFlatObjects({ name, shapes }: Asset, diagnostics: Diagnostics): Shape[] {
  const meshes = shapes.flatMap(({ geometry }) => (geometry.type === 'mesh' ? geometry.mesh : []));
  const flat = meshes.length > 1 ? meshes.find(({ positions }) => !hasVolume(positions)) : undefined;
  const [first] = shapes;
  const placeOf = ({ pose, geometry, material }: Shape): string =>
    [pose.position, pose.rotation, geometry.type === 'mesh' ? geometry.scale : 'primitive', material?.name].join();
  // The objects of a stage each have a place of their own.
  if (!flat || first.geometry.type !== 'mesh' || shapes.some((shape) => placeOf(shape) !== placeOf(first)))
    return shapes;
  const message = `object "${flat.name}" is flat, so the ${meshes.length} objects were joined to collide as one mesh`;
  diagnostics.info('mesh-repaired', message, first.source);
  return [{ ...first, name, geometry: { ...first.geometry, mesh: joinMeshes(name, meshes) } }];
}

/**
 * Makes a mesh that was read on its own what the options ask for: a rigid body, a static collider, or only something
 * to see. The cfgs themselves are applied later, as for a robot.
 */
export function makeProp(asset: Asset, options: ChangeOptions, diagnostics: Diagnostics): Asset {
  if (!asset.isProp || asset.bodies.length > 0) return asset;
  if (options.deformable || options.particles || asset.shapes.length === 0) return asset;
  const isBody = hasCfg(options, 'massProps', 'rigidProps') || options.fixBase === true || Boolean(options.baseJoint);
  const isCooked = isBody || hasCfg(options, 'meshCollisionProps') || options.bakeColliders === true;
  const collides =
    isCooked ||
    hasCfg(options, 'collisionProps', 'physicsMaterial') ||
    options.collisionType !== undefined ||
    options.collisionFromVisuals === true;
  if (!collides) return asset;

  // What never moves can collide with its very triangles.
  const collider: Collider = { approximation: isCooked ? 'convexDecomposition' : 'none' };
  const body = isBody ? asset.name : null;
  const shapes = withoutFlatObjects(asset, diagnostics).map((shape) => ({ collider, ...shape, body }));
  const bodies = isBody ? [{ name: asset.name, source: shapes.at(0)?.source, pose: identityPose() }] : [];
  return { ...asset, bodies, shapes };
}

import { identityPose } from '../../geometry/pose.js';
import { Mirrors } from '../../model/mirrors.js';
import type { Asset } from '../../model/asset.js';
import type { MeshGeometry } from '../../model/shape-mesh.js';
import type { Shape } from '../../model/shape.js';
import { setBody } from './bodies.js';
import type { ShapeResources } from './shapes.js';
import { setNotes, type Stage } from './stage.js';
import { setTransform } from './transform.js';

type MeshShape = Shape & { geometry: MeshGeometry };

/** Bodies cannot nest, so a prop that has gained more of them is laid out as a robot. */
export function hasPropLayout({ isProp, bodies, frames, softBodies }: Asset): boolean {
  return isProp === true && bodies.length <= 1 && frames.length + softBodies.length === 0;
}

/** The meshes that one transform serves. */
function placedAlike({ bodies, shapes }: Asset): MeshShape[] {
  const body = bodies.at(0)?.name ?? null;
  const placeOf = ({ pose, geometry }: MeshShape): string => [pose.position, pose.rotation, geometry.scale].join();
  const meshes = shapes.filter(
    (shape): shape is MeshShape => shape.geometry.type === 'mesh' && shape.body === body && !shape.material,
  );
  return meshes.filter((shape) => placeOf(shape) === placeOf(meshes[0]));
}

function writeGeometry(stage: Stage, shapes: readonly MeshShape[], resources: ShapeResources): void {
  const { library, libraryPath, colliders, instanceable } = resources;
  const mirrors = new Mirrors();
  const prototype = library.prototype(stage.asset.name);
  for (const shape of shapes) {
    const { mesh } = mirrors.withPositiveScale(shape.geometry, shape.pose);
    // A search by name should find only the root.
    const name = (shape.name || mesh.name) === stage.asset.name ? 'mesh' : shape.name || mesh.name;
    const prim = library.addMesh(prototype, name, mesh, shape.visible);
    setNotes(prim, shape);
    if (shape.collider) colliders.add(prim, shape, shape.collider, prototype);
  }
  const { pose, scale } = mirrors.withPositiveScale(shapes[0].geometry, shapes[0].pose);
  const geometry = stage.root.add('Xform', 'geometry').reference(libraryPath, prototype.path);
  if (instanceable) geometry.prim.metadata.instanceable = true;
  setTransform(geometry, pose, scale, true);
}

/**
 * Authors Isaac Lab's layout for a mesh: the root is the body, and its `geometry` refers to a prototype that holds the
 * meshes, materials and colliders. Returns the other shapes, such as fitted primitives, which its scale would spoil.
 */
export function writeProp(stage: Stage, resources: ShapeResources): Shape[] {
  const { asset, root } = stage;
  const body = asset.bodies.at(0);
  setTransform(root, body?.pose ?? identityPose(), [1, 1, 1], true);
  if (body) {
    stage.links.set(body.name, root);
    setBody(stage, root, body);
  }
  const meshes = placedAlike(asset);
  if (meshes.length > 0) writeGeometry(stage, meshes, resources);
  const written = new Set<Shape>(meshes);
  return asset.shapes.filter((shape) => !written.has(shape));
}

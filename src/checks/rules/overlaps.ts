import { Matrix4 } from 'three/src/math/Matrix4.js';
import { Quaternion } from 'three/src/math/Quaternion.js';
import { Vector3 } from 'three/src/math/Vector3.js';
import { boundsMeet, boundsOf, diagonalOf } from '../../geometry/bounds.js';
import { convexHull } from '../../geometry/convex-hull.js';
import { convexDepth } from '../../geometry/overlap/convex-depth.js';
import { solidDepth, type Solid } from '../../geometry/overlap/solid-depth.js';
import { relativeTo, rotate, type Pose } from '../../geometry/pose.js';
import { transformMesh } from '../../geometry/transform-mesh.js';
import { dot, scale, subtract } from '../../geometry/vector.js';
import type { Asset } from '../../model/asset.js';
import { boundingPrimitive } from '../../model/bounding-primitive.js';
import { ContactRules, PairSet } from '../../model/contact-rules.js';
import { asMeshGeometry } from '../../model/shape-mesh.js';
import { isGround, masksAgree, type Geometry, type Shape } from '../../model/shape.js';
import { absorbBodies } from '../../transforms/absorb-bodies.js';
import { describePart, length, ownerOf, type Finding } from './finding.js';
import { wrongShapes } from './sizes.js';
import { collides, layOut, place, type Placed, type Subject } from './subject.js';

// Contacts rest about this deep, in metres, and parts that are drawn to touch overlap by as much.
const MOST_DEPTH = 0.001;
// The same for a collider of a few millimetres, as a share of its diagonal.
const MOST_DEPTH_SHARE = 0.05;
const UNBOUNDED = {
  min: [-Infinity, -Infinity, -Infinity],
  max: [Infinity, Infinity, Infinity],
} satisfies Placed['bounds'];

/** A shape as it collides, with the primitive that stands for its mesh, if one does. */
type Collider = Placed & { geometry?: Geometry };

function asCollider(placed: Placed): Collider {
  const { shape, pose } = placed;
  const { geometry, collider } = shape;
  if (isGround(shape)) return { ...placed, bounds: UNBOUNDED };
  if (geometry.type !== 'mesh' || !collider?.approximation?.startsWith('bounding')) return placed;
  const primitive = boundingPrimitive(collider.approximation, geometry.mesh.positions, geometry.scale);
  return { ...place({ ...shape, ...primitive }, pose), shape, geometry: primitive.geometry };
}

function isConcave({ geometry, collider }: Shape): boolean {
  if (geometry.type !== 'mesh') return geometry.type === 'heightfield';
  return ['none', 'sdf', 'convexDecomposition', 'meshSimplification'].includes(collider?.approximation ?? '');
}

function solidIn(frame: Pose, { shape, pose, geometry = shape.geometry }: Collider): Solid {
  const { mesh, scale: factors } = asMeshGeometry(geometry);
  const { positions, indices } = (geometry.type === 'mesh' && !isConcave(shape) && convexHull(mesh.positions)) || mesh;
  const { position, rotation } = relativeTo(frame, pose);
  const matrix = new Matrix4().compose(new Vector3(...position), new Quaternion(...rotation), new Vector3(...factors));
  return { ...transformMesh({ positions, indices }, matrix), isGround: isGround(shape) };
}

/** 0 if they do not overlap by enough to matter. */
function depthOf(a: Collider, b: Collider): number {
  const [first, second] = isGround(b.shape) ? [b, a] : [a, b];
  const tolerance = Math.min(MOST_DEPTH, ...[a, b].map(({ bounds }) => MOST_DEPTH_SHARE * diagonalOf(bounds)));
  const beyondTolerance = (depth: number): number => (depth > tolerance ? depth : 0);
  if (isGround(second.shape)) return 0;
  if (first.shape.geometry.type === 'plane') {
    const down = scale(rotate(first.pose.rotation, [0, 0, 1]), -1);
    return beyondTolerance(dot(down, subtract(second.hull(down), first.pose.position)));
  }
  const ofHulls = isGround(first.shape) ? Infinity : convexDepth(first.hull, second.hull, tolerance);
  if (ofHulls === 0 || !(isConcave(a.shape) || isConcave(b.shape))) return ofHulls;
  return beyondTolerance(solidDepth(solidIn(first.pose, first), solidIn(first.pose, second)));
}

/** The axis along which the boxes lie farthest apart, so that a sweep meets the fewest at once. */
function sweepAxis(colliders: readonly Collider[]): number {
  const { min, max } = boundsOf(colliders.flatMap(({ shape, bounds }) => (isGround(shape) ? [] : bounds.min)));
  const spreads = subtract(max, min);
  return Math.max(spreads.indexOf(Math.max(...spreads)), 0);
}

/** The pairs whose boxes meet. */
function* nearPairs(colliders: readonly Collider[]): Generator<[Collider, Collider]> {
  const axis = sweepAxis(colliders);
  const starts = colliders.map(({ bounds }) => bounds.min[axis]);
  const order = [...colliders.keys()].sort((a, b) => starts[a] - starts[b] || 0);
  for (const [rank, index] of order.entries()) {
    const { bounds } = colliders[index];
    for (let next = rank + 1; next < order.length && starts[order[next]] <= bounds.max[axis]; next++) {
      const other = order[next];
      if (boundsMeet(bounds, colliders[other].bounds))
        yield [colliders[Math.max(index, other)], colliders[Math.min(index, other)]];
    }
  }
}

function touchRule(asset: Asset, colliders: readonly Shape[]): (first: Shape, second: Shape) => boolean {
  const rules = new ContactRules(asset, asset.joints, colliders);
  const paired = new PairSet<string>();
  for (const { shapes } of asset.contactPairs) paired.add(...shapes);
  return (first, second) =>
    paired.has(first.name, second.name) || (masksAgree(first, second) && !rules.keepApart(first, second));
}

export function findOverlaps({ converted, leavesSelfCollisionOpen }: Subject): Finding[] {
  if (['contact', 'constraint'].some((flag) => converted.asset.scene?.mujoco?.[`flag:${flag}`] === false)) return [];
  // In an output a massless link is part of its parent, and shares its joints' filters.
  const { asset, rigids, rigidOf, placed } = layOut(absorbBodies(converted.asset, (body) => !body.inertial));
  // A shape of the wrong size overlaps everything, and has a rule of its own.
  const misfits = new Set(
    rigids
      .filter(({ isDynamic }) => isDynamic)
      .flatMap(wrongShapes)
      .map(({ part }) => part.name),
  );
  const colliders = placed
    .filter(({ shape }) => collides(shape) && !misfits.has(shape.frame ?? shape.body ?? ''))
    .map(asCollider);
  const shapes = colliders.map(({ shape }) => shape);
  const touch = touchRule(asset, shapes);
  const mayTouch = leavesSelfCollisionOpen ? touchRule({ ...asset, selfCollision: true }, shapes) : touch;

  const deepest = new Map<string, { depth: number; first: Shape; second: Shape }>();
  for (const [a, b] of nearPairs(colliders)) {
    const [first, second] = [a.shape, b.shape];
    const [own, other] = [rigidOf.get(first.body), rigidOf.get(second.body)];
    if (own === other || !(own?.isDynamic || other?.isDynamic) || !mayTouch(first, second)) continue;
    const key = [first, second]
      .map((shape) => describePart(ownerOf(shape)))
      .sort()
      .join();
    const depth = depthOf(a, b);
    if (depth > (deepest.get(key)?.depth ?? 0)) deepest.set(key, { depth, first, second });
  }
  return [...deepest.values()].map(({ depth, first, second }) => {
    const [part, otherPart] = [ownerOf(first), ownerOf(second)];
    const amount = `${isConcave(first) || isConcave(second) ? 'at least ' : ''}${length(depth)}`;
    const message = `${describePart(part)} overlaps ${describePart(otherPart)} by ${amount} at rest`;
    const finding = { part, otherPart, at: first.source, message };
    return touch(first, second)
      ? finding
      : { ...finding, message: `${message}, which matters once self-collision is on`, milder: 'info' };
  });
}

import { hasVolume } from '../../geometry/convex-hull.js';
import { closeMesh } from '../../geometry/solid/close.js';
import { planMends } from '../../geometry/solid/mend.js';
import { surfaceOf } from '../../geometry/surface.js';
import type { Mesh } from '../../model/mesh.js';
import type { Approximation, Shape } from '../../model/shape.js';
import { groupBy } from '../../support/collections.js';
import { about, describePart, ownerOf, type Finding } from './finding.js';
import { collides, diagonalAround, partsOfRobots, type Rigid, type Subject } from './subject.js';

// This many triangles follow a smooth part to about 0.02% of its size, which is far finer than contacts are resolved.
const MOST_TRIANGLES = 10_000;
// By how much of their diagonal a welded link may enlarge the colliders around it, and still count as covered.
const COVERED_SHARE = 0.25;
// Of a mesh's area. Exporters leave slivers and specks that face either way, and that no contact rests on.
const SLIVER_SHARE = 0.001;
const PRIMITIVES: readonly (Approximation | undefined)[] = ['boundingCube', 'boundingSphere', 'boundingCapsule'];

function uncoveredLinks({ bodies, shapes }: Rigid): Finding[] {
  const colliders = shapes.filter(({ shape }) => collides(shape));
  const onBody = groupBy(shapes, ({ shape }) => shape.body);
  const bare = bodies.flatMap((body) => {
    const own = onBody.get(body.name) ?? [];
    const visuals = own.filter(({ shape }) => shape.visible);
    return visuals.length > 0 && !own.some(({ shape }) => collides(shape)) ? { body, visuals } : [];
  });
  if (colliders.length === 0)
    return bare.slice(0, 1).map(({ body }) => about('link', body, 'is visible, but has no collider'));
  return bare
    .filter(
      ({ visuals }) => diagonalAround([...colliders, ...visuals]) > (1 + COVERED_SHARE) * diagonalAround(colliders),
    )
    .map(({ body }) => about('link', body, 'has no collider, and reaches well beyond those that it is welded to'));
}

export function findMissingColliders({ unmerged, lacksMeshes }: Subject): Finding[] {
  return lacksMeshes ? [] : partsOfRobots(unmerged).flatMap(uncoveredLinks);
}

/** The meshes that engines make colliders from, each with the first of the shapes that use it and that `counts`. */
function collisionMeshes({ converted }: Subject, counts: (shape: Shape) => boolean): Map<Mesh, Shape> {
  const { asset, rigidOf } = converted;
  // A mesh on its own has no collider yet, and is checked for the one that it would make.
  const isBare = asset.isProp === true && !asset.shapes.some(({ collider }) => collider);
  const ofRobots = new Set<Rigid | undefined>(partsOfRobots(converted));
  const meshes = new Map<Mesh, Shape>();
  for (const shape of asset.shapes) {
    const { geometry, collider, body } = shape;
    if (geometry.type !== 'mesh' || meshes.has(geometry.mesh) || !(isBare || collides(shape))) continue;
    // Terrain is a sheet of any size, which engines search through a tree.
    const isSheet =
      collider?.approximation === 'none' || (body === null && !isBare && !hasVolume(geometry.mesh.positions));
    const isTerrain = isSheet && !ofRobots.has(rigidOf.get(body));
    if (!isTerrain && !PRIMITIVES.includes(collider?.approximation) && counts(shape)) meshes.set(geometry.mesh, shape);
  }
  return meshes;
}

function aboutMesh(mesh: Mesh, shape: Shape, predicate: string): Finding {
  const [part, otherPart] = [ownerOf(shape), { kind: 'mesh', name: mesh.name } as const];
  const owner = part.kind === 'link' ? ` of ${describePart(part)}` : '';
  return { part, otherPart, at: shape.source, message: `${describePart(otherPart)}${owner} ${predicate}` };
}

export function findDenseColliders(subject: Subject): Finding[] {
  const isUsedWhole = ({ collider }: Shape): boolean =>
    collider !== undefined &&
    collider.maxHullVertices === undefined &&
    !['sdf', 'meshSimplification'].includes(collider.approximation ?? '') &&
    (!subject.willBake || collider.approximation === 'none');
  return [...collisionMeshes(subject, isUsedWhole)]
    .filter(([{ indices }]) => indices.length / 3 > MOST_TRIANGLES)
    .map(([mesh, shape]) => aboutMesh(mesh, shape, `collides with ${mesh.indices.length / 3} triangles`));
}

function onSurfaces(subject: Subject, describe: (mesh: Mesh) => string | false): Finding[] {
  const isHull = ({ collider }: Shape): boolean =>
    collider !== undefined &&
    (collider.approximation ?? (subject.engine || subject.willBake ? 'convexHull' : 'none')) === 'convexHull';
  // Where a mesh is used in both ways, the use that needs its faces is the one to name.
  const uses = new Map([...collisionMeshes(subject, isHull), ...collisionMeshes(subject, (shape) => !isHull(shape))]);
  return [...uses].flatMap(([mesh, shape]) => {
    const predicate = describe(mesh);
    if (!predicate) return [];
    if (shape.collider && !isHull(shape)) return aboutMesh(mesh, shape, predicate);
    const comfort = shape.collider ? 'its convex hull, which collides, is not affected' : 'it is no collider yet';
    return {
      ...aboutMesh(mesh, shape, `${predicate}; ${comfort}`),
      milder: 'info',
    };
  });
}

export function findOpenColliders(subject: Subject): Finding[] {
  return onSurfaces(subject, (mesh) => {
    const { holes } = closeMesh(mesh);
    return holes > 0 && `is open: it has ${holes === 1 ? 'a hole' : `${holes} holes`}`;
  });
}

export function findInsideOutColliders(subject: Subject): Finding[] {
  return onSurfaces(subject, (mesh) => {
    const [{ reversed }] = planMends([mesh], true);
    const count = reversed.reduce((sum, isReversed) => sum + isReversed, 0);
    const inward = { ...mesh, indices: mesh.indices.filter((_, corner) => reversed[Math.floor(corner / 3)]) };
    if (surfaceOf(inward, [1, 1, 1]).area <= SLIVER_SHARE * surfaceOf(mesh, [1, 1, 1]).area) return false;
    return count === reversed.length
      ? 'is inside out'
      : `has ${count} of its ${reversed.length} triangles facing inwards`;
  });
}

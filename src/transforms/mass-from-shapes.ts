import type { Asset, Body } from '../model/asset.js';
import type { Shape } from '../model/shape.js';
import { isFixedToWorld, mechanisms, walkTree, weldedGroups } from '../model/tree.js';
import { groupBy } from '../support/collections.js';
import { linkFault, type Diagnostics } from '../support/diagnostics.js';
import { weighShapes } from './weigh-shapes.js';

export const DEFAULT_DENSITY = 1000;

function weigh(body: Body, shapes: readonly Shape[], density: number, diagnostics: Diagnostics): Body {
  const inertial = weighShapes(shapes, density, diagnostics);
  if (!inertial) return body;
  const kind = shapes[0].collider ? 'collision' : 'visual';
  diagnostics.warn(
    'mass-from-shapes',
    `link "${body.name}" has no mass; it was given ${Number(inertial.mass.toPrecision(4))} kg, from its ${kind} ` +
      `shapes at ${density} kg/m³`,
    body.source,
    'Declare its mass and inertia, or set --link-density.',
    linkFault('missing-mass', body.name),
  );
  return { ...body, inertial };
}

/**
 * Gives mass to moving links that have none, from their colliders or, failing those, their visual shapes.
 * Links that fixed joints hold together gain nothing if any of them declares a mass.
 */
export function massFromShapes(asset: Asset, density: number, diagnostics: Diagnostics): Asset {
  const nodes = walkTree(asset);
  const shapesOn = groupBy(asset.shapes, ({ body }) => body);
  // A base that never moves needs no mass of its own, so a robot's declared total can stay true.
  const atRest = new Set(
    mechanisms(nodes)
      .filter((members) => isFixedToWorld(members[0]) && members.some(({ body }) => body.inertial))
      .map(([root]) => root),
  );

  const weighed = new Map<Body, Body>();
  for (const group of weldedGroups(nodes)) {
    if (atRest.has(group[0]) || group.some(({ body }) => body.inertial ?? body.kinematic)) continue;
    for (const counts of [(shape: Shape) => shape.collider, (shape: Shape) => shape.visible]) {
      for (const { body } of group) {
        weighed.set(body, weigh(body, (shapesOn.get(body.name) ?? []).filter(counts), density, diagnostics));
      }
      if (group.some(({ body }) => weighed.get(body)?.inertial)) break;
    }
  }
  return { ...asset, bodies: asset.bodies.map((body) => weighed.get(body) ?? body) };
}

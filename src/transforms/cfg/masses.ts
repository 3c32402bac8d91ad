import { scaleMass } from '../../geometry/inertia.js';
import type { Asset, Body } from '../../model/asset.js';
import type { Element } from '../../model/element.js';
import type { Shape } from '../../model/shape.js';
import { walkTree, weldedGroups } from '../../model/tree.js';
import type { MassCfg } from '../../schemas/cfg/bodies.js';
import { groupBy } from '../../support/collections.js';
import type { Diagnostics } from '../../support/diagnostics.js';
import { weighShapes, weighSheets } from '../weigh-shapes.js';
import { bodiesOf } from './bodies.js';
import type { Selection, Subjects } from './selection.js';

function reweigh(body: Body, shapes: readonly Shape[], { mass, density }: MassCfg, diagnostics: Diagnostics): Body {
  const noted = density === undefined ? body : { ...body, props: { ...body.props, density } };
  const colliders = shapes.filter(({ collider }) => collider);
  const solid =
    mass !== undefined && body.inertial
      ? body.inertial
      : (weighShapes(colliders, density ?? 1, diagnostics) ??
        weighShapes(shapes, density ?? 1, diagnostics) ??
        (mass === undefined ? undefined : weighSheets(shapes, diagnostics)));
  if (solid) return { ...noted, inertial: mass === undefined ? solid : scaleMass(solid, mass / solid.mass) };
  if (mass !== undefined) return { ...noted, inertial: { mass, centerOfMass: [0, 0, 0], inertia: [0, 0, 0, 0, 0, 0] } };
  const message = `link "${body.name}" has no solid shape to weigh at ${density} kg/m³, so its mass is as it was`;
  diagnostics.warn('option-unused', message, body.source, 'Give it a mass instead.');
  return body;
}

/** What `massProps` applies to. Soft bodies take theirs later, once they have their material. */
export function weighablesOf(asset: Asset): Subjects<Element> {
  return { kind: 'body', items: [...bodiesOf(asset).items, ...asset.softBodies], namesOf: ({ name }) => [name] };
}

/** A massless link that is welded to one with mass is no body, so only an override gives it any. */
export function applyMassCfgs(asset: Asset, selection: Selection): Asset {
  const cfgs = selection.resolve('massProps', weighablesOf(asset));
  if (cfgs.size === 0) return asset;
  const shapesOn = groupBy(asset.shapes, ({ body }) => body);
  const weighed = new Map<Body, Body>();
  for (const group of weldedGroups(walkTree(asset))) {
    const hasMass = group.some(({ body }) => body.inertial);
    for (const { body } of group) {
      const { values = [], isAimed = false } = cfgs.get(body) ?? {};
      // A later density undoes an earlier mass, as a later mass does an earlier density.
      const cfg = values.findLast(({ mass, density }) => mass ?? density);
      const isFrame = !body.inertial && (hasMass || (body !== group[0].body && !shapesOn.has(body.name)));
      if (!cfg || (isFrame && !isAimed)) continue;
      weighed.set(body, reweigh(body, shapesOn.get(body.name) ?? [], cfg, selection.diagnostics));
    }
  }
  return { ...asset, bodies: asset.bodies.map((body) => weighed.get(body) ?? body) };
}

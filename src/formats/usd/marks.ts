import type { Projection } from '../../model/appearance.js';
import type { Asset } from '../../model/asset.js';
import type { Setting, Settings } from '../../model/element.js';
import type { Geometry } from '../../model/shape.js';
import { lookUp } from '../../support/collections.js';
import type { Loans } from '../../transforms/borrow-mass.js';
import type { PrimBuilder } from '../../usd/build.js';
import { prefixed } from './mujoco/settings.js';
import { setMarks, type Stage } from './stage.js';

/** Marks the masses that were added to `source`, and the hinges that end its planar joints. */
export function markAdditions({ asset, links, joints }: Stage, source: Asset, loans: Loans): void {
  for (const { name, inertial } of asset.bodies) {
    const lender = loans.get(name);
    if (lender !== undefined)
      setMarks(lookUp(links, name), lender === null ? { inventedMass: inertial?.mass } : { lender });
  }
  for (const { name, type, closesLoop } of source.joints) {
    if (type === 'planar' && !closesLoop) setMarks(lookUp(joints, name), { type });
  }
}

/** Marks a mesh that stands for another geometry, which USD lacks or cannot texture, and a plane without bounds. */
export function markStandIn(prim: PrimBuilder, geometry: Geometry, projection?: Projection): void {
  const isPlain = prim.prim.typeName !== 'Mesh' && prim.prim.typeName !== 'Xform';
  if (geometry.type === 'mesh' || (isPlain && (geometry.type !== 'plane' || geometry.size.every(Boolean)))) return;
  const marks: Settings = {};
  // The heights are those of the mesh.
  for (const [key, value] of Object.entries(geometry))
    if (key !== 'heights') marks[`geometry:${key}`] = value as Setting;
  setMarks(prim, marks);
  if (projection) setMarks(prim, prefixed('projection:', { ...projection }));
}

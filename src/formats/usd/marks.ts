import type { Asset } from '../../model/asset.js';
import type { Geometry } from '../../model/shape.js';
import { lookUp } from '../../support/collections.js';
import type { Loans } from '../../transforms/borrow-mass.js';
import type { PrimBuilder } from '../../usd/build.js';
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

/** Marks a mesh that stands for a geometry that USD lacks. */
export function markStandIn(prim: PrimBuilder, geometry: Geometry): void {
  if (geometry.type === 'ellipsoid') setMarks(prim, { ellipsoid: true });
  if (geometry.type !== 'heightfield') return;
  const { rows, columns, size, range, base } = geometry;
  setMarks(prim, {
    'heightfield:grid': [rows, columns],
    'heightfield:size': size,
    'heightfield:range': range,
    'heightfield:base': base,
  });
}

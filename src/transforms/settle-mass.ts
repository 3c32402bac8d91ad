import { addTensors, diagonalTensor } from '../geometry/inertia.js';
import { principalAxes } from '../geometry/principal-axes.js';
import type { Asset, Body } from '../model/asset.js';
import type { Diagnostics } from '../support/diagnostics.js';
import { absorbBodies } from './absorb-bodies.js';
import { borrowMass, type Loans } from './borrow-mass.js';
import { DEFAULT_DENSITY, massFromShapes } from './mass-from-shapes.js';

// In metres: far below any real part, yet within single precision beside one.
export const LEAST_GYRATION_RADIUS = 1e-4;

/** Engines read a zero moment as "compute one" or as infinite, so a point mass becomes a very small ball. */
function withoutZeroMoments(body: Body, diagnostics: Diagnostics): Body {
  if (!body.inertial) return body;
  const { mass, inertia } = body.inertial;
  const moments = principalAxes(inertia).moments.map(Math.abs);
  if (Math.min(...moments) > 1e-12 * Math.max(...moments)) return body;
  const least = mass * LEAST_GYRATION_RADIUS ** 2;
  const message = `link "${body.name}" has mass but a zero moment of inertia; ${Number(least.toPrecision(3))} kg·m² was added`;
  diagnostics.warn('inertia-invented', message, body.source, 'Declare its real inertia.');
  return {
    ...body,
    inertial: { ...body.inertial, inertia: addTensors(inertia, diagonalTensor([least, least, least])) },
  };
}

/**
 * Leaves no body whose mass or inertia a simulator would make up. A massless link on a fixed joint becomes a frame,
 * a moving one is weighed from its shapes, and any that remains borrows a sliver.
 */
export function settleMass(asset: Asset, diagnostics: Diagnostics, loans?: Loans): Asset {
  const weighed = massFromShapes(asset, DEFAULT_DENSITY, diagnostics);
  const framed = absorbBodies(weighed, (body) => !body.inertial);
  for (const { name, body, source } of framed.frames.slice(asset.frames.length)) {
    diagnostics.info('link-as-frame', `link "${name}" has no mass, so it is a frame on "${body ?? ''}"`, source);
  }
  return borrowMass(
    { ...framed, bodies: framed.bodies.map((body) => withoutZeroMoments(body, diagnostics)) },
    diagnostics,
    undefined,
    loans,
  );
}

import { diagonalTensor, rotateTensor } from '../../geometry/inertia.js';
import { nearestPossibleMoments } from '../../geometry/possible-moments.js';
import { principalAxes } from '../../geometry/principal-axes.js';
import type { Vec3 } from '../../geometry/vector.js';
import type { Asset, Body } from '../../model/asset.js';
import { checkInertia } from '../../model/check-inertia.js';
import type { Diagnostics } from '../../support/diagnostics.js';
import { brief, reportRepair, type Subject } from './report.js';

// A flat plate sits exactly on the limit, and single precision may put it this far beyond.
const ROUNDING = 1e-6;

/** The nearest possible principal moments, or undefined if there is nothing to go by. */
export function mendMoments(moments: Vec3, subject: Subject): Vec3 | undefined {
  const mended = nearestPossibleMoments(moments);
  if (!mended) return undefined;
  const [before, after] = [moments, mended].map((values) =>
    values
      .toSorted((a, b) => a - b)
      .map(brief)
      .join(', '),
  );
  const change = `had the impossible principal moments ${before}; they are now ${after} kg·m²`;
  reportRepair(subject, change, 'This is the nearest possible inertia, not the true one. Declare that if you know it.');
  return mended;
}

function repairBody(body: Body, diagnostics: Diagnostics): Body {
  const { name, source, inertial } = body;
  if (!inertial) return body;
  const { moments, rotation } = principalAxes(inertial.inertia);
  const [least, middle, most] = moments.toSorted((a, b) => a - b);
  if (least >= -1e-12 * Math.abs(most) && least + middle >= most * (1 - ROUNDING)) return body;
  const mended = mendMoments(moments, { label: `link "${name}"`, source, diagnostics });
  if (mended) return { ...body, inertial: { ...inertial, inertia: rotateTensor(diagonalTensor(mended), rotation) } };
  checkInertia(body, diagnostics);
  return body;
}

/** Makes each impossible inertia the nearest possible one, and warns of those that have none. */
export function repairInertias(asset: Asset, diagnostics: Diagnostics): Asset {
  return { ...asset, bodies: asset.bodies.map((body) => repairBody(body, diagnostics)) };
}

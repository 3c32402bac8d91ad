import { combineMasses, scaleMass, transformMass, type MassProperties } from '../../../geometry/inertia.js';
import { geometryMass } from '../../../model/shape-mass.js';
import type { Geometry } from '../../../model/shape.js';
import { fail, type Diagnostics } from '../../../support/diagnostics.js';
import type { Spec } from '../spec.js';
import { flag, number } from '../values.js';
import { NEGLIGIBLE } from './direction.js';
import type { Geom } from './geoms.js';
import { describe } from './scope.js';
import { shellMass } from './shell-mass.js';
import type { Solid } from './solids.js';

/** MuJoCo weighs a height field as a centred box. */
function weighedForm(geometry: Geometry): Geometry {
  if (geometry.type !== 'heightfield') return geometry;
  return { type: 'box', size: [...geometry.size, geometry.range[1] / 2 + geometry.base] };
}

function unitMass(spec: Spec, { geometry, pose, mesh }: Solid): MassProperties | undefined {
  if (mesh) return transformMass(mesh.asset.unitMass(), mesh.frame);
  const own = (flag(spec, 'shellinertia') ? shellMass : geometryMass)(weighedForm(geometry));
  return own && transformMass(own, pose);
}

/** The mass that a geom states, or else its density. */
function statedAmount(spec: Spec): { attribute: 'mass' | 'density'; amount: number } {
  const mass = number(spec, 'mass');
  const attribute = mass === undefined ? 'density' : 'mass';
  const amount = mass ?? number(spec, 'density') ?? 1000;
  if (amount >= 0 && amount < Infinity) return { attribute, amount };
  fail('invalid-value', `${attribute} of ${describe(spec)} is ${amount}`, spec, 'Give a finite number, zero or more.');
}

export interface GeomMass {
  total?: MassProperties;
  /** False if a geom that counts could not be weighed, which has been reported. */
  isComplete: boolean;
}

/** The mass that a body's geoms add up to, in its frame. */
export function weighGeoms(body: Spec, geoms: readonly Geom[], diagnostics: Diagnostics): GeomMass {
  const [firstGroup, lastGroup] = body.compiler.inertiaGroupRange;
  const parts: MassProperties[] = [];

  const weigh = ({ spec, solid }: Geom): boolean => {
    const group = number(spec, 'group') ?? 0;
    if (group < firstGroup || group > lastGroup) return true;
    const { attribute, amount } = statedAmount(spec);
    if (amount === 0) return true;
    if (!solid) {
      const message = `the mass of ${describe(body)} leaves out ${describe(spec)}, whose shape is missing`;
      diagnostics.warn('mass-from-shapes', message, spec, 'Supply the shape, or give the body an <inertial>.');
      return false;
    }
    const unit = unitMass(spec, solid);
    if (!unit || (attribute === 'mass' && unit.mass <= NEGLIGIBLE)) return true;
    const part =
      attribute === 'mass' ? { ...scaleMass(unit, amount / unit.mass), mass: amount } : scaleMass(unit, amount);
    if (part.mass > NEGLIGIBLE) parts.push(part);
    return true;
  };

  const outcomes = geoms.map((geom) => diagnostics.attempt(() => weigh(geom)));
  return { total: combineMasses(parts), isComplete: outcomes.every(Boolean) };
}

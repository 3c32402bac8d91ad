import type { ParticleSet } from '../../model/particles.js';
import { PARTICLE_MATERIAL, PARTICLE_SOLVER } from '../../schemas/cfg/particles.js';
import { expectation, fits } from '../../schemas/expectation.js';
import type { Field } from '../../schemas/field.js';
import { ATTACHED, floats, vector } from './check-values.js';
import { demand, is, list, object, optional, type Check } from './expect.js';

const allowedBy = (field: Field): Check =>
  field.type === 'list' ? list(allowedBy(field.of)) : is(expectation(field), (value) => fits(field, value));

const cfg = (table: Record<string, Field>, wrap = (check: Check): Check => check): Check =>
  object(Object.fromEntries(Object.entries(table).map(([key, field]) => [key, wrap(allowedBy(field))])));

export const particleSet = object<ParticleSet>(
  {
    ...ATTACHED,
    positions: floats,
    velocities: optional(floats),
    radii: floats,
    masses: floats,
    material: cfg(PARTICLE_MATERIAL),
    solver: cfg(PARTICLE_SOLVER, optional),
    color: optional(vector),
  },
  ({ positions, velocities = positions, radii, masses }) => {
    const isEven = [positions.length / 3, velocities.length / 3, masses.length].every((n) => n === radii.length);
    demand(isEven && radii.length > 0, 'particles that each have a position, a radius and a mass');
    demand(
      [radii, masses].every((values) => values.every((value) => value > 0)),
      'particles of positive radius and mass',
    );
  },
);

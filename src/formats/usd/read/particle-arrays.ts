// The arrays of a Points prim, in metres and kilograms.
import type { Pose } from '../../../geometry/pose.js';
import { transformPositions } from '../../../geometry/transform-mesh.js';
import { MOST_PARTICLES } from '../../../model/particles.js';
import { fail } from '../../../support/diagnostics.js';
import type { Prim } from './prim.js';
import { findPrimvar } from './primvars.js';
import type { Reading } from './reading.js';
import { matrixOf, rigidPart, splitMatrix } from './transforms.js';

// Newton's, in metres.
const DEFAULT_RADIUS = 0.1;

export interface ParticleArrays {
  /** In the asset's frame. Any scale is in the arrays. */
  pose: Pose;
  positions: Float32Array;
  velocities?: Float32Array;
  radii: Float32Array;
  masses?: Float32Array;
}

function amounts(prim: Prim, name: string, values: ArrayLike<number>, factor: number, count: number): Float32Array {
  if (values.length !== count) prim.refuse(name, `has ${values.length} values for ${count} points`, 'Give one each.');
  const scaled = new Float32Array(count).map((_, at) => values[at] * factor);
  const isSound = scaled.every((value) => value > 0 && value < Infinity);
  return isSound ? scaled : prim.refuse(name, 'has a value that is not positive and finite', 'Correct it.');
}

function readRadii(reading: Reading, prim: Prim, scale: number, count: number): Float32Array {
  const widths = findPrimvar(prim, 'primvars:widths') ?? findPrimvar(prim, 'widths');
  if (!widths) {
    const text = `% has no widths, so its particles have Newton's radius of ${DEFAULT_RADIUS} m`;
    reading.remark('warn', 'convention-assumed', prim, text, 'Give the distance between particles as their width.');
    return new Float32Array(count).fill(DEFAULT_RADIUS);
  }
  const { name, values, indices } = widths;
  const flat = indices ? Float64Array.from(indices, (index) => values[index]) : values;
  return amounts(prim, name, flat.length === 1 ? new Float64Array(count).fill(flat[0]) : flat, scale / 2, count);
}

function readMasses({ units }: Reading, prim: Prim, count: number): Float32Array | undefined {
  const [name] = ['newton:masses', 'physics:masses'].filter((each) => prim.array(each)?.length) as (
    string | undefined
  )[];
  return name === undefined ? undefined : amounts(prim, name, prim.array(name) ?? [], units.mass, count);
}

/** `radius`, in metres, stands in for the widths. */
export function readParticleArrays(reading: Reading, prim: Prim, radius: number | undefined): ParticleArrays {
  const count = Math.floor((prim.array('points')?.length ?? 0) / 3);
  if (count === 0) prim.refuse('points', 'is empty', 'Give the positions, or leave the prim out with --ignore-path.');
  const total = (reading.particleCount += count);
  if (total > MOST_PARTICLES) {
    fail(
      'limit-exceeded',
      `the stage has over ${MOST_PARTICLES} particles`,
      prim.source,
      'Read a part, with --root-path.',
    );
  }
  const pose = rigidPart(prim.world);
  const stretch = matrixOf(pose).invert().multiply(prim.world).setPosition(0, 0, 0);
  const scale = Math.cbrt(Math.abs(stretch.determinant()));
  if (!splitMatrix(stretch)?.factors.every((factor) => Math.abs(Math.abs(factor) / scale - 1) < 1e-5)) {
    const text = '% is scaled unevenly, so its particles were given radii that keep their volume';
    reading.remark('warn', 'convention-assumed', prim, text, 'Scale it evenly.');
  }
  const vectors = (name: string): Float32Array | undefined => {
    const values = prim.array(name);
    if (!values?.length) return undefined;
    if (values.length !== 3 * count) prim.refuse(name, `does not have ${count} vectors`, 'Give one for each point.');
    const moved = transformPositions(Float32Array.from(values), stretch.elements);
    return moved.every(Number.isFinite) ? moved : prim.refuse(name, 'is not finite', 'Give finite numbers.');
  };
  const velocities = vectors('velocities');
  return {
    pose,
    positions: vectors('points') ?? new Float32Array(),
    velocities: velocities?.some((value) => value !== 0) ? velocities : undefined,
    radii: radius === undefined ? readRadii(reading, prim, scale, count) : new Float32Array(count).fill(radius),
    masses: readMasses(reading, prim, count),
  };
}

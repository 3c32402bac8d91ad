import { cellCounts, scatter } from '../../geometry/scatter.js';
import { Interior, sealed } from '../../geometry/solid/inside.js';
import { surfaceOf } from '../../geometry/surface.js';
import type { TriangleMesh } from '../../geometry/triangle-mesh.js';
import type { Asset } from '../../model/asset.js';
import type { Element } from '../../model/element.js';
import { massesAt, MOST_PARTICLES } from '../../model/particles.js';
import type { ParticleOptions, ParticlePreset } from '../../schemas/particle-options.js';
import { fail, type Diagnostics } from '../../support/diagnostics.js';
import { takeLoneObject } from '../soft/from-shapes.js';
import { PRESETS } from './presets.js';

const DEFAULT_JITTER = 0.5;
const USUAL_COUNT = 20_000;
const MOST_CHOSEN_COUNT = 250_000;
const PARTICLES_ACROSS_WALLS = 4;
const MOST_CELLS = 1e8;
// MPM needs several particles in a cell, and this gives it eight.
const SPACINGS_PER_VOXEL = 2;
// Beyond this, the cells that have a particle hold too much or too little of the volume to have its shape.
const MOST_VOLUME_ERROR = 0.2;
// Single precision must tell this many places apart within a cell.
const LEAST_STEPS_PER_CELL = 16;

const WORDING = { option: 'particles', kind: 'particle set' };

interface Measured {
  interior: Interior;
  volume: number;
  area: number;
}

const rounded = (value: number, digits = 3): number => Number(value.toPrecision(digits));

function measure(surface: TriangleMesh, { name, source }: Element, diagnostics: Diagnostics): Measured {
  const { mesh, holes } = sealed(surface);
  const interior = new Interior(mesh);
  const [volume, { area }] = [interior.volume(), surfaceOf(mesh, [1, 1, 1])];
  if (!(volume > 1e-7 * area ** 1.5)) {
    fail('mesh-open', `"${name}" encloses no volume to fill with particles`, source, 'Give it a thickness.');
  }
  if (holes > 0) {
    const message = `"${name}" is open, so it was filled up to caps over its ${holes === 1 ? 'hole' : `${holes} holes`}`;
    diagnostics.warn('mesh-open', message, source, 'Close the mesh, to say what is inside.');
  }
  return { interior, volume, area };
}

/** The least that keeps to the limits, with room for rounding. */
function finestSpacing({ interior: { bounds }, volume }: Measured, count: number): number {
  const farthest = Math.max(...[...bounds.min, ...bounds.max].map(Math.abs));
  let spacing = Math.max(Math.cbrt(volume / count), LEAST_STEPS_PER_CELL * 2 ** -23 * farthest);
  while (cellCounts(bounds, spacing).reduce((cells, along) => cells * along) > MOST_CELLS) spacing *= 1.05;
  return spacing;
}

function chooseSpacing(solid: Measured): number {
  const wall = (2 * solid.volume) / solid.area;
  const wanted = Math.min(Math.cbrt(solid.volume / USUAL_COUNT), wall / PARTICLES_ACROSS_WALLS);
  return rounded(Math.max(wanted, finestSpacing(solid, MOST_CHOSEN_COUNT)), 2);
}

function place(solid: Measured, spacing: number, options: ParticleOptions, { name, source }: Element): Float32Array {
  const { particleJitter: jitter = DEFAULT_JITTER, particleSeed: seed = 0, particleSpacing } = options;
  const finest = finestSpacing(solid, MOST_PARTICLES);
  const isAllowed = particleSpacing === undefined || spacing >= finest;
  const positions = isAllowed ? scatter(solid.interior, { spacing, jitter, seed }, MOST_PARTICLES) : undefined;
  if (!positions) {
    const count = rounded(solid.volume / spacing ** 3);
    const message = `a spacing of ${spacing} m, which makes about ${count} particles, is too fine for "${name}"`;
    const hint = `Give a --particle-spacing of at least ${rounded(1.1 * Math.max(finest, spacing), 2)}, and check the mesh's unit.`;
    fail('limit-exceeded', message, source, hint);
  }
  if (positions.length === 0) {
    const hint = `Give a smaller --particle-spacing, such as ${rounded(Math.min(chooseSpacing(solid), spacing / 2), 2)}.`;
    fail('invalid-option', `no particle falls inside "${name}" at a spacing of ${spacing} m`, source, hint);
  }
  return positions;
}

/** Replaces the one object of an asset with particles, whose cubes have its volume in all. */
export function fillWithParticles(
  asset: Asset,
  preset: ParticlePreset,
  options: ParticleOptions,
  diagnostics: Diagnostics,
): Asset {
  const { object, rest } = takeLoneObject(asset, diagnostics, WORDING);
  const { name, source, body, pose } = object;
  const solid = measure(object.visual, object, diagnostics);
  const spacing = options.particleSpacing ?? chooseSpacing(solid);
  const positions = place(solid, spacing, options, object);
  const count = positions.length / 3;
  const edge = Math.cbrt(solid.volume / count);
  const message = `"${name}" was replaced by ${count} particles of ${preset}, ${spacing} m apart`;
  diagnostics.info('particles-made', message, source);
  if (Math.abs((spacing / edge) ** 3 - 1) > MOST_VOLUME_ERROR) {
    const doubt = `particles ${spacing} m apart are too coarse for "${name}": their cells hold ${rounded((spacing / edge) ** 3)} times its volume`;
    diagnostics.warn('particles-made', doubt, source, 'Give a smaller --particle-spacing.');
  }
  const { material, color } = structuredClone(PRESETS[preset]);
  const radii = new Float32Array(count).fill(edge / 2);
  const solver = { voxelSize: SPACINGS_PER_VOXEL * spacing };
  const set = {
    name,
    source,
    body,
    pose,
    positions,
    radii,
    masses: massesAt(material.density, radii),
    material,
    solver,
    color,
  };
  return { ...rest, isProp: undefined, particles: [set] };
}

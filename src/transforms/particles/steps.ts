import type { Asset } from '../../model/asset.js';
import { massesAt, volumeOfParticles, type ParticleSet } from '../../model/particles.js';
import type { ChangeOptions } from '../../schemas/options.js';
import { withoutUndefined } from '../../support/collections.js';
import { fail, type Diagnostics } from '../../support/diagnostics.js';
import { fillWithParticles } from './fill.js';

const FILL_KEYS = ['particles', 'particleSpacing', 'particleJitter', 'particleSeed'] as const;
const CFG_KEYS = ['particleMaterial', 'particleSolver'] as const;

function configure(
  set: ParticleSet,
  { particleMaterial, particleSolver = {} }: ChangeOptions,
  density?: number,
): ParticleSet {
  const { solver: sequence, ...settings } = particleSolver;
  const masses = density === undefined ? set.masses : massesAt(density, set.radii);
  if (!masses.every((mass) => mass > 0 && mass < Infinity)) {
    const message = `the masses of the particles of "${set.name}" do not fit single precision`;
    fail('invalid-option', message, set.source, 'Check the density, the scale and the unit.');
  }
  return {
    ...set,
    masses,
    material: { ...set.material, ...particleMaterial, density: density ?? set.material.density },
    solver: { ...set.solver, ...settings, ...(sequence?.length && { solver: [sequence].flat() }) },
  };
}

/** Fills a mesh if that is asked for, and applies the particle cfgs. Without rigid bodies, `massProps` is among them. */
export function makeParticles(source: Asset, options: ChangeOptions, diagnostics: Diagnostics): Asset {
  const unused = (keys: readonly (keyof ChangeOptions)[], reason: string, hint: string): void => {
    for (const key of keys.filter((each) => options[each] !== undefined)) {
      diagnostics.warn('option-unused', `option ${key} changes nothing: ${reason}`, undefined, hint);
    }
  };
  if (options.particles && options.deformable) {
    fail('invalid-option', 'options particles and deformable both replace the mesh', undefined, 'Give only one.');
  }
  let asset = source;
  if (asset.particles.length > 0) {
    unused(
      FILL_KEYS,
      'the asset has its particles already',
      'Change them with particleMaterial, or fill the mesh again.',
    );
  } else if (options.particles) {
    asset = withoutUndefined(fillWithParticles(asset, options.particles, options, diagnostics));
  } else {
    unused([...FILL_KEYS, ...CFG_KEYS], 'the asset has no particles', 'Add --particles.');
  }
  if (asset.particles.length === 0) return asset;

  const isAlone = asset.bodies.length === 0;
  if (isAlone && options.fixBase) unused(['fixBase'], 'particles cannot be held', 'Leave it out.');
  const { mass, density } = (isAlone && options.massProps) || {};
  const densityOf = (set: ParticleSet): number | undefined =>
    mass === undefined ? (density ?? options.particleMaterial?.density) : mass / volumeOfParticles(set);
  return { ...asset, particles: asset.particles.map((set) => configure(set, options, densityOf(set))) };
}

import * as Flags from '@oclif/core/flags';
import type { InferredFlags } from '@oclif/core/interfaces';
import { PARTICLE_PRESETS, type ParticleOptions } from '../../src/schemas/particle-options.js';
import { numberFlag } from './flags.js';

const group = { helpGroup: 'particle' };

export const particleFlags = {
  particles: Flags.option({ options: PARTICLE_PRESETS })({
    ...group,
    helpValue: `[${PARTICLE_PRESETS.join('|')}]`,
    summary: 'Replace a mesh with particles of this material. Alone, it is sand.',
  }),
  'particle-spacing': numberFlag({ ...group, helpValue: 'M', summary: 'In metres. Unset, it is chosen.' }),
  'particle-jitter': numberFlag({ ...group, helpValue: '0..1', summary: 'How much of its cell each may lie in.' }),
  'particle-seed': numberFlag({ ...group, helpValue: 'N', summary: 'Of the jitter. Default 0.' }),
};

/** The parser has no optional values. A word without a dot or a slash is no path, and so is taken for a preset. */
export function withParticlePreset(argv: readonly string[]): string[] {
  const end = argv.includes('--') ? argv.indexOf('--') : argv.length;
  const isAlone = (at: number): boolean => at < end && !/^[a-z]+$/i.test(argv.at(at + 1) ?? '');
  return argv.map((word, at) => (word === '--particles' && isAlone(at) ? `${word}=${PARTICLE_PRESETS[0]}` : word));
}

export function particleOptionsFrom(given: InferredFlags<typeof particleFlags>): ParticleOptions {
  return {
    particles: given.particles,
    particleSpacing: given['particle-spacing'],
    particleJitter: given['particle-jitter'],
    particleSeed: given['particle-seed'],
  };
}

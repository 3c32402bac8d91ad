// MJCF to USD, beside mujoco-usd-converter.
import { basename, dirname } from 'node:path';
import { mjcfInputs } from '../assets.js';
import { compareConversions } from '../conversion.js';

export const SUITE = {
  format: 'mjcf',
  isFixture: (path) => path.endsWith('.xml') && basename(dirname(path)) === 'mjcf',
  inputs: mjcfInputs,
  peer: 'mujoco-usd-converter',
  peerLostAShape: /Unsupported or unknown geom type/,
};

export const run = (options) => compareConversions(SUITE, options);

// URDF to USD, beside urdf-usd-converter.
import { urdfInputs } from '../assets.js';
import { compareConversions } from '../conversion.js';

export const SUITE = {
  format: 'urdf',
  isFixture: (path) => path.endsWith('.urdf'),
  inputs: urdfInputs,
  peer: 'urdf-usd-converter',
  peerLostAShape: /Unsupported mesh format|Failed to convert mesh|Invalid input_path|No file has been specified/,
};

export const run = (options) => compareConversions(SUITE, options);

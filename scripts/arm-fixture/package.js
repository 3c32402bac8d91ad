import { tag } from './xml.js';

export const PACKAGE = 'kiln_arm';

/** What is to be written, by path within the package. */
export const files = new Map();

export const manifest = tag(
  'package',
  { format: 3 },
  tag('name', {}, PACKAGE),
  tag('version', {}, '1.0.0'),
  tag('description', {}, 'A six-axis arm with a two-finger gripper, to try simkiln on.'),
  tag('maintainer', { email: 'simkiln@example.com' }, 'The simkiln project'),
  tag('license', {}, 'Apache-2.0'),
);

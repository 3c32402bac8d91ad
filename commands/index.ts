import type { Command } from './shared/command.js';

/** Each command is loaded only when it runs. */
export const COMMANDS = new Map<string, () => Promise<{ command: Command }>>([
  ['apply', () => import('./apply.js')],
  ['build', () => import('./build.js')],
  ['cache', () => import('./cache.js')],
  ['check', () => import('./check.js')],
  ['convert', () => import('./convert.js')],
  ['diff', () => import('./diff.js')],
  ['inspect', () => import('./inspect.js')],
  ['render', () => import('./render.js')],
  ['serve', () => import('./serve.js')],
  ['simulate', () => import('./simulate.js')],
  ['view', () => import('./view.js')],
  ['worker', () => import('./worker.js')],
]);

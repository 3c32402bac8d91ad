import type { Asset } from '../model/asset.js';
import { absorbBodies } from './absorb-bodies.js';
import { keepLinks } from './keep-links.js';

export interface MergeFixedJointsOptions {
  /** Names or regular expressions of links that stay bodies. */
  keepLinks?: string[];
}

/**
 * Makes one body of the links that fixed joints hold together, with their exact mass, centre of mass and inertia.
 * Each merged link stays as a named frame. A base that is fixed to the world stays a body.
 *
 * @example
 * const merged = mergeFixedJoints(asset, { keepLinks: ['tool0'] });
 */
export function mergeFixedJoints(asset: Asset, options: MergeFixedJointsOptions = {}): Asset {
  return absorbBodies(keepLinks(asset, options.keepLinks ?? []), () => true);
}

import type { Asset } from '../model/asset.js';
import { Diagnostics } from '../support/diagnostics.js';
import { DEFAULT_DENSITY, massFromShapes } from './mass-from-shapes.js';
import { settleMass } from './settle-mass.js';

/**
 * Changes the shapes of an asset that has been weighed. A link that is still massless because its shapes are flat
 * would later be weighed from their solid successors, so then its mass is settled first.
 */
export function keepingMasses(asset: Asset, change: (asset: Asset) => Asset, diagnostics: Diagnostics): Asset {
  const changed = change(asset);
  const { bodies } = massFromShapes(changed, DEFAULT_DENSITY, new Diagnostics());
  return bodies.every((body, at) => body === changed.bodies[at]) ? changed : change(settleMass(asset, diagnostics));
}

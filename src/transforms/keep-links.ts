import type { Asset } from '../model/asset.js';
import { matchNames } from '../schemas/patterns.js';

/** Marks the links that the names or regular expressions match, so that they stay bodies. */
export function keepLinks(asset: Asset, patterns: readonly string[]): Asset {
  const names = [...asset.bodies, ...asset.frames].map(({ name }) => name);
  const kept = new Set(
    patterns.flatMap((pattern) => matchNames(pattern, { option: 'keepLinks', kind: 'link', names })),
  );
  return { ...asset, bodies: asset.bodies.map((body) => (kept.has(body.name) ? { ...body, keep: true } : body)) };
}

// Newton's schema spells a basis such as `Q1d` as a family, an order and a continuity.
export const BASIS_FAMILIES: Readonly<Record<string, string>> = {
  P: 'linear',
  Q: 'trilinear',
  B: 'bspline',
  S: 'serendipity',
};

/** The schema's defaults, by key of `particleSolver`. */
export const DEFAULT_BASES = { velocityBasis: 'Q1', strainBasis: 'P0', colliderBasis: 'S2' } as const;

export const isBasis = (key: string): key is keyof typeof DEFAULT_BASES => Object.hasOwn(DEFAULT_BASES, key);

export function basisAttributes(key: keyof typeof DEFAULT_BASES): Record<'type' | 'order' | 'discontinuous', string> {
  const stem = `newton:mpm:${key.replace('Basis', '')}`;
  return { type: `${stem}BasisType`, order: `${stem}BasisOrder`, discontinuous: `${stem}DiscontinuousBasis` };
}

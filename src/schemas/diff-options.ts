import type { Field, FieldsOf } from './field.js';

export const SOFT_ASPECTS = ['softBodies', 'softMaterials', 'softVisuals', 'muscles'] as const;

export const DIFF_ASPECTS = [
  'structure',
  'poses',
  'mass',
  'limits',
  'velocityLimits',
  'damping',
  'armature',
  'springs',
  'drives',
  'mimics',
  'loops',
  'tendons',
  'visuals',
  'colliders',
  ...SOFT_ASPECTS,
  'particles',
] as const;

export type DiffAspect = (typeof DIFF_ASPECTS)[number];

export interface DiffOptions {
  /** Without `structure`, each asset is compared as one rigid whole. */
  ignore?: DiffAspect[];
  tolerance?: {
    /** In metres, and for limits and targets radians too. Default 1e-5. */
    position?: number;
    /** In radians. Default 1e-5. */
    angle?: number;
    /** For masses, inertias, limits and gains. Default 1e-4. */
    relative?: number;
    /** In metres. Default 1e-4. */
    shape?: number;
  };
  /** How many seeded joint positions to try. Default 20. */
  samples?: number;
  seed?: number;
}

const tolerance: Field = { type: 'number', min: 0 };

export const DIFF_FIELDS: FieldsOf<DiffOptions> = {
  ignore: { type: 'list', of: { type: 'choice', choices: DIFF_ASPECTS } },
  tolerance: {
    type: 'object',
    fields: { position: tolerance, angle: tolerance, relative: tolerance, shape: tolerance },
  },
  samples: { type: 'number', integer: true, min: 0, max: 10_000 },
  seed: { type: 'number', integer: true, min: 0, max: 2 ** 31 - 1 },
};

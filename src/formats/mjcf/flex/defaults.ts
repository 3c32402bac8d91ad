// What a soft body's `mujoco` settings hold, with MuJoCo's defaults. Reading and writing both go by these tables.
import type { Settings } from '../../../model/element.js';
import { SOLIMP, SOLREF } from '../mechanism/settings.js';

export const RADIUS = 0.005;
export const INERTIA_BOX = 0.005;
export const FRICTION = [1, 0.005, 0.0001];

/** By the element that they are attributes of, which with a colon leads their key. */
export const FLEX_SETTINGS = {
  flex: { group: 0, flatskin: false },
  contact: {
    contype: 1,
    conaffinity: 1,
    condim: 3,
    priority: 0,
    solref: SOLREF,
    solimp: SOLIMP,
    margin: 0,
    gap: 0,
    activelayers: 1,
    passive: false,
  },
  edge: { damping: 0 },
  /** Of the constraint that keeps the edges' lengths. */
  equality: { name: '', active: true, solref: SOLREF, solimp: SOLIMP },
  /** Of each node's body and its joints. */
  body: { gravcomp: 0 },
  joint: { armature: 0, stiffness: [0, 0, 0], frictionloss: 0, range: [0, 0], group: 0 },
} satisfies Record<string, Settings>;

/** `connect_7` names the body that a `<connect>` ties node 7 to, and these lead with `connect_7:`. */
export const CONNECT_SETTINGS: Settings = FLEX_SETTINGS.equality;
export const connectKey = (node: number | string): string => `connect_${node}`;
/** `rider_7` names the body that node 7 is a point of, where that is not the soft body's own. */
export const riderKey = (node: number): string => `rider_${node}`;

export const prefixed = (prefix: string, settings: Settings = {}): Settings =>
  Object.fromEntries(Object.entries(settings).map(([key, value]) => [`${prefix}:${key}`, value]));

export const isInterpolated = (dof: unknown): boolean => dof === 'trilinear' || dof === 'quadratic';

/** Between MuJoCo's texture coordinates, whose v runs down the image, and the model's. */
export const flipped = (pairs: ArrayLike<number>): Float32Array =>
  Float32Array.from(pairs, (value, at) => (at % 2 ? 1 - value : value));

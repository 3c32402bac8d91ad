import { MOST_HEIGHTS } from '../../model/heightfield.js';
import { fail, type SourceLocation } from '../../support/diagnostics.js';

const FEWER_COPIES = 'Make fewer copies, or convert the parts of the scene one by one.';

/** What a few lines of MJCF can ask for without end. Each is far above what real models use. */
const LIMITS = {
  files: [5_000, 'included and attached files', 'Merge some of them.'],
  fileDepth: [64, 'files within one another', 'Include them from the main file.'],
  repeatedBytes: [2 ** 23, 'bytes of XML that it has read before', 'Load one <model>, and attach it several times.'],
  depth: [2_500, 'levels of nesting', 'Shorten the chain.'],
  classDepth: [100, 'levels of default classes', 'Nest them less deeply.'],
  classLayers: [100, 'elements of one kind in a class and those above it', 'Merge them.'],
  classText: [20_000, 'characters for one kind in a class and those above it', 'Set the values on the elements.'],
  elements: [100_000, 'generated elements', FEWER_COPIES],
  copiedText: [100_000_000, 'characters of copied attributes', FEWER_COPIES],
  copiedName: [256, 'characters in a generated name', 'Shorten the name, the prefix or the sep.'],
  searched: [1_000_000, 'elements searched for references into copies', 'Use fewer <attach> and <replicate> elements.'],
  cableVertices: [2_000, 'vertices in a cable', 'Give it fewer.'],
  flexNodes: [1_000_000, 'nodes in its flexes', 'Lower count, or use a coarser mesh.'],
  flexElements: [3_000_000, 'elements in its flexes', 'Lower count, or use a coarser mesh.'],
  flexPins: [10_000_000, 'nodes in the ranges of its pins', 'Pin each node once.'],
  keyEntries: [5_000_000, 'joints and actuators in all keyframes', 'Remove some keyframes.'],
  filters: [250_000, 'pairs that need a contact rule of their own', 'Put static geoms in one body, or set contype.'],
  comparedPairs: [10_000_000, 'pairs of bodies or geoms to compare for contact', 'Let fewer of them collide.'],
  couplings: [1e9, 'steps to factor a mass matrix with tendon armature', 'Give kv or damping, and no damping ratio.'],
  pixels: [2 ** 26, 'pixels of built-in and assembled textures', 'Make the textures smaller.'],
  heights: [MOST_HEIGHTS, 'heights in its height fields', 'Use a coarser grid.'],
  builtinTriangles: [500_000, 'triangles of built-in meshes', 'Lower the resolution in params.'],
  placedTriangles: [200_000_000, 'triangles in its <mesh> assets', 'Let geoms share a <mesh>.'],
  turnedTriangles: [10_000_000, 'triangles of meshes with a refquat and an uneven scale', 'Let geoms share a <mesh>.'],
} satisfies Record<string, [most: number, what: string, hint: string]>;

type Limit = keyof typeof LIMITS;

export function checkLimit(limit: Limit, amount: number, at: SourceLocation | undefined): void {
  const [most, what, hint] = LIMITS[limit];
  if (amount > most)
    fail('limit-exceeded', `the model has more than ${most.toLocaleString('en-US')} ${what}`, at, hint);
}

/** Running totals, for the limits that hold for a model as a whole. */
export class Budget {
  /** Once it is, reading must stop: whatever comes next would fail in the same way. */
  isExhausted = false;
  private readonly spent = new Map<Limit, number>();

  /** Accounts for something before it is made. */
  spend(limit: Limit, amount: number, at: SourceLocation | undefined): void {
    const total = (this.spent.get(limit) ?? 0) + amount;
    this.spent.set(limit, total);
    this.check(limit, total, at);
  }

  check(limit: Limit, amount: number, at: SourceLocation | undefined): void {
    this.isExhausted ||= amount > LIMITS[limit][0];
    checkLimit(limit, amount, at);
  }
}

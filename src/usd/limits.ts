import { fail, type SourceLocation } from '../support/diagnostics.js';
import type { SourceFile } from '../support/source-file.js';

const MULTIPLIED = 'Look for references or sublayers that multiply one another, or split the stage.';
const TOO_LARGE = 'Export only the robot, without its surroundings or animation.';
const UNREAL = 'No real asset needs this: export the file again.';

const LIMITS = {
  depth: [10_000, 'prims are nested more than # deep', 'Make them siblings.'],
  pathLength: [1_000_000, 'a path is longer than # characters', UNREAL],
  textLength: [10_000_000, 'a name or string is longer than # bytes', UNREAL],
  dictionaryDepth: [200, 'dictionaries or brackets are nested more than # deep', UNREAL],
  dictionarySize: [1_000_000, 'a dictionary has more than # values, counting those of the ones in it', UNREAL],
  fields: [250, 'a prim or property has more than # fields', UNREAL],
  variantSets: [200, 'a prim has more than # variant sets', UNREAL],
  variants: [10_000, 'a variant set has more than # variants', UNREAL],
  table: [5_000_000, 'a table of the crate file has more than # entries', TOO_LARGE],
  layerPrims: [500_000, 'the layers hold more than # prims and variants', TOO_LARGE],
  layerEntries: [1_000_000, 'the layers hold more than # prims, properties and fields', TOO_LARGE],
  layers: [10_000, 'a layer has more than # sublayers, counting theirs', MULTIPLIED],
  packages: [8, 'packages are nested more than # deep', 'Unpack the outer ones.'],
  nesting: [100, 'layers, arcs or collections lead through more than # others', MULTIPLIED],
  prims: [500_000, 'the stage has more than # prims', MULTIPLIED],
  copies: [500_000, 'point instancers make more than # prims', 'Leave some out with --ignore-path.'],
  properties: [1_000_000, 'the stage has more than # distinct properties and targets', MULTIPLIED],
  opinions: [2_000_000, 'the stage is composed of more than # opinions about prims', MULTIPLIED],
  primArcs: [5000, 'a prim is composed of more than # arcs', MULTIPLIED],
  stageArcs: [10_000_000, 'the stage is composed of more than # arcs', MULTIPLIED],
  steps: [50_000_000, 'reading the stage takes more than # steps', MULTIPLIED],
  pathText: [400_000_000, "the stage's paths add up to more than # characters", 'Make the prims siblings.'],
} as const;

type Limit = keyof typeof LIMITS;

export function checkLimit(name: Limit, count: number, at: SourceLocation | undefined): void {
  if (count <= LIMITS[name][0]) return;
  const [limit, message, hint] = LIMITS[name];
  fail('limit-exceeded', message.replace('#', limit.toLocaleString('en-US')), at, hint);
}

const FREE_MEBIBYTES = 128;
const MAX_GROWTH = 20;
/** About what an item of a list takes in memory. */
export const ITEM_SIZE = 100;

/** What one stage has used so far. All its files share it, so that many small ones can do no more than a large one. */
export class Allowance {
  private readonly counts = new Map<Limit, number>();
  private bytesLeft = FREE_MEBIBYTES * 2 ** 20;

  static forFile({ bytes }: SourceFile): Allowance {
    const allowance = new Allowance();
    allowance.admitFile(bytes.length);
    return allowance;
  }

  count(name: Limit, more: number, at: SourceLocation | undefined): void {
    const count = (this.counts.get(name) ?? 0) + more;
    this.counts.set(name, count);
    checkLimit(name, count, at);
  }

  /** For a file of its own, and not for one out of a package. */
  admitFile(size: number): void {
    this.bytesLeft += size * MAX_GROWTH;
  }

  /** Call it before allocating. */
  allocate(size: number, at: SourceLocation): void {
    this.bytesLeft -= size;
    if (this.bytesLeft >= 0) return;
    const message = `the data unpacks to more than ${FREE_MEBIBYTES} MiB plus ${MAX_GROWTH} times the size of its files`;
    fail('limit-exceeded', message, at, 'If it is a real asset, unpack it and convert it to .usda with usdcat.');
  }
}

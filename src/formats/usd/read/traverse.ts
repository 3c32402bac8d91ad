import type { Matrix4 } from 'three/src/math/Matrix4.js';
import { normalizeQuat, type Quat } from '../../../geometry/pose.js';
import { vectorAt } from '../../../geometry/vector.js';
import type { ReadOptions } from '../../../schemas/options.js';
import { matchNames } from '../../../schemas/patterns.js';
import { remember } from '../../../support/collections.js';
import { fail, type Diagnostics } from '../../../support/diagnostics.js';
import { didYouMean } from '../../../support/suggest.js';
import type { ComposedPrim, ComposedStage } from '../../../usd/compose/composed.js';
import { checkLimit, type Allowance } from '../../../usd/limits.js';
import { depthFirst, pathFinder } from '../../../usd/prim-tree.js';
import { Prim } from './prim.js';
import { matrixOf, worldMatrix } from './transforms.js';

/** The prims of a stage, each in its place. */
export class Traversal {
  /** Parents first, without the copies of point instancers, which no path names. */
  readonly all: Prim[];
  readonly primAt: (path: string) => Prim | undefined;
  /** The properties that have been read. */
  readonly asked = new Set<object>();
  readonly roots: Prim[];
  private readonly allowance: Allowance;

  constructor(
    stage: ComposedStage,
    /** From the stage's frame to the asset's. */
    readonly top: Matrix4,
    private readonly diagnostics: Diagnostics,
  ) {
    this.allowance = stage.allowance;
    const trees = stage.prims.filter(({ active }) => active).map((prim) => this.placeTree(prim, undefined, top));
    this.roots = trees.map(([root]) => root);
    this.all = trees.flat();
    this.primAt = pathFinder(this.roots);
  }

  /** What is defined, at or under `rootPath`, and not ignored, parents first. A point instancer has its copies below it. */
  select({ rootPath = '/', ignorePaths = [] }: ReadOptions): Prim[] {
    const names = this.all.map(({ path }) => path);
    const ignored = new Set(
      ignorePaths.flatMap((pattern) => matchNames(pattern, { option: 'ignorePaths', kind: 'prim path', names })),
    );
    const root = this.primAt(rootPath.replace(/\/$/, ''));
    if (!root && rootPath !== '/') {
      const hint = `${didYouMean(rootPath, names)}Its root prims are ${this.roots.map(({ path }) => path).join(', ')}.`;
      fail('invalid-option', `option rootPath is "${rootPath}", and the stage has no such prim`, undefined, hint);
    }
    const isWanted = (prim: Prim): boolean => {
      if (ignored.size === 0 || !ignored.has(prim.path)) return true;
      this.diagnostics.info('left-out', `<${prim.path}> was left out, as ignorePaths asks`, prim.source);
      return false;
    };
    return depthFirst((root ? [root] : this.roots.filter(isDefined)).filter(isWanted), (prim) => {
      const below =
        prim.type === 'PointInstancer'
          ? this.diagnostics.attempt(() => this.copiesOf(prim))
          : prim.children.filter(isDefined);
      return (below ?? []).filter(isWanted);
    });
  }

  /** The prim and all below it, parents first. */
  private placeTree(composed: ComposedPrim, parent: Prim | undefined, above: Matrix4): Prim[] {
    return depthFirst([this.place(composed, parent, above)], (prim) => {
      for (const child of prim.composed.children)
        if (child.active) prim.children.push(this.place(child, prim, prim.world));
      return prim.children;
    });
  }

  private place(composed: ComposedPrim, parent: Prim | undefined, above: Matrix4): Prim {
    const prim = new Prim(composed, parent, above, this.asked);
    this.diagnostics.attempt(() => {
      prim.world = worldMatrix(prim, above, this.top);
      prim.isHidden = parent?.isHidden === true || prim.text('visibility') === 'invisible';
      prim.purpose = prim.text('purpose') ?? parent?.purpose ?? 'default';
    });
    return prim;
  }

  private copiesOf(instancer: Prim): Prim[] {
    const prototypes = instancer.targets('prototypes').map((path) => this.primAt(path));
    checkLimit('copies', instancer.array('protoIndices')?.length ?? 0, instancer.source);
    checkLimit('copies', instancer.array('invisibleIds')?.length ?? 0, instancer.source);
    const choices = Array.from(instancer.array('protoIndices') ?? []);
    const perCopy = (name: string, width: number): ArrayLike<number> | undefined => {
      const values = instancer.array(name);
      if (!values?.length || values.length === choices.length * width) return values?.length ? values : undefined;
      instancer.refuse(
        name,
        `has ${values.length / width} entries for ${choices.length} instances`,
        'Give one for each.',
      );
    };
    const [positions, scales, ids] = [perCopy('positions', 3), perCopy('scales', 3), perCopy('ids', 1)];
    const turns = perCopy('orientationsf', 4) ?? perCopy('orientations', 4);
    const hidden = new Set(Array.from(instancer.array('invisibleIds') ?? []));
    const holders = new Set([...instancer.lineage()].map(({ composed }) => composed));
    const contents = new Map<Prim, Prim[]>();
    const shown = choices.flatMap((choice, index) => {
      const prototype = choice < 0 ? undefined : prototypes.at(choice);
      if (!prototype) instancer.refuse('protoIndices', `has ${choice}, which is no prototype`, 'Check its prototypes.');
      if (holders.has(prototype.composed)) {
        instancer.refuse('prototypes', `has <${prototype.path}>, which holds the instancer`, 'Name another prim.');
      }
      if (hidden.has(ids?.[index] ?? index)) return [];
      const members = remember(contents, prototype, () => depthFirst([prototype], ({ children }) => children));
      this.allowance.count('copies', members.length, instancer.source);
      const steps = members.reduce((sum, { composed }) => sum + holders.size + composed.attributes.size, 0);
      this.allowance.count('steps', steps, instancer.source);
      return { prototype, index };
    });
    return shown.map(({ prototype, index }) => {
      const position = vectorAt(positions ?? [0, 0, 0], positions ? index : 0);
      const rotation = normalizeQuat(
        turns ? ([0, 1, 2, 3].map((part) => turns[index * 4 + part]) as Quat) : [0, 0, 0, 1],
      );
      const seat = matrixOf({ position, rotation }, scales && vectorAt(scales, index)).premultiply(instancer.world);
      return this.placeTree(prototype.composed, instancer, seat)[0];
    });
  }
}

export const isDefined = ({ composed }: Prim): boolean => composed.specifier === 'def';

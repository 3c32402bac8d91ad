import type { Matrix4 } from 'three/src/math/Matrix4.js';
import { normalizeQuat, type Quat } from '../../../geometry/pose.js';
import { vectorAt } from '../../../geometry/vector.js';
import type { ReadOptions } from '../../../schemas/options.js';
import { matchNames } from '../../../schemas/patterns.js';
import { fail, type Diagnostics } from '../../../support/diagnostics.js';
import { didYouMean } from '../../../support/suggest.js';
import type { ComposedPrim, ComposedStage } from '../../../usd/compose/composed.js';
import { Prim } from './prim.js';
import { matrixOf, worldMatrix } from './transforms.js';

const MOST_COPIES = 500_000;

/** The prims of a stage, each in its place. */
export class Traversal {
  readonly byPath = new Map<string, Prim>();
  /** The properties that have been read. */
  readonly asked = new Set<object>();
  readonly roots: Prim[];
  private copies = 0;

  constructor(
    stage: ComposedStage,
    /** From the stage's frame to the asset's. */
    readonly top: Matrix4,
    private readonly diagnostics: Diagnostics,
  ) {
    this.roots = stage.prims
      .filter(({ active }) => active)
      .map((prim) => this.place(prim, undefined, top, this.byPath));
  }

  /** What is defined, at or under `rootPath`, and not ignored, parents first. A point instancer has its copies below it. */
  select({ rootPath = '/', ignorePaths = [] }: ReadOptions): Prim[] {
    const names = [...this.byPath.keys()];
    const ignored = new Set(
      ignorePaths.flatMap((pattern) => matchNames(pattern, { option: 'ignorePaths', kind: 'prim path', names })),
    );
    const root = this.byPath.get(rootPath.replace(/\/$/, ''));
    if (!root && rootPath !== '/') {
      const hint = `${didYouMean(rootPath, names)}Its root prims are ${this.roots.map(({ path }) => path).join(', ')}.`;
      fail('invalid-option', `option rootPath is "${rootPath}", and the stage has no such prim`, undefined, hint);
    }
    const selected: Prim[] = [];
    const visit = (prim: Prim): void => {
      if (ignored.has(prim.path)) {
        this.diagnostics.info('left-out', `<${prim.path}> was left out, as ignorePaths asks`, prim.source);
        return;
      }
      selected.push(prim);
      const below =
        prim.type === 'PointInstancer'
          ? this.diagnostics.attempt(() => this.copiesOf(prim))
          : prim.children.filter(isDefined);
      for (const child of below ?? []) visit(child);
    };
    for (const prim of root ? [root] : this.roots.filter(isDefined)) visit(prim);
    return selected;
  }

  /** `index` is absent for a copy, which no path names. */
  private place(composed: ComposedPrim, parent: Prim | undefined, above: Matrix4, index?: Map<string, Prim>): Prim {
    const prim = new Prim(composed, parent, above, this.asked);
    if (index) index.set(prim.path, prim);
    else if (++this.copies > MOST_COPIES) {
      const message = `point instancers make more than ${MOST_COPIES} prims`;
      fail('limit-exceeded', message, composed.source, 'Leave some out with --ignore-path.');
    }
    this.diagnostics.attempt(() => {
      prim.world = worldMatrix(prim, above, this.top);
      prim.isHidden = parent?.isHidden === true || prim.text('visibility') === 'invisible';
      prim.purpose = prim.text('purpose') ?? parent?.purpose ?? 'default';
    });
    for (const child of composed.children)
      if (child.active) prim.children.push(this.place(child, prim, prim.world, index));
    return prim;
  }

  private copiesOf(instancer: Prim): Prim[] {
    const prototypes = instancer.targets('prototypes').map((path) => this.byPath.get(path));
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
    return choices.flatMap((choice, index) => {
      const prototype = choice < 0 ? undefined : prototypes.at(choice);
      if (!prototype) instancer.refuse('protoIndices', `has ${choice}, which is no prototype`, 'Check its prototypes.');
      if ([...instancer.lineage()].some(({ composed }) => composed === prototype.composed)) {
        instancer.refuse('prototypes', `has <${prototype.path}>, which holds the instancer`, 'Name another prim.');
      }
      if (hidden.has(ids?.[index] ?? index)) return [];
      const position = vectorAt(positions ?? [0, 0, 0], positions ? index : 0);
      const rotation = normalizeQuat(
        turns ? ([0, 1, 2, 3].map((part) => turns[index * 4 + part]) as Quat) : [0, 0, 0, 1],
      );
      const seat = matrixOf({ position, rotation }, scales && vectorAt(scales, index)).premultiply(instancer.world);
      return this.place(prototype.composed, instancer, seat);
    });
  }
}

export const isDefined = ({ composed }: Prim): boolean => composed.specifier === 'def';

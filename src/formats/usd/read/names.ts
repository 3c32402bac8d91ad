import type { Asset } from '../../../model/asset.js';
import type { Shape } from '../../../model/shape.js';
import { groupBy, remember, UniqueNames } from '../../../support/collections.js';
import type { Diagnostics } from '../../../support/diagnostics.js';
import { toIdentifier } from '../../../usd/names.js';
import type { Prim } from './prim.js';

/** The display name, if the prim's own is a cleaned or transcoded (`tn__`) form of it, and not a label beside it. */
export function sourceName({ name, composed }: Prim): string {
  const { displayName } = composed.metadata;
  return displayName && (name.startsWith('tn__') || name.startsWith(toIdentifier(displayName, '')))
    ? displayName
    : name;
}

/** Prims that share a name get in front of it that of the topmost prim that tells them apart, as in `env_1_torso`. */
export function uniqueNames(
  prims: readonly Prim[],
  kind: string,
  diagnostics: Diagnostics,
  nameOf = sourceName,
): Map<Prim, string> {
  const groups = groupBy(prims, nameOf);
  const taken = new UniqueNames([...groups].flatMap(([name, group]) => (group.length === 1 ? name : [])));
  const names = new Map<Prim, string>();
  for (const [name, group] of groups) {
    if (group.length === 1) {
      names.set(group[0], name);
      continue;
    }
    const folders = group.map(({ path }) => path.split('/').slice(0, -1));
    const deepest = folders.reduce((longest, steps) => (steps.length > longest.length ? steps : longest));
    const fork = deepest.findIndex((step, depth) => folders.some((steps) => steps[depth] !== step));
    group.forEach((prim, index) =>
      names.set(prim, taken.claim([folders[index][fork], name].filter(Boolean).join('_'))),
    );
  }
  const renamed = prims.filter((prim) => names.get(prim) !== nameOf(prim));
  if (renamed.length > 0) {
    const [first] = renamed;
    const message = `${renamed.length} ${kind} share names, so <${first.path}> is called "${names.get(first) ?? ''}", and the others likewise`;
    diagnostics.info('name-changed', message, first.source);
  }
  return names;
}

/** Shapes may share a name until something refers to one of them. That one keeps it, and the others lose it. */
export class ShapeNames {
  private readonly settled = new Map<Shape, string>();
  private readonly lost = new Map<Shape, string>();
  private index?: { sharing: Map<string, Shape[]>; taken: UniqueNames };

  constructor(private readonly asset: Asset) {}

  of(shape: Shape): string {
    return remember(this.settled, shape, () => {
      const { shapes } = this.asset;
      this.index ??= {
        sharing: groupBy(shapes, ({ name }) => name),
        taken: new UniqueNames(shapes.map(({ name }) => name)),
      };
      const former = this.lost.get(shape);
      if (former !== undefined) return (shape.name = this.index.taken.claim(former));
      for (const other of this.index.sharing.get(shape.name) ?? []) {
        if (other === shape) continue;
        this.lost.set(other, other.name);
        other.name = '';
      }
      return shape.name;
    });
  }
}

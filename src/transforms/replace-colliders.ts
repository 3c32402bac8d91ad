import type { Asset } from '../model/asset.js';
import type { ColliderSet, ContactPair, FilteredPair, Shape } from '../model/shape.js';
import { remember, UniqueNames } from '../support/collections.js';

export type Piece = Required<Pick<Shape, 'geometry' | 'pose' | 'collider'>>;

/** The names of the shapes that tendons wrap, or that sensors read. */
export function measuredShapes({ tendons, sensors }: Asset): Set<string> {
  const wrapped = tendons.flatMap(({ path }) => path.flatMap((step) => (step.type === 'wrap' ? step.shape : [])));
  const targets = sensors.flatMap((sensor) => Object.values(sensor.targets));
  return new Set([...wrapped, ...targets.flatMap(({ type, name }) => (type === 'shape' ? name : []))]);
}

/** Makes the pairs that name a collider name each of its successors. */
function withPairsOf(asset: Asset, successors: ReadonlyMap<string, ReadonlySet<string>>): Asset {
  const namesOf = (name: string): string[] => [...(successors.get(name) ?? [name])];
  const setsOf = (set: ColliderSet): ColliderSet[] =>
    'shape' in set ? namesOf(set.shape).map((shape) => ({ shape })) : [set];
  const filteredPairs = asset.filteredPairs.flatMap(([first, second]) =>
    setsOf(first).flatMap((one) => setsOf(second).map((other): FilteredPair => [one, other])),
  );
  const pairNames = new UniqueNames(asset.contactPairs.map(({ name }) => name));
  const contactPairs = asset.contactPairs.flatMap((pair) =>
    namesOf(pair.shapes[0])
      .flatMap((one) => namesOf(pair.shapes[1]).map((other): ContactPair['shapes'] => [one, other]))
      .map((shapes, at) => ({ ...pair, shapes, name: at > 0 && pair.name ? pairNames.claim(pair.name) : pair.name })),
  );
  return { ...asset, filteredPairs, contactPairs };
}

/**
 * Lets invisible pieces collide in place of each shape that `piecesOf` has some for. The shape itself stays, without
 * colliding, if it is seen or if a tendon or sensor needs it.
 */
export function replaceColliders(
  asset: Asset,
  piecesOf: (shape: Shape, index: number) => readonly Piece[] | undefined,
): Asset {
  const measured = measuredShapes(asset);
  const paired = new Set([
    ...asset.contactPairs.flatMap(({ shapes }) => shapes),
    ...asset.filteredPairs.flat().flatMap((set) => ('shape' in set ? set.shape : [])),
  ]);
  const names = new UniqueNames(asset.shapes.map(({ name }) => name));
  const successors = new Map<string, Set<string>>();

  const shapes = asset.shapes.flatMap((shape, index): Shape[] => {
    const { collider, ...look } = shape;
    if (!collider) return [shape];
    const heirs = remember(successors, shape.name, () => new Set());
    const pieces = piecesOf(shape, index);
    if (!pieces) {
      heirs.add(shape.name);
      return [shape];
    }
    const { material, ...plain } = look;
    const stays = shape.visible || measured.has(shape.name);
    // A name that something refers to must not be repeated.
    const isNameFree = !stays || !(measured.has(shape.name) || paired.has(shape.name));
    const added = pieces.map((piece, at) => {
      const name = shape.name === '' || (at === 0 && isNameFree) ? shape.name : names.claim(shape.name);
      heirs.add(name);
      return { ...plain, ...piece, name, visible: false };
    });
    return stays ? [look, ...added] : added;
  });
  return withPairsOf({ ...asset, shapes }, successors);
}

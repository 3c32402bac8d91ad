import type { ListOp } from '../layer.js';

/** Applies one opinion's edits to what weaker opinions gave. Both are keyed by what makes two items the same. */
export function applyEdits<T, U>(
  weaker: Map<string, U>,
  edits: ListOp<T>,
  convert: (item: T, isAdded: boolean) => [key: string, value: U] | undefined,
): Map<string, U> {
  const keyed = (items: T[] | undefined, isAdded: boolean): [string, U][] =>
    (items ?? []).map((item) => convert(item, isAdded)).filter((entry) => entry !== undefined);
  if (edits.explicit) return new Map(keyed(edits.explicit, true));

  const list = new Map(keyed(edits.prepend, true));
  const kept = new Map(weaker);
  for (const [key] of keyed(edits.delete, false)) kept.delete(key);
  for (const [key, value] of [...kept, ...keyed(edits.add, true)]) if (!list.has(key)) list.set(key, value);
  for (const [key, value] of keyed(edits.append, true)) {
    list.delete(key);
    list.set(key, value);
  }
  if (!edits.reorder) return list;
  const order = keyed(edits.reorder, false).map(([key]) => key);
  return new Map(reorder([...list.keys()], order).map((key) => [key, list.get(key) as U]));
}

/** The list of names that opinions, strongest first, add up to. */
export function composeNames(opinions: (ListOp<string> | undefined)[]): string[] {
  let list = new Map<string, string>();
  for (const edits of opinions.toReversed()) if (edits) list = applyEdits(list, edits, (name) => [name, name]);
  return [...list.keys()];
}

/** Puts the names that `order` lists into that order. Each takes along the unlisted ones that follow it. */
export function reorder(names: string[], order: readonly string[]): string[] {
  const runs = new Map<string, string[]>(order.map((name) => [name, []]));
  const leading: string[] = [];
  let run = leading;
  for (const name of names) (run = runs.get(name) ?? run).push(name);
  return [leading, ...runs.values()].flat();
}

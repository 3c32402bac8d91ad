// Settles what a prim is, apart from its properties.
import { sizeOf } from '../dictionary-size.js';
import type { Dictionary, Prim, PrimMetadata } from '../layer.js';
import { listEdits } from '../metadata-fields.js';
import type { ComposedPrim } from './composed.js';
import { type Node, type Opinion, opinionsOf, sealInstance } from './graph.js';
import { composeNames, reorder } from './list-edits.js';
import { variantNames, variantSetNames } from './variants.js';

// Most prims have none of one or another, and a map each would be most of their size.
const NOTHING = new Map<string, never>();

export function resolvePrim(
  graph: Node,
  parent: ComposedPrim | undefined,
): { prim: ComposedPrim; opinions: Opinion[] } {
  const opinions = opinionsOf(graph);
  countEffort(graph, opinions);
  const definition = definitionOf(opinions);
  const metadata = mergeMetadata(opinions);
  const active = metadata.active ?? true;
  const prim: ComposedPrim = {
    path: graph.site.path,
    name: graph.site.step,
    typeName: opinions.find(({ spec }) => spec.prim.typeName !== '')?.spec.prim.typeName ?? '',
    specifier: definition?.spec.prim.specifier ?? 'over',
    active,
    isInstance: active && sealInstance(graph, opinions),
    apiSchemas: metadata.apiSchemas ? composeNames(opinions.map(({ spec }) => spec.prim.metadata.apiSchemas)) : [],
    metadata,
    variantSets: metadata.variantSetNames ? variantSetsOf(graph, opinions) : NOTHING,
    attributes: NOTHING,
    relationships: NOTHING,
    parent,
    children: [],
    source: (definition ?? opinions.at(0))?.spec.at ?? { file: graph.site.stack.file },
  };
  return { prim, opinions };
}

/** Arcs multiply whatever a spec holds, so each use of it counts. */
function countEffort({ site }: Node, opinions: Opinion[]): void {
  const { allowance } = site.stack;
  const at = opinions.at(0)?.spec.at;
  allowance.count('pathText', site.path.length, at);
  allowance.count(
    'steps',
    opinions.reduce((sum, { spec }) => sum + 1 + effortOf(spec.prim), site.depth),
    at,
  );
}

function effortOf({ metadata, properties, children }: Prim): number {
  const { customData, assetInfo, apiSchemas, primOrder, propertyOrder } = metadata;
  let effort = properties.length + children.length + (primOrder?.length ?? 0) + (propertyOrder?.length ?? 0);
  if (customData) effort += sizeOf(customData).values;
  if (assetInfo) effort += sizeOf(assetInfo).values;
  if (apiSchemas) for (const [, names] of listEdits(apiSchemas)) effort += names.length;
  return effort;
}

/** Inheriting from a class does not make a prim one, if anything else defines it. */
function definitionOf(opinions: Opinion[]): Opinion | undefined {
  const isInherited = ({ node }: Opinion): boolean =>
    node.lineage().some(({ arc, isAncestral }) => arc.kind === 'inherit' && !isAncestral);
  const defining = opinions.filter(({ spec }) => spec.prim.specifier !== 'over');
  return defining.find((opinion) => opinion.spec.prim.specifier === 'def' || !isInherited(opinion)) ?? defining.at(0);
}

function mergeMetadata(opinions: Opinion[]): PrimMetadata {
  if (opinions.length === 1) return opinions[0].spec.prim.metadata;
  const merged: PrimMetadata = {};
  for (let weakest = opinions.length - 1; weakest >= 0; weakest--) {
    const { metadata } = opinions[weakest].spec.prim;
    const { customData, assetInfo } = merged;
    Object.assign(merged, metadata);
    if (customData && metadata.customData) merged.customData = mergeDictionaries(metadata.customData, customData);
    if (assetInfo && metadata.assetInfo) merged.assetInfo = mergeDictionaries(metadata.assetInfo, assetInfo);
  }
  return merged;
}

function mergeDictionaries(stronger: Dictionary, weaker: Dictionary): Dictionary {
  const merged = new Map(weaker);
  for (const [key, entry] of stronger) {
    const below = weaker.get(key);
    if (entry.typeName === 'dictionary' && below?.typeName === 'dictionary') {
      merged.set(key, { typeName: 'dictionary', value: mergeDictionaries(entry.value, below.value) });
    } else merged.set(key, entry);
  }
  return merged;
}

function variantSetsOf(graph: Node, opinions: Opinion[]): ComposedPrim['variantSets'] {
  const sites = [...new Set(opinions.map(({ node }) => node.site))];
  const selections = graph.flatten().map(({ site }) => site.selection);
  return new Map(
    sites.flatMap(variantSetNames).map((name) => {
      const choices = [...new Set(sites.flatMap((site) => variantNames(site, name)))].sort();
      return [name, { selection: selections.find(([set]) => set === name)?.[1], choices }];
    }),
  );
}

/** Weaker opinions' children come first, and each opinion may reorder those so far. */
export function childNames(graph: Node): string[] {
  let names = new Set<string>();
  for (const { spec } of opinionsOf(graph).reverse()) {
    const { children, metadata } = spec.prim;
    for (const { name } of children) names.add(name);
    if (metadata.primOrder) names = new Set(reorder([...names], metadata.primOrder));
  }
  return [...names];
}

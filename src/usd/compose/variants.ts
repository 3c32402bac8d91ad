// Picks a variant for each set of a graph, from the strongest site that selects one.
import { remember } from '../../support/collections.js';
import { checkLimit } from '../limits.js';
import type { Node } from './graph.js';
import type { Indexer } from './indexer.js';
import { composeNames } from './list-edits.js';
import { PathMap } from './path-map.js';
import { replacePrefix, variantStep } from './paths.js';
import type { Site } from './site.js';
import { compareNodes } from './strength.js';

interface OpenSet {
  node: Node;
  /** The node's site, or an ancestor of it. */
  owner: Site;
  name: string;
  rank: number;
}

const STEPS_PER_CHOICE = 4;

export function variantSetNames(site: Site): string[] {
  return composeNames(site.specs.map(({ prim }) => prim.metadata.variantSetNames));
}

export function variantNames(site: Site, set: string): string[] {
  const sets = site.specs.flatMap(({ prim }) => prim.variantSets ?? []).filter(({ name }) => name === set);
  return sets.flatMap(({ variants }) => variants.map(({ name }) => name));
}

export class VariantChooser {
  private readonly open: OpenSet[] = [];
  /** No selection so far, but another set's variant may bring one. */
  private readonly undecided: OpenSet[] = [];

  constructor(private readonly indexer: Indexer) {}

  offer(node: Node, owner = node.site): void {
    if (!owner.hasArcs || owner.steps >= node.mutedFrom) return;
    const names = variantSetNames(owner);
    const { at } = owner.specs[0];
    checkLimit('variantSets', names.length, at);
    names.forEach((name, rank) => {
      this.open.push({ node, owner, name, rank });
      const seen = remember(this.indexer.composition.seenVariants, name, () => new Set());
      const variants = variantNames(owner, name);
      owner.stack.allowance.count('steps', STEPS_PER_CHOICE * variants.length + names.length, at);
      for (const variant of variants) seen.add(variant);
    });
  }

  /** For a grafted node, whose ancestors' sets are still open as well. */
  offerWithAncestors(node: Node): void {
    this.offer(node);
    for (let owner = node.site.parent; owner; owner = owner.parent) {
      this.offer(node, owner);
      // What lies above a variant was settled with it. As in OpenUSD, a muted variant does not end the search.
      if (owner.isVariant && owner.steps < node.mutedFrom) break;
    }
  }

  /** Settles the most urgent set. False if none is open. */
  chooseNext(): boolean {
    if (this.open.length === 0) return false;
    const set = this.open.reduce((best, other) => (compareSets(other, best) < 0 ? other : best));
    set.owner.stack.allowance.count('steps', STEPS_PER_CHOICE + this.open.length, set.owner.specs[0].at);
    this.open.splice(this.open.indexOf(set), 1);
    if (set.owner.steps >= set.node.mutedFrom) return true;
    const variant = this.indexer.composition.forcedVariants.get(set.name) ?? findSelection(set);
    if (!variant) this.undecided.push(set);
    else if (this.addVariant(set, variant)) this.open.push(...this.undecided.splice(0));
    return true;
  }

  private addVariant({ node, owner, name, rank }: OpenSet, variant: string): Node | undefined {
    const chosen = owner.child(variantStep(name, variant));
    const arc = { kind: 'variant', map: PathMap.identity, rank, depth: owner.depth, at: owner.specs[0].at } as const;
    if (owner === node.site) return this.indexer.addArc(node, chosen, arc);
    const site = owner.stack.siteAt(replacePrefix(node.site.path, owner.path, chosen.path));
    const skipsDuplicates = node
      .lineage()
      .some((above) => above.isClass && above.depthBelowArc === 0 && !above.isMuted);
    return this.indexer.addArc(node, site, arc, { withAncestors: true, skipsDuplicates });
  }
}

function compareSets(a: OpenSet, b: OpenSet): number {
  const ancestralFirst = Number(a.owner === a.node.site) - Number(b.owner === b.node.site);
  return ancestralFirst || compareNodes(a.node, b.node) || a.owner.steps - b.owner.steps || a.rank - b.rank;
}

function findSelection({ node, owner, name }: OpenSet): string | undefined {
  const places = placesOf(node, owner.primPath);
  // A set that is spread over several sites gets one variant in all of them, unless its prim lies in a variant.
  for (const { node: other, path } of places) {
    if (other.arc.kind !== 'variant') continue;
    const { selection } = other.arcTarget;
    let prim = other.arcTarget;
    while (prim.isVariant && prim.parent) prim = prim.parent;
    if (selection[0] === name && prim.path === path) return selection[1];
  }
  for (const { node: other, path } of places) {
    const variant = other.arc.kind === 'variant' ? other.arcTarget : undefined;
    const site = other.site.stack.siteAt(variant ? replacePrefix(path, variant.primPath, variant.path) : path);
    if (site.depth >= other.mutedFrom) continue;
    for (const { prim } of site.specs) {
      const selection = prim.metadata.variantSelections?.get(name);
      if (selection !== undefined) return selection;
    }
  }
  return undefined;
}

/** Every node that a prim of `start` maps to, with its path there, strongest first. */
function placesOf(start: Node, startPath: string): { node: Node; path: string }[] {
  const places: { node: Node; path: string }[] = [];
  const visit = (node: Node, path: string | undefined): void => {
    if (path === undefined) return;
    places.push({ node, path });
    for (const child of node.children) visit(child, child.arc.map.backward(path));
  };
  let [top, topPath] = [start, startPath];
  for (let path; top.parent && (path = top.arc.map.forward(topPath)) !== undefined;)
    [top, topPath] = [top.parent, path];
  visit(top, topPath);
  return places;
}

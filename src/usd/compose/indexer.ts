// Grows a prim's graph arc by arc, in the order that OpenUSD's Pcp library defines.
import type { Diagnostics } from '../../support/diagnostics.js';
import { type Arc, descend, muteOutside, Node, opinionsOf, sealInstance, startGraph } from './graph.js';
import type { LayerLibrary } from './layer-library.js';
import { checkLimit } from '../limits.js';
import { replacePrefix } from './paths.js';
import type { Site } from './site.js';
import { insertByStrength } from './strength.js';

/** What all the prims of a stage share. */
export interface Composition {
  diagnostics: Diagnostics;
  layers: LayerLibrary;
  /** Selections that beat authored ones. */
  forcedVariants: Map<string, string>;
  /** Every variant set met so far, with its variants. */
  seenVariants: Map<string, Set<string>>;
  arcCount: number;
  /** Follows the arcs that wait in an indexer. */
  expand(indexer: Indexer): void;
}

/** An arc to a prim below the top level also brings what that prim's ancestors compose, which is a graph of its own. */
interface Graft {
  outer: Indexer;
  parent: Node;
  target: Site;
  skipsDuplicates: boolean;
}

export interface ArcOptions {
  origin?: Node;
  /** The node only marks the arc. */
  isMarker?: boolean;
  withAncestors?: boolean;
  skipsDuplicates?: boolean;
}

export class Indexer {
  /** Nodes whose own arcs are yet to be read. */
  readonly unread: Node[] = [];
  /** Nodes that were added, with whether they came as a grafted graph. */
  readonly added: { node: Node; isGrafted: boolean }[] = [];
  private readonly top: Indexer;
  private readonly arcsBefore: number;

  constructor(
    readonly composition: Composition,
    readonly graph: Node,
    readonly graft?: Graft,
  ) {
    this.top = graft?.outer.top ?? this;
    this.arcsBefore = composition.arcCount;
    for (const node of graph.flatten()) {
      if (node.site.hasArcs && !node.isMuted) this.unread.push(node);
      composition.arcCount++;
    }
    checkLimit('stageArcs', composition.arcCount, graph.site.stack.root.specs[0].at);
  }

  run(): Node {
    if (this.unread.length > 0) this.composition.expand(this);
    return this.graph;
  }

  /** Returns nothing for a cycle or a skipped duplicate. */
  addArc(parent: Node, site: Site, arc: Arc, options: ArcOptions = {}): Node | undefined {
    if (arc.kind !== 'variant' && this.closesCycle(parent, site)) {
      const cycle = [...this.trail(parent), site].map((step) => step.describe()).join(' -> ');
      const hint = 'Remove one of these arcs. A prim cannot be composed of itself, its ancestors or its descendants.';
      this.composition.diagnostics.error('include-cycle', `composition arcs form a cycle: ${cycle}`, arc.at, hint);
      return undefined;
    }
    const skipsDuplicates = Boolean(options.skipsDuplicates) || Boolean(this.graft?.skipsDuplicates);
    if (skipsDuplicates && this.uses(site)) return undefined;
    checkLimit('nesting', this.trail(parent).length, arc.at);
    checkLimit('primArcs', ++this.composition.arcCount - this.top.arcsBefore, arc.at);

    const isGrafted = Boolean(options.withAncestors);
    const node = isGrafted
      ? this.build(site, { outer: this, parent, target: site, skipsDuplicates })
      : new Node(site, arc);
    node.arc = arc;
    node.origin = options.origin;
    if (options.isMarker) node.mutedFrom = 1;
    insertByStrength(parent, node);
    this.added.push({ node, isGrafted });
    if (!isGrafted && site.hasArcs && !node.isMuted) this.unread.push(node);
    return node;
  }

  private build(target: Site, graft: Graft): Node {
    const below: Site[] = [];
    let top = target;
    for (; top.parent?.parent && !top.isVariant; top = top.parent) below.push(top);
    let graph = new Indexer(this.composition, startGraph(top), graft).run();
    for (const site of below.reverse()) {
      // This graph lacks variants and duplicates, so of the prim's own ancestors it is no judge.
      const { graph: prim } = this.top;
      target.stack.allowance.count('steps', Math.max(prim.site.steps - graph.site.steps, 0), graft.parent.arc.at);
      if (!graph.site.contains(prim.site)) sealInstance(graph, opinionsOf(graph), true);
      else if (prim.instanceDepths.includes(graph.site.depth)) muteOutside(graph);
      graph = new Indexer(this.composition, descend(graph, site.step), graft).run();
    }
    return graph;
  }

  private closesCycle(parent: Node, site: Site): boolean {
    if (parent.lineage().some((node) => node.site.contains(site) || site.contains(node.site))) return true;
    return this.graft?.outer.closesCycle(this.graft.parent, this.onceGrafted(site, this.graft)) ?? false;
  }

  private uses(site: Site): boolean {
    if (this.graph.flatten().some((node) => node.site === site && !node.isMuted && !node.isSpent)) return true;
    return this.graft?.outer.uses(this.onceGrafted(site, this.graft)) ?? false;
  }

  /** This graph may be that of an ancestor of the target, and its sites then have further to descend. */
  private onceGrafted(site: Site, { target }: Graft): Site {
    const { path } = this.graph.site;
    return path === target.path ? site : site.stack.siteAt(replacePrefix(target.path, path, site.path));
  }

  /** The sites from the prim down to a node. */
  private trail(node: Node): Site[] {
    const sites = node.lineage().map(({ site }) => site);
    return [...(this.graft?.outer.trail(this.graft.parent) ?? []), ...sites.reverse()];
  }
}

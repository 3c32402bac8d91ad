// The sites that have a say in one prim, as a tree of arcs. Read depth first, it goes from strongest to weakest.
import type { SourceLocation } from '../../support/diagnostics.js';
import { PathMap } from './path-map.js';
import type { Site, Spec } from './site.js';

/** Strongest first. */
export const ARC_KINDS = ['root', 'inherit', 'variant', 'reference', 'payload', 'specialize'] as const;
export type ArcKind = (typeof ARC_KINDS)[number];

export interface Arc {
  kind: ArcKind;
  /** From the site's paths to its parent's. */
  map: PathMap;
  /** Its place in the list that authored it. */
  rank: number;
  /** The depth of the prim that has the arc, in the parent's paths. */
  depth: number;
  at?: SourceLocation;
}

const NO_DEPTHS: readonly number[] = [];

export class Node {
  parent: Node | undefined;
  /** The node that this one was implied or lifted from. An authored arc has none. */
  origin: Node | undefined;
  /** Strongest first. */
  children: Node[] = [];
  /** The arc was there for a prim above this one. */
  isAncestral = false;
  /** The site has no say in paths of this many steps or more. */
  mutedFrom = Infinity;
  /** Nothing at or below it has a spec; it stays only as another node's origin. */
  isSpent = false;
  toStage: PathMap | undefined;
  /** Of a root: the depths of the instances that its prim is or lies in. */
  instanceDepths = NO_DEPTHS;

  constructor(
    public site: Site,
    public arc: Arc,
  ) {}

  get isMuted(): boolean {
    return this.mutedFrom !== Infinity;
  }

  get isClass(): boolean {
    return this.arc.kind === 'inherit' || this.arc.kind === 'specialize';
  }

  /** A specialized site counts last of all, so a muted node marks its arc and a copy under the root has the say. */
  get isLifted(): boolean {
    return this.arc.kind === 'specialize' && !this.parent?.parent && this.origin?.site === this.site;
  }

  get root(): Node {
    return this.parent?.root ?? this;
  }

  get depthBelowArc(): number {
    return this.parent ? this.parent.site.depth - this.arc.depth : 0;
  }

  /** The site that the arc pointed at. */
  get arcTarget(): Site {
    const depth = this.site.depth - this.depthBelowArc;
    let site = this.site;
    while (site.parent && site.depth > depth) site = site.parent;
    return site;
  }

  mute(): void {
    this.mutedFrom = Math.min(this.mutedFrom, Math.max(this.site.steps, 1));
  }

  /** Only for a node of a prim's own graph, not of one that is yet to be grafted. */
  mapToStage(): PathMap {
    return (this.toStage ??= this.parent ? this.arc.map.followedBy(this.parent.mapToStage()) : PathMap.identity);
  }

  /** This node and all below it, strongest first. */
  flatten(into: Node[] = []): Node[] {
    into.push(this);
    for (const child of this.children) child.flatten(into);
    return into;
  }

  /** This node and all above it. */
  lineage(): Node[] {
    const nodes: Node[] = [this];
    for (let node = this.parent; node; node = node.parent) nodes.push(node);
    return nodes;
  }
}

const ROOT_ARC: Arc = { kind: 'root', map: PathMap.identity, rank: 0, depth: 0 };

export function startGraph(site: Site): Node {
  return new Node(site, ROOT_ARC);
}

/** The arcs that the child `name` takes over from its parent's graph. */
export function descend(graph: Node, name: string): Node {
  if (graph.children.length === 0 && !graph.isMuted) return startGraph(graph.site.child(name));
  const copies = new Map<Node, Node>();
  for (const node of graph.flatten()) {
    const copy = new Node(node.site.child(name), node.arc);
    copy.parent = node.parent && copies.get(node.parent);
    copy.parent?.children.push(copy);
    copy.isAncestral = node !== graph;
    copy.mutedFrom = node.mutedFrom;
    copy.isSpent = node.isSpent;
    copy.toStage = node.toStage;
    copy.instanceDepths = node.instanceDepths;
    copies.set(node, copy);
  }
  for (const [node, copy] of copies) copy.origin = node.origin && copies.get(node.origin);
  return copies.get(graph) ?? graph;
}

/** Drops ancestral arcs that have nothing to say here, and so nothing further down. */
export function prune(graph: Node): void {
  if (graph.children.length === 0) return;
  const nodes = graph.flatten();
  for (const node of nodes.toReversed()) {
    const isSilent = node.isMuted || node.site.specs.length === 0;
    const mayGo = node.depthBelowArc > 0 && !isNestedBase(node, graph);
    node.isSpent ||= isSilent && mayGo && node.children.every((child) => child.isSpent);
  }
  const kept = new Set<Node>();
  const keep = (node: Node | undefined): void => {
    if (!node || kept.has(node)) return;
    kept.add(node);
    keep(node.parent);
    keep(node.origin);
  };
  for (const node of nodes) if (!node.isSpent) keep(node);
  if (kept.size < nodes.length) for (const node of kept) node.children = node.children.filter((c) => kept.has(c));
}

/** OpenUSD keeps the stage's inherits of prims below the top level, which bears on the order of later specializes. */
function isNestedBase(node: Node, graph: Node): boolean {
  if (node.arc.kind !== 'inherit' || node.site.stack !== graph.site.stack) return false;
  let authored = node;
  while (authored.origin) authored = authored.origin;
  return authored.arcTarget.steps > 1;
}

export interface Opinion {
  spec: Spec;
  node: Node;
}

/** Strongest first. */
export function opinionsOf(graph: Node): Opinion[] {
  const opinions: Opinion[] = [];
  for (const node of graph.flatten()) {
    if (!node.isMuted) for (const spec of node.site.specs) opinions.push({ spec, node });
  }
  return opinions;
}

/** Whether the prim is an instance. If so, mutes all but its own arcs: call it once the prim's opinions are taken. */
export function sealInstance(graph: Node, opinions: Opinion[], isGraft = false): boolean {
  const strongest = opinions.find(({ spec }) => spec.prim.metadata.instanceable !== undefined);
  if (!strongest?.spec.prim.metadata.instanceable) return false;
  const outside = [graph];
  let sharesArc = false;
  const visit = (node: Node, isOwn: boolean): void => {
    if (isOwn && node.site.specs.length > 0 && !node.isSpent && !node.isMuted) {
      sharesArc = true;
      return;
    }
    outside.push(node);
    // In a graph that is yet to be grafted, OpenUSD does not count what an arc's target has from its ancestors.
    for (const child of node.children) visit(child, (isOwn && !isGraft) || !child.isAncestral);
  };
  visit(graph, false);
  if (!(sharesArc as boolean)) return false;
  for (const node of outside) node.mute();
  graph.instanceDepths = [...graph.instanceDepths, graph.site.depth];
  return true;
}

/** For a prim that is known to be an instance. */
export function muteOutside(graph: Node): void {
  graph.mute();
  for (const child of graph.children) {
    if (!child.isAncestral && child.site.specs.length > 0 && !child.isMuted) continue;
    muteOutside(child);
  }
}

// Inherits and specializes. Both stay live across other arcs: each layer stack on the way may add to the class.
import type { Arc, Node } from './graph.js';
import type { Indexer } from './indexer.js';
import { composeNames } from './list-edits.js';
import { PathMap } from './path-map.js';
import { replacePrefix } from './paths.js';
import type { Site } from './site.js';
import { classChain, compareByRule } from './strength.js';

export function addClasses(indexer: Indexer, node: Node, kind: 'inherit' | 'specialize'): void {
  const { site } = node;
  const lists = site.specs.map(({ prim }) => prim.metadata[kind === 'inherit' ? 'inherits' : 'specializes']);
  const author = site.specs.find((_, index) => lists[index]);
  if (!author || node.isMuted) return;
  composeNames(lists).forEach((path, rank) => {
    const map = PathMap.of(path, site.primPath).open();
    addClass(indexer, node, site.stack.siteAt(path), { kind, map, rank, depth: site.depth, at: author.at });
  });
}

function addClass(indexer: Indexer, parent: Node, site: Site, arc: Arc, origin?: Node): Node | undefined {
  const isSpecialize = arc.kind === 'specialize';
  const isUnderPrim = !parent.parent && !indexer.graft;
  const existing = parent.children.find((child) => child.site === site);
  if (existing) {
    const isStronger = isSpecialize && !parent.parent && origin && compareByRule(origin, existing.origin ?? parent) < 0;
    if (!isStronger) return existing;
    for (const node of existing.flatten()) node.mute();
  }
  if (isSpecialize && !isUnderPrim) {
    const queued = indexer.added.length;
    const marker = indexer.addArc(parent, site, arc, { origin, isMarker: true });
    if (!marker) return undefined;
    const lifted = indexer.graft ? undefined : lift(indexer, marker);
    // Only a site that has been lifted is implied further.
    if (!lifted) indexer.added.splice(queued);
    return indexer.graft ? marker : lifted;
  }
  // A class that is implied onto itself adds nothing, but has to be there to be implied further.
  if (site === parent.site || site === origin?.site)
    return indexer.addArc(parent, site, arc, { origin, isMarker: true });
  return indexer.addArc(parent, site, arc, { origin, skipsDuplicates: true, withAncestors: site.steps > 1 });
}

function lift(indexer: Indexer, marker: Node): Node | undefined {
  const { graph } = indexer;
  const { site } = marker;
  const existing = graph.children.find((child) => child.site === site);
  if (existing) return existing;
  const arc = { ...marker.arc, map: marker.mapToStage(), depth: graph.site.depth };
  const options = { origin: marker, skipsDuplicates: true, withAncestors: site.steps > 1 };
  const lifted = indexer.addArc(graph, site, arc, options);
  if (lifted) lifted.isAncestral = marker.lineage().every((node) => node.isAncestral || node === graph);
  return lifted;
}

/** A grafted graph only marks its specializes, since it does not know the root that they go under. */
export function liftSpecializes(indexer: Indexer, grafted: Node): void {
  for (const node of grafted.flatten()) if (node.arc.kind === 'specialize') lift(indexer, node);
}

/** The node whose classes have to be implied again once `added` is there. A chain of classes goes as a whole. */
export function heirOf(added: Node): Node {
  let node = added;
  while (node.isClass) {
    const { heir, firstClass } = classChain(node);
    node = heir;
    if (heir.isClass && heir.arcTarget.contains(firstClass.site)) break;
  }
  return node;
}

/** Gives the heir's parent the same classes, at the paths that they have there. */
export function implyClasses(indexer: Indexer, heir: Node): void {
  if (!heir.parent) return;
  // The next links of the heir's own chain are not classes of the parent.
  const classes = classesOf(heir).filter((node) => !heir.isClass || node.depthBelowArc !== heir.depthBelowArc);
  if (classes.length > 0) copyClasses(indexer, classes, heir.parent, heir.arc.map.open());
}

function copyClasses(indexer: Indexer, classes: Node[], parent: Node, transfer: PathMap): void {
  for (const origin of classes) {
    let copy = parent.children.find((child) => child.origin === origin && !child.isLifted);
    const path = transfer.forward(origin.site.primPath);
    if (!copy && path !== undefined) {
      const map = transfer.inverse().followedBy(origin.arc.map).followedBy(transfer).open();
      const arc = { ...origin.arc, map, depth: parent.site.depth };
      copy = addClass(indexer, parent, withinVariant(parent.site, path), arc, origin);
    }
    if (copy) copyClasses(indexer, classesOf(origin), speaker(copy), transfer);
  }
}

/** The site for `path`, inside the variant that `neighbour` is in if that variant covers the path. */
function withinVariant(neighbour: Site, path: string): Site {
  let variant: Site | undefined = neighbour;
  while (variant && !variant.isVariant) variant = variant.parent;
  return neighbour.stack.siteAt(variant ? replacePrefix(path, variant.primPath, variant.path) : path);
}

function classesOf(node: Node): Node[] {
  return speaker(node).children.filter((child) => child.isClass);
}

/** The lifted copy of a marker, or else the node itself. */
function speaker(node: Node): Node {
  if (node.arc.kind !== 'specialize') return node;
  return node.root.children.find((child) => child.origin === node && child.isLifted) ?? node;
}

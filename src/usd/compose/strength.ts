// Which of two nodes is stronger. A negative result means the first.
import { ARC_KINDS, type Node } from './graph.js';

/** For two nodes of one graph. */
export function compareNodes(a: Node, b: Node): number {
  return compareBranches(a, b, (x, y) => (x.parent?.children.indexOf(x) ?? 0) - (y.parent?.children.indexOf(y) ?? 0));
}

/** By the rules for siblings, which for specializes need not give the order that they stand in. */
export function compareByRule(a: Node, b: Node): number {
  return compareBranches(a, b, compareSiblings);
}

function compareBranches(a: Node, b: Node, atFork: (x: Node, y: Node) => number): number {
  const [first, second] = [a.lineage(), b.lineage()];
  while (true) {
    const [x, y] = [first.pop(), second.pop()];
    if (!x || !y) return Number(x !== undefined) - Number(y !== undefined);
    if (x !== y) return atFork(x, y);
  }
}

export function insertByStrength(parent: Node, node: Node): void {
  node.parent = parent;
  const { children } = parent;
  // The order of specializes is not transitive, so it matters that the ends are tried first, as in OpenUSD.
  const isStronger = (child: Node | undefined): boolean => child !== undefined && compareSiblings(node, child) < 0;
  const isWeakest = !isStronger(children.at(0)) && !isStronger(children.at(-1));
  const place = isWeakest ? -1 : children.findIndex(isStronger);
  children.splice(place < 0 ? children.length : place, 0, node);
}

function compareSiblings(a: Node, b: Node): number {
  if (a.arc.kind !== b.arc.kind) return ARC_KINDS.indexOf(a.arc.kind) - ARC_KINDS.indexOf(b.arc.kind);
  if (a.arc.kind === 'specialize') return compareSpecializes(a, b);
  return b.arc.depth - a.arc.depth || compareOrigins(a, b) || a.arc.rank - b.arc.rank;
}

function compareOrigins(a: Node, b: Node): number {
  return a.origin === b.origin ? 0 : compareNodes(a.origin ?? a.parent ?? a, b.origin ?? b.parent ?? b);
}

/** Specializes from all over the graph meet under its root, and are ordered by where they were authored. */
function compareSpecializes(a: Node, b: Node): number {
  const [first, second] = [originChain(a), originChain(b)];
  const [authoredA, authoredB] = [first[0], second[0]];
  if (!isBelow(authoredA, authoredB) && !isBelow(authoredB, authoredA) && a.arc.depth !== b.arc.depth) {
    return b.arc.depth - a.arc.depth;
  }
  const impliedFirst = Number(a.origin?.site === a.site) - Number(b.origin?.site === b.site);
  if (a.origin === b.origin) return a.origin ? impliedFirst : a.arc.rank - b.arc.rank;
  if (authoredA !== authoredB) return compareAuthored(authoredA, authoredB);

  const heirDepth = ({ origin }: Node): number => (origin ? classChain(origin).heir.arc.depth : 0);
  const isLocal = (node: Node): boolean => node.origin !== undefined && node.site.stack === node.root.site.stack;
  return (
    heirDepth(a) - heirDepth(b) ||
    second.length - first.length ||
    (isLocal(a) && isLocal(b) ? impliedFirst : 0) ||
    compareOrigins(a, b)
  );
}

/** A node that is being inserted is not among its parent's children yet. */
function compareAuthored(a: Node, b: Node): number {
  const isPlaced = (node: Node): boolean => node.parent?.children.includes(node) ?? true;
  return isPlaced(a) && isPlaced(b) ? compareNodes(a, b) : Number(isPlaced(b)) - Number(isPlaced(a));
}

function isBelow(node: Node | undefined, above: Node): boolean {
  return node !== undefined && (node === above || isBelow(node.isLifted ? node.origin : node.parent, above));
}

/** From the authored arc to this node. */
function originChain(node: Node): Node[] {
  return node.origin ? [...originChain(node.origin), node] : [node];
}

/** Climbs classes that inherit one another, to the first of them and the node that inherits it. */
export function classChain(member: Node): { heir: Node; firstClass: Node } {
  const inPlace = (node: Node): Node => (node.isLifted && node.origin ? node.origin : node);
  let heir = inPlace(member);
  let firstClass = heir;
  const depth = heir.depthBelowArc;
  while (heir.parent && heir.isClass && heir.depthBelowArc === depth) {
    firstClass = heir;
    heir = inPlace(heir.parent);
  }
  return { heir, firstClass };
}

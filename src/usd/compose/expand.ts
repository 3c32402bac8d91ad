import { addClasses, heirOf, implyClasses, liftSpecializes } from './classes.js';
import type { Node } from './graph.js';
import type { Indexer } from './indexer.js';
import { addReferences, checkReferenceTarget } from './references.js';
import { compareNodes } from './strength.js';
import { VariantChooser } from './variants.js';

/** Follows arcs until none is left. Variants wait for all others, since any of those may bring a selection. */
export function expand(indexer: Indexer): void {
  const isOwnGraph = !indexer.graft;
  const variants = new VariantChooser(indexer);
  const [references, payloads, inherits, specializes, grafts, added]: Node[][] = [[], [], [], [], [], []];
  const heirs = new Set<Node>();

  const collect = (): void => {
    for (const node of indexer.unread.splice(0)) {
      for (const queue of [references, payloads, inherits, specializes]) queue.push(node);
      if (isOwnGraph) variants.offer(node);
    }
    for (const { node, isGrafted } of indexer.added.splice(0)) {
      if (node.isClass || node.children.some(({ isClass }) => isClass)) heirs.add(heirOf(node));
      if (!isOwnGraph) continue;
      const nodes = isGrafted ? node.flatten() : [node];
      added.push(...nodes);
      if (!isGrafted) continue;
      grafts.push(node);
      for (const member of nodes) variants.offerWithAncestors(member);
    }
  };
  const take = (queue: Node[], step: (node: Node) => void): boolean => {
    const node = queue.shift();
    if (node) step(node);
    return node !== undefined;
  };

  do collect();
  while (
    take(references, (node) => addReferences(indexer, node, 'reference')) ||
    take(payloads, (node) => addReferences(indexer, node, 'payload')) ||
    take(inherits, (node) => addClasses(indexer, node, 'inherit')) ||
    take(specializes, (node) => addClasses(indexer, node, 'specialize')) ||
    take(grafts, (node) => liftSpecializes(indexer, node)) ||
    take(nextHeir(heirs), (node) => implyClasses(indexer, node)) ||
    variants.chooseNext()
  );
  for (const node of added) checkReferenceTarget(node, indexer.composition.diagnostics);
}

/** Removes the strongest heir that has no other below it, and gives it as a queue. */
function nextHeir(heirs: Set<Node>): Node[] {
  let next: Node | undefined;
  for (const heir of heirs) {
    if (!next || heir.lineage().includes(next)) next = heir;
    else if (!next.lineage().includes(heir) && compareNodes(heir, next) < 0) next = heir;
  }
  return next && heirs.delete(next) ? [next] : [];
}

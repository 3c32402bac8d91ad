import type { SourceFile } from '../../support/source-file.js';
import { Allowance, checkLimit } from '../limits.js';
import { pathFinder } from '../prim-tree.js';
import { AssetFinder, type StageHost } from './asset-finder.js';
import type { ComposedPrim, ComposedStage } from './composed.js';
import { expand } from './expand.js';
import { descend, type Node, prune, startGraph } from './graph.js';
import { type Composition, Indexer } from './indexer.js';
import { LayerLibrary, LayersNeeded } from './layer-library.js';
import { childNames, resolvePrim } from './prim.js';
import { PropertyResolver } from './properties.js';
import { checkForcedVariants, reportOmissions } from './report.js';

export type { StageHost };

export interface StageOptions {
  /** A variant for each set of a name, in place of what the layers select. */
  variants?: Record<string, string>;
}

/**
 * Composes a layer or a package as OpenUSD does, with every payload loaded.
 * An unreadable root or an exceeded limit is thrown. Other errors go to the host's diagnostics, and the rest composes.
 *
 * ```ts
 * const stage = await openStage(file, host, { variants: { gripper: 'suction' } });
 * stage.primAt('/Robot/base')?.attributes.get('physics:mass')?.value;
 * ```
 */
export async function openStage(root: SourceFile, host: StageHost, options: StageOptions = {}): Promise<ComposedStage> {
  const { diagnostics } = host;
  const allowance = new Allowance();
  const finder = new AssetFinder(host, allowance);
  const layers = new LayerLibrary(finder, diagnostics, allowance);
  const stack = await layers.openRoot(root);
  const forcedVariants = new Map(Object.entries(options.variants ?? {}));
  const composition: Composition = {
    diagnostics,
    layers,
    forcedVariants,
    seenVariants: new Map(),
    arcCount: 0,
    expand,
  };

  const prims = await composePrims(startGraph(stack.root), composition, new PropertyResolver(diagnostics, allowance));
  checkForcedVariants(composition);
  return {
    metadata: stack.metadata,
    prims,
    allowance,
    primAt: pathFinder(prims),
    readAsset: (reference, source) => diagnostics.attemptAsync(() => finder.find(reference, source)),
  };
}

/** Returns the root prims. Each prim is finished as it is reached, so that its graph need not be kept. */
async function composePrims(
  top: Node,
  composition: Composition,
  properties: PropertyResolver,
): Promise<ComposedPrim[]> {
  const roots: ComposedPrim[] = [];
  let count = 0;
  const pending: { above: Node; name: string; parent?: ComposedPrim }[] = [];
  const schedule = (above: Node, parent?: ComposedPrim): void => {
    for (const name of childNames(above).reverse()) pending.push({ above, name, parent });
  };
  schedule(top);
  for (let next = pending.pop(); next; next = pending.pop()) {
    let graph: Node;
    try {
      graph = new Indexer(composition, descend(next.above, next.name)).run();
    } catch (error) {
      if (!(error instanceof LayersNeeded)) throw error;
      await composition.layers.load(error);
      pending.push(next);
      continue;
    }
    prune(graph);
    const { prim, opinions } = resolvePrim(graph, next.parent);
    properties.resolve(prim, opinions);
    reportOmissions(prim, opinions, composition.diagnostics);
    (next.parent?.children ?? roots).push(prim);
    if (prim.active) schedule(graph, prim);
    checkLimit('prims', ++count + pending.length, prim.source);
  }
  return roots;
}

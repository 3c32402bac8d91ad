// References and payloads. They differ only in strength, since every payload is loaded.
import { posix } from 'node:path';
import type { Diagnostics, SourceLocation } from '../../support/diagnostics.js';
import type { Reference } from '../layer.js';
import type { Node } from './graph.js';
import type { Indexer } from './indexer.js';
import { applyEdits } from './list-edits.js';
import { PathMap } from './path-map.js';

interface AuthoredReference extends Reference {
  at: SourceLocation;
}

export function addReferences(indexer: Indexer, node: Node, kind: 'reference' | 'payload'): void {
  if (node.isMuted) return;
  const { site } = node;
  const { layers, diagnostics } = indexer.composition;
  let list = new Map<string, AuthoredReference>();
  for (const { prim, at } of site.specs.toReversed()) {
    const edits = kind === 'reference' ? prim.metadata.references : prim.metadata.payloads;
    if (edits) list = applyEdits(list, edits, (reference) => [identify(reference, at), { ...reference, at }]);
  }
  const references = [...list.values()];
  site.stack.allowance.count('steps', references.length, references.at(0)?.at);
  layers.require(references.filter(({ assetPath }) => assetPath !== ''));

  references.forEach(({ assetPath, primPath, at }, rank) => {
    const stack = assetPath === '' ? site.stack : layers.stackAt(assetPath, at);
    if (!stack) return;
    const target = stack.siteAt(primPath || (stack.metadata.defaultPrim ?? ''));
    if (target === stack.root) {
      const message = `a ${kind} is left out, because it names no prim and ${stack.file} has no default prim`;
      diagnostics.warn('unknown-reference', message, at, 'Name a prim, as in @file@</Prim>, or set "defaultPrim".');
      return;
    }
    const map = PathMap.of(target.primPath, site.primPath);
    const arc = { kind, map: assetPath === '' ? map.open() : map, rank, depth: site.depth, at };
    indexer.addArc(node, target, arc, { withAncestors: target.steps > 1 });
  });
}

/** Layers in different folders may spell one file differently, or different files alike. */
function identify({ assetPath, primPath, layerOffset }: Reference, at: SourceLocation): string {
  const isRelative = assetPath !== '' && !/^(\/|[a-z][\w+.-]*:)/i.test(assetPath);
  const file = isRelative ? posix.join(posix.dirname(at.file.replaceAll('\\', '/')), assetPath) : assetPath;
  return [file, primPath, layerOffset?.offset ?? 0, layerOffset?.scale ?? 1].join('\0');
}

/** For a finished graph: until then, a variant may yet bring the prim. */
export function checkReferenceTarget(node: Node, diagnostics: Diagnostics): void {
  const { kind, at } = node.arc;
  if ((kind !== 'reference' && kind !== 'payload') || node.depthBelowArc > 0) return;
  if (node.flatten().some(({ site }) => site.specs.length > 0)) return;
  const message = `a ${kind} is left out, because there is no prim at ${node.site.describe()}`;
  diagnostics.warn('unknown-reference', message, at, `Correct the path, or remove the ${kind}.`);
}

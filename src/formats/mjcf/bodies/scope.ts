import type { Diagnostics } from '../../../support/diagnostics.js';
import type { didYouMean } from '../../../support/suggest.js';
import type { AssetLibrary } from '../assets/library.js';
import type { MjcfDocument, Spec } from '../spec.js';
import type { BodyNode } from './tree.js';

export interface BodyScope {
  document: MjcfDocument;
  library: AssetLibrary;
  diagnostics: Diagnostics;
  suggest: typeof didYouMean;
  repair?: boolean;
  /** The world, then the bodies in the order of MuJoCo's ids. */
  nodes: BodyNode[];
}

/** An element as messages call it. */
export function describe({ tag, name }: Spec): string {
  return name === '' ? `this <${tag}>` : `${tag} "${name}"`;
}

export function reportUnknown(
  { diagnostics, suggest }: BodyScope,
  owner: Spec,
  kind: string,
  name: string,
  known: Iterable<string>,
): void {
  const message = `${describe(owner)} names the ${kind} "${name}", which does not exist`;
  diagnostics.error('unknown-reference', message, owner, `${suggest(name, known)}Define it, or correct the name.`);
}

/**
 * Reads an element. If it is faulty, records the error and reads a plain one of the same name in its place,
 * so that what refers to it raises no errors of its own.
 */
export function readOrStandIn<T>(spec: Spec, diagnostics: Diagnostics, read: (spec: Spec) => T): T {
  const attempt = diagnostics.attempt(() => ({ value: read(spec) }));
  if (attempt) return attempt.value;
  const plain = { ...spec.layers[spec.layers.length - 1], attributes: new Map([['size', '1']]) };
  return read({ ...spec, layers: [plain], children: [] });
}

import { dirname, resolve } from 'node:path';
import type { Confinement } from '../support/confinement.js';
import { Diagnostics } from '../support/diagnostics.js';
import { TrackedFiles } from '../support/tracked-files.js';
import type { Prim } from './layer.js';
import { listEdits } from './metadata-fields.js';
import { readLayer } from './read-layer.js';

function assetPathsOf({ metadata, children, variantSets = [] }: Prim): string[] {
  const arcs = [metadata.references, metadata.payloads].flatMap(listEdits).flatMap(([, items]) => items);
  const below = [...children, ...variantSets.flatMap(({ variants }) => variants)];
  return [...arcs.map(({ assetPath }) => assetPath), ...below.flatMap(assetPathsOf)];
}

/** The absolute paths of a layer and of all that it leads to under any choice of variants. One that cannot be read leads nowhere. */
export function layersNamedBy(root: string, confinement?: Confinement): string[] {
  const [files, ignored] = [new TrackedFiles(confinement), new Diagnostics()];
  const paths = new Set([root]);
  for (const path of paths) {
    const source = ignored.attempt(() => files.read(path));
    const layer = source && ignored.attempt(() => readLayer(source, ignored));
    if (!layer) continue;
    const sublayers = layer.metadata.subLayers?.map(({ assetPath }) => assetPath) ?? [];
    for (const named of [...sublayers, ...layer.prims.flatMap(assetPathsOf)]) {
      if (named !== '') paths.add(resolve(dirname(path), named));
    }
  }
  return [...paths];
}

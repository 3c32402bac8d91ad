import { emptyAsset, type Asset } from '../../model/asset.js';
import { checkStructure } from '../../model/check-structure.js';
import { fail, SimkilnError } from '../../support/diagnostics.js';
import type { SourceFile } from '../../support/source-file.js';
import { UnpackingBudget } from '../expansion.js';
import type { ReadContext } from '../format.js';
import { checkAsset } from './check-asset.js';
import { checkReferences } from './check-references.js';
import { decodeDocument } from './document.js';
import { damaged, decodeContainer } from './safetensors.js';
import { FORMAT_VERSION } from './version.js';

/** The asset's arrays are views of the file's bytes. */
export function readKiln(source: SourceFile, { diagnostics }: ReadContext): Promise<Asset> {
  const container = decodeContainer(source);
  const { name = '', version = '' } = container.metadata;
  if (!(Number(version) <= FORMAT_VERSION)) {
    const message = `this .kiln file has format version ${version}, and this simkiln reads up to ${FORMAT_VERSION}`;
    fail('unsupported-format', message, { file: source.path }, 'Upgrade simkiln.');
  }
  try {
    const budget = new UnpackingBudget(source.bytes.length, { file: source.path });
    // Lists that were added to the Asset after the file was written are empty.
    const asset = { ...emptyAsset(name), ...decodeDocument(container, budget) };
    checkAsset(asset);
    checkReferences(asset);
    checkStructure(asset, diagnostics);
    return Promise.resolve(asset);
  } catch (error) {
    if (error instanceof SimkilnError) throw error;
    damaged(source.path, (error as Error).message);
  }
}

import type { Asset } from '../../model/asset.js';
import { checkStructure } from '../../model/check-structure.js';
import { suggester } from '../../support/suggest.js';
import type { XmlElement } from '../../support/xml.js';
import type { ReadContext } from '../format.js';
import { AssetLibrary } from './assets/library.js';
import { readContactPairs } from './bodies/contact-pairs.js';
import { filterContacts } from './bodies/filters.js';
import { readBodies } from './bodies/read.js';
import { flattenBodies } from './bodies/tree.js';
import { settleSceneryOnWorld } from './bodies/world-frames.js';
import { loadDocument } from './document/load.js';
import { ignoreClasses } from './ignore-classes.js';
import { readMechanism } from './mechanism/read.js';
import { repairRanges } from './repair-ranges.js';

export async function readMjcf(root: XmlElement, context: ReadContext): Promise<Asset> {
  const { diagnostics } = context;
  const document = await loadDocument(root, context);
  const { repair } = context.options;
  if (repair) repairRanges(document, diagnostics);
  const library = await AssetLibrary.load(document, context);
  const scope = {
    document,
    library,
    diagnostics,
    repair,
    suggest: suggester(),
    nodes: flattenBodies(document, diagnostics),
  };

  const asset = readBodies(scope);
  asset.contactPairs = readContactPairs(scope, asset.shapes);
  readMechanism(document, asset, context);
  checkStructure(asset, diagnostics);
  const whole = filterContacts(scope, settleSceneryOnWorld(scope, asset));
  const ignored = context.options.ignoreClasses ?? [];
  if (ignored.length === 0) return whole;
  diagnostics.throwIfErrors();
  return ignoreClasses(whole, document, ignored, diagnostics);
}

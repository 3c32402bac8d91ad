import type { Asset } from '../../model/asset.js';
import { fail } from '../../support/diagnostics.js';
import type { XmlElement } from '../../support/xml.js';
import type { ReadContext } from '../format.js';

export function readMjcf(root: XmlElement, _context: ReadContext): Promise<Asset> {
  fail('unsupported-format', 'MJCF is not read yet', root);
}

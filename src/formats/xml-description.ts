import type { Asset } from '../model/asset.js';
import { fail } from '../support/diagnostics.js';
import type { SourceFile } from '../support/source-file.js';
import { parseXml } from '../support/xml.js';
import type { ReadContext } from './format.js';

/** Reads URDF or MJCF, whichever the root element says that it is. */
export async function readXmlDescription(source: SourceFile, context: ReadContext): Promise<Asset> {
  const root = parseXml(source, context.diagnostics);
  if (root.name === 'robot') return (await import('./urdf/read.js')).readUrdf(root, context);
  if (root.name === 'mujoco') return (await import('./mjcf/read.js')).readMjcf(root, context);
  const hint = 'A URDF file starts with <robot>, and an MJCF file with <mujoco>.';
  fail('unsupported-format', `the root element is <${root.name}>`, root, hint);
}

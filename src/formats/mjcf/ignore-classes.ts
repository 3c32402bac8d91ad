import type { Asset } from '../../model/asset.js';
import type { Element } from '../../model/element.js';
import { matchNames } from '../../schemas/patterns.js';
import type { Diagnostics } from '../../support/diagnostics.js';
import { leaveOut } from '../../transforms/leave-out.js';
import { descendants } from './document/model.js';
import type { MjcfDocument } from './spec.js';
import { locationOf } from './values.js';

const HAS_CLASS = new Set(['body', 'joint', 'geom', 'site', 'camera', 'light']);

/** Leaves out what is of the default classes that the patterns match. A body is of its `childclass`. */
export function ignoreClasses(
  asset: Asset,
  { world }: MjcfDocument,
  patterns: readonly string[],
  diagnostics: Diagnostics,
): Asset {
  const specs = descendants(world.children).filter(({ tag }) => HAS_CLASS.has(tag));
  const names = [...new Set(specs.flatMap(({ className }) => className ?? []))];
  const scope = { option: 'ignoreClasses', kind: 'class of a body, joint, geom, site, camera or light', names };
  const classes = new Set<string | undefined>(
    patterns.flatMap((pattern) => diagnostics.attempt(() => matchNames(pattern, scope)) ?? []),
  );
  const places = new Set<Element['source']>(
    descendants(specs.filter(({ className }) => classes.has(className))).map(locationOf),
  );
  const isIgnored = ({ source }: Element): boolean => places.has(source);
  return leaveOut(asset, { link: isIgnored, joint: isIgnored, attached: isIgnored }, diagnostics);
}

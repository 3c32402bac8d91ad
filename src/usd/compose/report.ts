// Says what a composed stage lacks that its layers or the options asked for.
import type { Diagnostics } from '../../support/diagnostics.js';
import { didYouMean } from '../../support/suggest.js';
import type { ComposedPrim } from './composed.js';
import type { Opinion } from './graph.js';
import type { Composition } from './indexer.js';
import { displayPath } from './paths.js';
import { variantNames } from './variants.js';

const quoted = (names: Iterable<string>): string => [...names].map((name) => `"${name}"`).join(', ');

/** Names a prim by where it is authored, so that its instances share one warning. */
export function reportOmissions(prim: ComposedPrim, opinions: Opinion[], diagnostics: Diagnostics): void {
  if (!prim.active) return;
  for (const [name, { selection, choices }] of prim.variantSets) {
    if (selection !== undefined && choices.includes(selection)) continue;
    const author = opinions.find(({ node }) => variantNames(node.site, name).length > 0);
    if (!author) continue;
    const set = `variant set "${name}" of <${displayPath(author.node.site.path)}>`;
    const problem = selection === undefined ? 'has no selection' : `has no variant "${selection}"`;
    const message = `${set} ${problem}, so none of its variants is used: ${quoted(choices)}`;
    const code = selection === undefined ? 'missing-value' : 'unknown-reference';
    diagnostics.warn(code, message, author.spec.at, `Choose one, as in --variant ${name}=${choices[0]}.`);
  }
  for (const { spec, node } of opinions) {
    if (!spec.prim.metadata.clips) continue;
    const message = `the value clips of <${displayPath(node.site.path)}> are not read`;
    diagnostics.warn('unsupported-feature', message, spec.at, 'Flatten the stage with usdcat to keep their values.');
  }
}

export function checkForcedVariants({ forcedVariants, seenVariants, diagnostics }: Composition): void {
  for (const [set, variant] of forcedVariants) {
    const variants = seenVariants.get(set);
    if (!variants) {
      const sets = seenVariants.size > 0 ? `Its sets are ${quoted(seenVariants.keys())}.` : 'It has none at all.';
      const hint = didYouMean(set, seenVariants.keys()) + sets;
      diagnostics.error('invalid-option', `the stage has no variant set "${set}"`, undefined, hint);
    } else if (!variants.has(variant)) {
      const hint = `${didYouMean(variant, variants)}Its variants are ${quoted(variants)}.`;
      diagnostics.error('invalid-option', `variant set "${set}" has no variant "${variant}"`, undefined, hint);
    }
  }
}

// The YAML library refuses an anchor that is used a hundred times, as one is in a large manifest, and takes quadratic
// time over aliases. So they are resolved here, with a limit on what they expand to.
import { isAlias, isMap, isScalar, isSeq, type ParsedNode, type YAMLMap } from 'yaml';
import { fail, type SourceLocation } from '../support/diagnostics.js';

const MAX_DEPTH = 100;
const MAX_VALUES = 1_000_000;

interface Anchored {
  node: ParsedNode;
  values: number;
  height: number;
}

type Mapping = YAMLMap<ParsedNode | null, ParsedNode | null>;

/** Puts the anchored node in the place of each alias, and refuses repeated keys. */
export function resolveAliases(root: ParsedNode, at: (offset: number) => SourceLocation): void {
  // Null while its node is still open.
  const anchors = new Map<string, Anchored | null>();
  let values = 0;
  let deepest = 0;

  const grow = (node: ParsedNode, count: number, depth: number): void => {
    values += count;
    deepest = Math.max(deepest, depth);
    if (values <= MAX_VALUES && depth <= MAX_DEPTH) return;
    const excess = depth > MAX_DEPTH ? `${MAX_DEPTH} levels` : `${MAX_VALUES} values`;
    const hint = 'Look for aliases of values that hold aliases themselves.';
    fail('limit-exceeded', `the configuration expands to more than ${excess}`, at(node.range[0]), hint);
  };

  const visitPairs = ({ items }: Mapping, depth: number): void => {
    const keys = new Set<string>();
    for (const pair of items) {
      const key = (pair.key &&= visit(pair.key, depth));
      pair.value &&= visit(pair.value, depth);
      if (!isScalar(key) || typeof key.value === 'symbol') continue;
      const name = String(key.value);
      if (keys.has(name))
        fail('invalid-option', `the key ${name} is given twice`, at(key.range[0]), 'Keep one of them.');
      keys.add(name);
    }
  };

  const visit = (node: ParsedNode, depth: number): ParsedNode => {
    if (isAlias(node)) {
      const anchored = anchors.get(node.source);
      if (!anchored) {
        const [problem, hint] =
          anchored === null
            ? ['stands inside its own anchor', 'Remove it.']
            : ['has no anchor before it', 'Text that starts with * needs quotes.'];
        fail('invalid-option', `the YAML alias *${node.source} ${problem}`, at(node.range[0]), hint);
      }
      grow(node, anchored.values, depth + anchored.height);
      return anchored.node;
    }
    const [valuesBefore, deepestBefore] = [values, deepest];
    deepest = 0;
    grow(node, 1, depth);
    if (node.anchor) anchors.set(node.anchor, null);
    if (isMap(node)) visitPairs(node, depth + 1);
    if (isSeq(node)) node.items = node.items.map((item) => visit(item, depth + 1));
    if (node.anchor) anchors.set(node.anchor, { node, values: values - valuesBefore, height: deepest - depth });
    deepest = Math.max(deepest, deepestBefore);
    return node;
  };

  visit(root, 1);
}

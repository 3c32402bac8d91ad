import { isAlias, isMap, isScalar, isSeq, type ParsedNode, type Scalar, type YAMLMap } from 'yaml';
import { decodeText } from '../../support/text.js';
import { parseYaml } from '../../support/yaml.js';
import { FILE_SYSTEM_STEPS } from './commands.js';
import { BUILTINS } from './python/builtins.js';
import { evaluate } from './python/evaluate.js';
import { call } from './python/functions.js';
import { nested, spend } from './python/limits.js';
import { pairsOf } from './python/methods-collections.js';
import { parseExpression } from './python/parse.js';
import { asFloat, Dict, list, Sequence, type Value } from './python/values.js';
import type { Session } from './session.js';
import { plainScalar, yamlBool, yamlFloat, yamlInt } from './yaml-scalars.js';

const STEPS_PER_BYTE = 4;
const CORE = 'tag:yaml.org,2002:';
const UNITS = new Map(
  Object.entries({
    '!radians': 1,
    '!degrees': Math.PI / 180,
    '!meters': 1,
    '!millimeters': 0.001,
    '!foot': 0.3048,
    '!inches': 0.0254,
  }),
);
const TYPED = new Map<string, (text: string) => Value | undefined>([
  ['!', plainScalar],
  [`${CORE}str`, (text) => text],
  [`${CORE}int`, yamlInt],
  [`${CORE}float`, yamlFloat],
  [`${CORE}bool`, (text) => yamlBool(text.toLowerCase())],
  [`${CORE}null`, () => null],
]);

type Mapping = YAMLMap<ParsedNode | null, ParsedNode | null>;

/** Builds values from a document that was parsed with every scalar left as text. */
class Builder {
  private readonly anchors = new Map<string, Value>();

  constructor(
    private readonly session: Session,
    private readonly globals: ReadonlyMap<string, Value>,
    private readonly moveTo: (offset: number) => void,
  ) {}

  build(node: ParsedNode | null): Value {
    if (node === null) return null;
    this.moveTo(node.range[0]);
    if (isAlias(node)) {
      const value = this.anchors.get(node.source);
      if (value !== undefined) return value;
      this.session.fail(`the alias *${node.source} has no anchor`, 'Complete the anchored value before its alias.');
    }
    const value = nested(() => {
      if (isScalar(node)) return this.scalar(node);
      if (node.tag !== undefined && node.tag !== CORE + (isMap(node) ? 'map' : 'seq')) this.rejectTag(node.tag);
      return isSeq(node) ? list(node.items.map((item) => this.build(item))) : this.mapping(node);
    });
    if (node.anchor) this.anchors.set(node.anchor, value);
    return value;
  }

  private scalar({ source, tag, type }: Scalar.Parsed): Value {
    if (tag === undefined) return type === 'PLAIN' ? plainScalar(source) : source;
    const unit = UNITS.get(tag);
    if (unit !== undefined) {
      const amount = evaluate(parseExpression(source), (name) => this.globals.get(name));
      return asFloat(call(BUILTINS.get('float') ?? null, [amount])) * unit;
    }
    const value = (TYPED.get(tag) ?? this.rejectTag(tag))(source);
    if (value !== undefined) return value;
    this.session.fail(`"${source}" is not a ${tag.replace(CORE, '!!')}`, 'Correct the value or the tag.');
  }

  private mapping({ items }: Mapping): Dict {
    const merged: Value[] = [];
    const own: [Value, Value][] = [];
    for (const pair of items) {
      const [key, value] = [this.build(pair.key), this.build(pair.value)];
      if (key !== '<<' || !isScalar(pair.key) || pair.key.type !== 'PLAIN') own.push([key, value]);
      else merged.push(...(value instanceof Sequence ? value.items.toReversed() : [value]));
    }
    if (!merged.every((source) => source instanceof Dict)) {
      this.session.fail('only mappings can be merged with <<', 'Give it a mapping, or a list of them.');
    }
    return new Dict([...merged.flatMap(pairsOf), ...own], true);
  }

  private rejectTag(tag: string): never {
    const hint = `Remove it, or put one of ${[...UNITS.keys()].join(', ')} on a single value.`;
    this.session.fail(`the YAML tag ${tag.replace(CORE, '!!')} cannot be used here`, hint);
  }
}

export function loadYaml(file: string, session: Session, globals: ReadonlyMap<string, Value>): Value {
  const { bytes } = session.chained(() => session.context.files.read(file, session.at));
  spend(FILE_SYSTEM_STEPS + STEPS_PER_BYTE * bytes.length);
  return session.inside('loaded at', { file }, () => {
    const { document, lineAt, error } = session.chained(() =>
      parseYaml(decodeText(bytes).text, file, { schema: 'failsafe', resolveKnownTags: false }),
    );
    if (error) {
      session.at = { file, line: error.line };
      session.fail(`malformed YAML: ${error.message}`, error.hint);
    }
    const moveTo = (offset: number): void => {
      session.at = { file, line: lineAt(offset) };
    };
    return new Builder(session, globals, moveTo).build(document.contents);
  });
}

import * as Args from '@oclif/core/args';
import * as Flags from '@oclif/core/flags';
import { RULES } from '../src/checks/rules/table.js';
import { checkAll, type CheckedAsset } from '../src/pipeline/check-all.js';
import { CONFIG_FIELDS, type Config } from '../src/schemas/options.js';
import { validate } from '../src/schemas/validate.js';
import { Diagnostics, fail, RULE_CODES } from '../src/support/diagnostics.js';
import { formatAnnotations } from './shared/annotations.js';
import { parseArguments, type Command, type Outcome } from './shared/command.js';
import { configFlags, gatherConfig } from './shared/config.js';
import { numberFlag, parsePairs, readFlags, readOptionsFrom, repeatable, reportFlags } from './shared/flags.js';
import { formatSarif } from './shared/sarif.js';
import { plural, printable, printableJson, shortPath } from './shared/terminal.js';

const args = {
  assets: Args.string({ multiple: true, ignoreStdin: true, description: 'Assets in any formats.' }),
};

const rules = { helpGroup: 'rule' };

const flags = {
  ...readFlags,
  rule: Flags.string({
    ...rules,
    ...repeatable,
    helpValue: 'CODE=SEVERITY',
    summary: 'Make a rule error, warning, info or off.',
  }),
  'time-step': numberFlag({ ...rules, summary: "In seconds, for judging gains. Default: the asset's own, or 0.002." }),
  'list-rules': Flags.boolean({ ...rules, summary: 'List the rules, and check nothing.' }),
  'resolve-fragments': Flags.boolean({ summary: 'For a file that is no whole robot, check those that include it.' }),
  format: Flags.option({ options: ['text', 'json', 'sarif', 'github'] as const })({
    summary: 'What goes to stdout. Default text.',
  }),
  strict: Flags.boolean({ allowNo: true, summary: 'Fail if there is a warning.' }),
  ...configFlags,
  ...reportFlags,
};

const jsonOnFailure = { passed: false, assets: [] };

function listRules(config: Config, diagnostics: Diagnostics): Omit<Outcome, 'diagnostics'> {
  validate({ type: 'object', fields: CONFIG_FIELDS }, config, diagnostics);
  diagnostics.throwIfErrors();
  const listed = RULE_CODES.map((code) => {
    const { severity, summary, reason, remedy } = RULES[code];
    return { code, severity: config.rules?.[code] ?? severity, summary, reason, remedy };
  });
  const lines = listed.map(
    ({ code, severity, summary, reason, remedy }) => `${code} (${severity})\n  ${summary} ${reason}\n  ${remedy}`,
  );
  return { json: { rules: listed }, text: lines.join('\n') };
}

function verdictOf({ input, checked, passed, diagnostics }: CheckedAsset): string {
  const counts = ['error', 'warning', 'info'].flatMap((level) => {
    const count = diagnostics.filter(({ severity }) => severity === level).length;
    return count > 0 ? plural(count, level) : [];
  });
  const verdict = checked ? (passed ? 'passed' : 'failed') : 'could not be checked';
  return `${printable(shortPath(input))}: ${verdict}${counts.length > 0 ? ` (${counts.join(', ')})` : ''}`;
}

function summarize(assets: readonly CheckedAsset[], diagnostics: Diagnostics): Omit<Outcome, 'diagnostics'> {
  for (const diagnostic of assets.flatMap((asset) => asset.diagnostics)) diagnostics.add(diagnostic);
  const passed = assets.every((asset) => asset.passed);
  return { json: { passed, assets }, text: assets.map(verdictOf).join('\n') || 'No robots to check', failed: !passed };
}

export const command: Command = {
  summary: 'Find what makes a simulation explode or mislead.',
  examples: [
    'simkiln check arm.urdf hand.xml',
    'simkiln check arm.urdf -c arm.yaml --time-step 0.005 --rule missing-collider=off --strict',
    'simkiln check robots/*.urdf --format sarif > simkiln.sarif',
  ],
  args,
  flags,
  jsonOnFailure,
  async run(argv, onProgress) {
    const {
      args: { assets = [] },
      flags: given,
    } = await parseArguments(argv, { args, flags });
    const format = given.format ?? (given.json ? 'json' : 'text');
    const diagnostics = new Diagnostics();
    const outcome = await diagnostics.attemptAsync(async () => {
      if (given.json && format !== 'json')
        fail('usage', `--json contradicts --format ${format}`, undefined, 'Give one of them.');
      const config = await gatherConfig(given, diagnostics, {
        ...readOptionsFrom(given),
        rules: parsePairs('rule', given.rule),
        timeStep: given['time-step'],
        strict: given.strict,
      });
      if (given['list-rules']) return listRules(config, diagnostics);
      if (assets.length === 0)
        fail('usage', 'there is no asset to check', undefined, 'Name one or more files. See --help.');
      return summarize(await checkAll(assets, { ...config, onProgress }, given['resolve-fragments']), diagnostics);
    });

    const { json, text, failed } = outcome ?? { json: jsonOnFailure, text: '' };
    const printers = {
      text: () => text,
      json: () => printableJson({ ...json, diagnostics: diagnostics.list }),
      // An empty log would close every alert.
      sarif: () => (outcome ? formatSarif(diagnostics.list) : ''),
      github: () => formatAnnotations(diagnostics.list),
    };
    return { json, text: printers[format](), diagnostics: diagnostics.list, failed };
  },
};

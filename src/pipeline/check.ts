import type { Asset } from '../model/asset.js';
import { CONFIG_FIELDS, type Config } from '../schemas/options.js';
import { Diagnostics, RULE_CODES, type Diagnostic, type DiagnosticCode } from '../support/diagnostics.js';
import { runJob, type RunOptions } from './job.js';
import { resolveInput } from './output-path.js';

export interface CheckOptions extends Config, RunOptions {}

export interface CheckResult {
  /** False if there is an error or, under `strict`, a warning. */
  passed: boolean;
  /** The findings of the rules, which have a `part`, and the other warnings of reading the asset. */
  diagnostics: Diagnostic[];
}

/** What conversion says on the way of things that the rules cover. */
const COVERED: readonly DiagnosticCode[] = [...RULE_CODES, 'mesh-open'];

/**
 * Finds what makes a simulation explode or mislead, in the asset as `convert` would make it with the same options.
 * It throws only if the asset cannot be read.
 *
 * @example
 * const { passed, diagnostics } = await check('arm.urdf', { rules: { 'missing-collider': 'off' } });
 */
export function check(input: string, options: CheckOptions = {}): Promise<CheckResult> {
  return runJob<Config, CheckResult>(CONFIG_FIELDS, options, async (job, given) => {
    // A repair would hide the very faults that are looked for.
    const config = { ...given, repair: false };
    const { diagnostics } = job;
    const [{ loadAsset, changeAsset, loadLateSteps }, { addFindings }] = await Promise.all([
      import('./steps.js'),
      import('./findings.js'),
    ]);
    const path = resolveInput(input);
    diagnostics.defersFaults = true;
    const source = await diagnostics.attemptAsync(() => loadAsset(job, path, config));
    const late = source && (await loadLateSteps(source, config));
    const asset = source && diagnostics.attempt(() => changeAsset(source, config, diagnostics, late));
    const unmerged = (from: Asset): Asset | undefined => {
      const aside = new Diagnostics();
      return config.mergeFixedJoints
        ? aside.attempt(() => changeAsset(from, { ...config, mergeFixedJoints: false }, aside, late))
        : undefined;
    };

    diagnostics.withdraw(
      ({ severity, code }) => severity === 'info' || (severity === 'warning' && COVERED.includes(code)),
    );
    const earlier = source && asset && { unmerged: unmerged(source) ?? asset, willBake: config.bakeColliders === true };
    addFindings(diagnostics, asset, config, earlier);
    if (!asset) diagnostics.throwIfErrors();
    const failing = config.strict ? ['error', 'warning'] : ['error'];
    return {
      passed: !diagnostics.list.some(({ severity }) => failing.includes(severity)),
      diagnostics: diagnostics.list.map((diagnostic) => ({ ...diagnostic, file: diagnostic.file ?? path })),
    };
  });
}

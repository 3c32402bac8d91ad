// Runs the scenarios on an asset, and traces what went wrong to a fault of the source where the rules find one.
import type { Asset } from '../model/asset.js';
import type { Config } from '../schemas/options.js';
import type { ScenarioOptions } from '../schemas/run-options.js';
import { openStage, withUsualStart } from '../sim/open.js';
import type { ScenarioReport } from '../sim/scenarios/report.js';
import { runScenarios } from '../sim/scenarios/run.js';
import type { Observer } from '../sim/scenarios/trial.js';
import type { Stage } from '../sim/stage.js';
import { Diagnostics, RULE_CODES, type Diagnostic, type RuleCode } from '../support/diagnostics.js';
import { addFindings } from './findings.js';
import type { Job } from './job.js';

/** The likeliest first. */
const CAUSES: readonly RuleCode[] = ['implausible-inertia', 'unstable-gains', 'unstable-soft-body'];
const SYMPTOMS = ['diverged', 'chatter'];

function findingsOf(codes: readonly RuleCode[], asset: Asset, config: Config): Diagnostic[] {
  const found = new Diagnostics();
  const others = RULE_CODES.filter((code) => !codes.includes(code)).map((code) => [code, 'off'] as const);
  addFindings(found, asset, { ...config, rules: { ...config.rules, ...Object.fromEntries(others) } });
  return found.list;
}

/** A light link makes its own joint shake, and unstable gains any joint of their robot. */
function causeOf({ part }: Diagnostic, findings: readonly Diagnostic[], { robots }: Stage): Diagnostic | undefined {
  if (part?.kind === 'soft body') return findings.find((finding) => finding.part?.name === part.name);
  const joints = (
    robots.find((robot) =>
      (part?.kind === 'joint' ? robot.freedoms.map(({ plan }) => plan) : robot.bodies).some(
        ({ name }) => name === part?.name,
      ),
    )?.freedoms ?? []
  ).map(({ plan }) => plan);
  const about = (code: RuleCode, name?: string): Diagnostic | undefined =>
    findings.find((finding) => finding.code === code && finding.part?.name === name);
  const unstable = [part?.name, ...joints.map(({ name }) => name)]
    .map((name) => about('unstable-gains', name))
    .find(Boolean);
  const culprit = unstable?.part ?? part;
  const link = culprit?.kind === 'joint' ? joints.find(({ name }) => name === culprit.name)?.child : culprit?.name;
  return about('implausible-inertia', link) ?? unstable;
}

function explained(report: ScenarioReport, findings: () => Diagnostic[], stage: Stage): ScenarioReport {
  const diagnostics = report.diagnostics.map((symptom) => {
    const cause = SYMPTOMS.includes(symptom.code) ? causeOf(symptom, findings(), stage) : undefined;
    if (!cause) return symptom;
    const { file, line, hint, part } = cause;
    const otherPart = part?.name === symptom.part?.name ? {} : { otherPart: symptom.part };
    return {
      ...symptom,
      file,
      line,
      hint,
      part,
      ...otherPart,
      message: `${symptom.message}, because ${cause.message}`,
    };
  });
  return { ...report, diagnostics };
}

/** The findings go to the job too. `watch` may follow the steps, and is called before the first. */
export async function runTrials(
  job: Job,
  asset: Asset,
  input: string,
  config: Config,
  options: ScenarioOptions,
  watch?: (stage: Stage) => Observer['onStep'],
): Promise<ScenarioReport[]> {
  const { diagnostics } = job;
  const start = withUsualStart(asset, options);
  const stage = await openStage(asset, { ...start, timeStep: config.timeStep }, diagnostics);
  try {
    // MuJoCo is given a mended inertia, so what passes would not be the asset.
    diagnostics.withdraw(({ code }) => code === 'impossible-inertia');
    for (const finding of findingsOf(['impossible-inertia'], asset, config)) diagnostics.add(finding);

    const pause = (): Promise<void> => job.checkpoint({ step: 'simulate', file: input });
    const reports = await runScenarios(stage, start, { pause, onStep: watch?.(stage) }, diagnostics);
    let findings: Diagnostic[] | undefined;
    const all = reports.map((report) =>
      explained(report, () => (findings ??= findingsOf(CAUSES, asset, config)), stage),
    );
    for (const diagnostic of all.flatMap((report) => report.diagnostics)) diagnostics.add(diagnostic);
    return all;
  } finally {
    stage.worlds.dispose();
  }
}

/** Those under the configuration's key `simulate`. */
export const scenarioOptionsOf = ({ simulate }: Config): ScenarioOptions =>
  typeof simulate === 'object' ? simulate : {};

/** Fails a conversion whose asset fails a scenario. */
export async function gateAsset(job: Job, asset: Asset, input: string, config: Config): Promise<void> {
  const before = new Set(job.diagnostics.list);
  await runTrials(job, asset, input, config, scenarioOptionsOf(config));
  // What MuJoCo cannot hold is no loss to this output.
  job.diagnostics.withdraw((said) => !before.has(said) && said.severity !== 'error' && !said.part);
  job.diagnostics.throwIfErrors();
}

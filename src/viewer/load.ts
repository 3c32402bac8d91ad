// Reads what is to be viewed. A fault is something to show, so nothing here throws for one.
import { basename, dirname, isAbsolute, relative } from 'node:path';
import { describeDifference } from '../checks/diff/describe.js';
import { diffAssets } from '../checks/diff/diff-assets.js';
import type { Difference } from '../checks/diff/report.js';
import type { Asset } from '../model/asset.js';
import { addFindings } from '../pipeline/findings.js';
import { runJob, type Job } from '../pipeline/job.js';
import { resolveInput } from '../pipeline/output-path.js';
import { prepareAsset } from '../pipeline/prepare.js';
import { provenanceOf } from '../pipeline/produce.js';
import type { Provenance } from '../pipeline/provenance.js';
import { CONFIG_FIELDS, type Config } from '../schemas/options.js';
import { PHYSICS_FIELDS, type PhysicsOptions } from '../schemas/run-options.js';
import { planStage, withUsualStart } from '../sim/open.js';
import { Diagnostics, diagnosticsOf, RULE_CODES, type Diagnostic } from '../support/diagnostics.js';
import { splitCompoundJoints } from '../transforms/split-compound-joints.js';
import type { Exhibit, Remark } from './exhibit.js';
import { figureOf } from './figure.js';
import { toBytes } from './wire.js';

export type ViewSettings = Config & PhysicsOptions;

export interface Loaded {
  exhibit: Exhibit;
  bytes: Uint8Array;
  /** With whole paths. */
  diagnostics: Diagnostic[];
  /** What a change to which makes it stale. */
  sources: Omit<Provenance, 'diagnostics'>[];
}

const FIELDS = { ...CONFIG_FIELDS, ...PHYSICS_FIELDS };
const RULES: readonly string[] = RULE_CODES;
const SEVERITIES = ['error', 'warning', 'info'];

function remarkOf(difference: Difference): Remark {
  const [, kind, name] = /^(joint|link|shape|soft body|particle set)?.*?"(.*)"/.exec(difference.element) ?? [];
  const part = name ? ({ kind: kind || 'link', name } as Remark['part']) : undefined;
  return {
    severity: 'warning',
    code: difference.aspect,
    message: describeDifference(difference),
    file: null,
    line: null,
    hint: null,
    part,
  };
}

/** With the findings of `check`. Its compound joints are split, so that each axis gets a slider. */
async function read(job: Job, input: string, settings: ViewSettings): Promise<[whole: Asset, split: Asset]> {
  job.diagnostics.defersFaults = true;
  // A file that is missing has no record.
  job.files.isFile(input);
  const asset = await prepareAsset(job, input, settings);
  job.diagnostics.withdraw(({ severity, code }) => severity === 'warning' && RULES.includes(code));
  addFindings(job.diagnostics, asset, settings);
  return [asset, splitCompoundJoints(asset, new Diagnostics())];
}

/** `settingsOf` may read a configuration file, and fail. */
export async function loadExhibit(paths: readonly string[], settingsOf: () => Promise<ViewSettings>): Promise<Loaded> {
  const inputs = paths.map(resolveInput);
  const exhibit: Exhibit = { figures: [], findings: [], differences: [] };
  const [jobs, assets, notes] = [new Array<Job>(), new Array<Asset>(), new Diagnostics()];
  try {
    const given = await settingsOf();
    for (const input of inputs) {
      await runJob(FIELDS, given, async (job, settings) => {
        jobs.push(job);
        const [whole, asset] = await read(job, input, settings);
        assets.push(whole);
        exhibit.figures.push(figureOf(asset, basename(input), assets.length === 1 ? settings : {}));
        notes.inherit(job.diagnostics);
        if (assets.length > 1) return;
        const start = withUsualStart(asset, { ...settings, jointPositions: undefined });
        exhibit.physics = await notes.attemptAsync(() => planStage(asset, start, new Diagnostics()));
      });
    }
    if (assets.length > 1) exhibit.differences = diffAssets(assets[0], assets[1], {}).map(remarkOf);
  } catch (error) {
    exhibit.figures = [];
    for (const diagnostic of diagnosticsOf(error)) notes.add(diagnostic);
  }
  exhibit.findings = notes.list.toSorted((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity));
  // The page may be passed on, so it names no folder of this machine.
  const home = dirname(inputs[0]);
  const shorten = (key: string, text: string): string => {
    if (key === 'file') return isAbsolute(text) ? relative(home, text) : text;
    return key === 'message' || key === 'hint' ? text.replaceAll(`${home}/`, '') : text;
  };
  return { exhibit, bytes: toBytes(exhibit, shorten), diagnostics: notes.list, sources: jobs.map(provenanceOf) };
}

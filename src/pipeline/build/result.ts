import type { Diagnostic } from '../../support/diagnostics.js';
import type { Progress } from '../job.js';
import type { Reason } from './reasons.js';

export interface BuildOutput {
  /** Absolute, as all paths here are. */
  input: string;
  output: string;
  /** `stale` occurs only with `check`, and `built` only without. */
  status: 'built' | 'cached' | 'stale' | 'failed';
  /** Whether a cached output came from the shared cache. */
  restored: boolean;
  /** The main file first. Empty unless the output is built or cached. */
  files: string[];
  /** Why it was not up to date. */
  reasons: Reason[];
  /** The time that a worker spent on it. */
  seconds: number;
  diagnostics: Diagnostic[];
}

export interface BuildResult {
  /** How many outputs have each status. */
  built: number;
  cached: number;
  stale: number;
  failed: number;
  /** In the manifest's order. */
  outputs: BuildOutput[];
  /** Files in an input folder that were taken as parts of assets, and so were not converted on their own. */
  parts: string[];
  /** About the build as a whole. Each output has its own. */
  diagnostics: Diagnostic[];
}

export interface BuildProgress {
  /** How many outputs are done, and how many there are. */
  done: number;
  total: number;
  /** The output that has just been settled. */
  finished?: BuildOutput;
  /** What a worker has just turned to. */
  current?: Progress;
  /** Work is queued, and no worker is connected. */
  waiting?: boolean;
}

export function summarize(outputs: BuildOutput[], parts: string[], diagnostics: Diagnostic[]): BuildResult {
  const counts = { built: 0, cached: 0, stale: 0, failed: 0 };
  for (const { status } of outputs) counts[status]++;
  return { ...counts, outputs, parts, diagnostics };
}

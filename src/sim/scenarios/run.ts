import { SCENARIOS, type ScenarioOptions } from '../../schemas/run-options.js';
import { groupBy } from '../../support/collections.js';
import type { Diagnostics } from '../../support/diagnostics.js';
import type { Stage } from '../stage.js';
import { drop, hold } from './falling.js';
import { Parts } from './parts.js';
import { brief, type ScenarioReport, type Tolerances } from './report.js';
import { Servos } from './servos.js';
import { sweep } from './sweep.js';
import { asDiagnostic, pairOf, Trial, type Observer } from './trial.js';

/** Of the distance tolerance: how deep two links of one robot may be in each other at the start. */
const SELF_OVERLAP = 0.1;

/** Colliders that start inside each other are thrown apart, or jam. */
function reportOverlaps(stage: Stage, { distance }: Tolerances, diagnostics: Diagnostics): void {
  const parts = new Parts(stage);
  const contacts = stage.worlds.solved(0, (engine) => engine.contacts());
  for (const own of groupBy(contacts, pairOf).values()) {
    const depth = Math.max(...own.map((contact) => contact.depth));
    const [one, other] = own[0].bodies.map((body) => parts.of(body)).sort((a, b) => +!a.at - +!b.at);
    const isSelf = one.robot !== undefined && one.robot === other.robot;
    if (depth <= (isSelf ? SELF_OVERLAP : 1) * distance) continue;
    const message = `${one.label} starts ${brief(1000 * depth)} mm deep in ${other.label}`;
    const hint = isSelf ? 'Shrink their colliders, or keep the two from colliding.' : 'Start them apart.';
    const code = isSelf ? 'self-contact' : 'penetration';
    diagnostics.add(
      asDiagnostic({ severity: 'error', code, message, hint, at: one.at, part: one.part, otherPart: other.part }),
    );
  }
}

/** What is wrong before the first step goes to `diagnostics`. */
export async function runScenarios(
  stage: Stage,
  options: ScenarioOptions,
  observer: Observer,
  diagnostics: Diagnostics,
): Promise<ScenarioReport[]> {
  const { scenarios = SCENARIOS, duration = 2, dropHeight = 0.1 } = options;
  const tolerances = { angle: options.angleTolerance ?? 0.1, distance: options.distanceTolerance ?? 0.01 };
  if (stage.worlds.engine.model.nv === 0) {
    const hint = 'To make a mesh a body, give --mass or --density.';
    diagnostics.warn('option-unused', 'nothing in the asset can move', undefined, hint);
  }
  reportOverlaps(stage, tolerances, diagnostics);
  const servos = new Servos(stage, tolerances, diagnostics);
  const reports: ScenarioReport[] = [];
  for (const name of new Set([scenarios].flat())) {
    const trial = new Trial(name, stage, tolerances, observer);
    trial.reset();
    if (name === 'hold') await hold(trial, servos, duration);
    else if (name === 'drop') await drop(trial, servos, duration, dropHeight);
    else await sweep(trial, servos);
    reports.push(trial.finish());
  }
  return reports;
}

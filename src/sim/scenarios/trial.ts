import type { ScenarioName } from '../../schemas/run-options.js';
import { lookUp, withoutUndefined } from '../../support/collections.js';
import { createDiagnostic, SimkilnError } from '../../support/diagnostics.js';
import type { Diagnostic, DiagnosticCode, Part, Severity, SourceLocation } from '../../support/diagnostics.js';
import type { Contact } from '../engine.js';
import type { Freedom } from '../rig.js';
import type { Stage } from '../stage.js';
import { JointWatch, LASTING } from './joint-watch.js';
import { Parts } from './parts.js';
import { brief, inUnits, isSlide, jointPart, type ScenarioReport, type Tolerances } from './report.js';

/** In rad/s or m/s. Nothing in a scenario is sent nearly so fast. */
const RUNAWAY = 1000;
/** In seconds: how often contacts are looked at. */
const TICK = 0.01;
/** In milliseconds of real time. */
const PAUSE_EVERY = 200;

export interface Finding {
  severity: Severity;
  code: DiagnosticCode;
  message: string;
  hint?: string;
  at?: SourceLocation;
  part: Part;
  otherPart?: Part;
}

export interface Observer {
  /** Is called before each step. */
  onStep?: (scenario: ScenarioName) => void;
  /** Lets other work run, and may throw to stop. */
  pause: () => Promise<void>;
}

export const asDiagnostic = ({ severity, code, message, at, hint, part, otherPart }: Finding): Diagnostic =>
  withoutUndefined({ ...createDiagnostic(severity, code, message, at, hint), part, otherPart });

export const pairOf = ({ bodies: [first, second] }: Contact): string =>
  first < second ? `${first} ${second}` : `${second} ${first}`;

/** One scenario under way: it steps, and watches for what is wrong in any scenario. */
export class Trial {
  readonly parts: Parts;
  /** As of the last tick. */
  contacts: Contact[] = [];
  hasDiverged = false;
  private readonly watches: Map<Freedom, JointWatch>;
  private readonly findings = new Map<string, Finding>();
  /** For each pair that is too deep in contact, since when. */
  private deepSince = new Map<string, number>();
  private penetration = 0;
  private seconds = 0;
  private pausedAt = performance.now();

  constructor(
    readonly name: ScenarioName,
    readonly stage: Stage,
    readonly tolerances: Tolerances,
    private readonly observer: Observer,
  ) {
    this.parts = new Parts(stage);
    const freedoms = stage.robots.flatMap((robot) => robot.freedoms);
    this.watches = new Map(freedoms.map((freedom) => [freedom, new JointWatch(stage.worlds, freedom, tolerances)]));
  }

  /** Of several with one code and the same parts, the first is kept. */
  report(finding: Finding): void {
    const key = [finding.code, finding.part.name, finding.otherPart?.name].join('\0');
    if (!this.findings.has(key)) this.findings.set(key, { ...finding, message: `${this.name}: ${finding.message}` });
  }

  noteError(freedom: Freedom, error: number): void {
    const { report } = lookUp(this.watches, freedom);
    report.error = Math.max(report.error ?? 0, error);
  }

  /** Steps for so long, or until `control` returns true, or something blows up. */
  async run(seconds: number, control?: (elapsed: number) => boolean): Promise<void> {
    const { timeStep } = this.stage;
    const stepsPerTick = Math.max(Math.round(TICK / timeStep), 1);
    for (let step = 0; step < seconds / timeStep && !this.hasDiverged; step++) {
      if (step > 0 && step % stepsPerTick === 0) this.watchContacts();
      if (control?.(step * timeStep)) return;
      this.step();
      if (performance.now() - this.pausedAt < PAUSE_EVERY) continue;
      await this.observer.pause();
      this.pausedAt = performance.now();
    }
  }

  /** For a fresh start within the scenario. */
  reset(): void {
    this.stage.worlds.reset(0);
    this.contacts = [];
    this.deepSince.clear();
  }

  private step(): void {
    const { worlds, timeStep } = this.stage;
    this.observer.onStep?.(this.name);
    try {
      worlds.step(0);
    } catch (error) {
      if (!(error instanceof SimkilnError)) throw error;
      const [{ code, message, hint }] = error.diagnostics;
      this.hasDiverged = true;
      return this.report({ severity: 'error', code, message, hint: hint ?? undefined, part: this.parts.of(0).part });
    }
    this.seconds += timeStep;
    const [qpos, qvel] = [worlds.state(0, 'qpos'), worlds.state(0, 'qvel')] as Float64Array[];
    for (let dof = 0; dof < qvel.length; dof++) if (!(Math.abs(qvel[dof]) < RUNAWAY)) return this.reportRunaway(qvel);
    for (const watch of this.watches.values()) watch.observe(qpos, qvel);
  }

  private reportRunaway(qvel: Float64Array): void {
    const speedOf = (dof: number): number => (Number.isNaN(qvel[dof]) ? Infinity : Math.abs(qvel[dof]));
    const dof = [...qvel.keys()].reduce((fastest, each) => (speedOf(each) > speedOf(fastest) ? each : fastest));
    const freedom = [...this.watches.keys()].find((each) => each.dof === dof);
    const body = this.parts.of(this.stage.worlds.engine.m('dof_bodyid')[dof]);
    const subject = freedom ? `joint "${freedom.name}", which moves ${body.label}` : body.label;
    this.hasDiverged = true;
    this.report({
      severity: 'error',
      code: 'diverged',
      message: `the simulation blew up after ${brief(this.seconds)} s, first at ${subject}`,
      hint: 'Check the inertias, gains and colliders there, or shorten --time-step.',
      at: freedom?.plan.source ?? body.at,
      part: freedom ? jointPart(freedom) : body.part,
    });
  }

  private watchContacts(): void {
    this.contacts = this.stage.worlds.engine.contacts();
    const deepSince = new Map<string, number>();
    for (const contact of this.contacts) {
      this.penetration = Math.max(this.penetration, contact.depth);
      if (contact.depth <= this.tolerances.distance) continue;
      const since = this.deepSince.get(pairOf(contact)) ?? this.seconds;
      deepSince.set(pairOf(contact), since);
      if (this.seconds - since < LASTING) continue;
      const [one, other] = contact.bodies.map((body) => this.parts.of(body)).sort((a, b) => +!a.at - +!b.at);
      this.report({
        severity: 'error',
        code: 'penetration',
        message: `${one.label} stays ${brief(1000 * contact.depth)} mm deep in ${other.label}`,
        hint: 'A light link that bears a heavy one sinks in. Check the masses, or stiffen the contact.',
        at: one.at,
        part: one.part,
        otherPart: other.part,
      });
    }
    this.deepSince = deepSince;
  }

  finish(): ScenarioReport {
    const watches = [...this.watches.values()];
    for (const { freedom, overrun } of watches.filter((watch) => watch.overrun > 0)) {
      this.report({
        severity: 'error',
        code: 'limit-violated',
        message: `joint "${freedom.name}" stays ${inUnits(freedom, overrun)} beyond its limit`,
        hint: "MuJoCo's limits give way by the inertia that a joint moves. Add armature, or check what pulls on it.",
        at: freedom.plan.source,
        part: jointPart(freedom),
      });
    }
    // One joint that shakes makes its neighbours shake.
    for (const { freedoms } of this.stage.robots) {
      const own = freedoms.map((freedom) => lookUp(this.watches, freedom)).filter(({ shaking }) => shaking > 0);
      for (const { freedom, shaking } of own.sort((a, b) => b.shaking - a.shaking).slice(0, 1)) {
        const others = own.length > 1 ? `, and ${own.length - 1} more with it` : '';
        this.report({
          severity: 'error',
          code: 'chatter',
          message: `joint "${freedom.name}" shakes from step to step at ${brief(shaking)} ${isSlide(freedom) ? 'm' : 'rad'}/s${others}`,
          hint: 'Lower its gains, add armature, or shorten --time-step.',
          at: freedom.plan.source,
          part: jointPart(freedom),
        });
      }
    }
    const diagnostics = [...this.findings.values()].map(asDiagnostic);
    return {
      name: this.name,
      passed: diagnostics.every(({ severity }) => severity !== 'error'),
      seconds: Number(this.seconds.toPrecision(9)),
      penetration: this.penetration,
      joints: watches.map(({ report }) => report).filter(({ range }) => range[0] <= range[1]),
      diagnostics,
    };
  }
}

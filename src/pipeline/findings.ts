import type { Finding } from '../checks/rules/finding.js';
import { layOut, type Subject } from '../checks/rules/subject.js';
import { RULES } from '../checks/rules/table.js';
import type { Asset } from '../model/asset.js';
import { isAxisJoint, type Dof } from '../model/joint.js';
import type { Config } from '../schemas/options.js';
import { groupBy, withoutUndefined } from '../support/collections.js';
import {
  createDiagnostic,
  RULE_CODES,
  type Diagnostic,
  type Diagnostics,
  type Fault,
  type Part,
  type RuleCode,
} from '../support/diagnostics.js';

// MuJoCo's, which a robot without a step of its own gets as MJCF.
const DEFAULT_TIME_STEP = 0.002;

/** What `check` knows beyond the converted asset. */
interface Earlier {
  unmerged: Asset;
  willBake: boolean;
}

const keyOf = ({ kind, name }: Part): string => `${kind} ${name}`;

function engineOf({ scene, bodies, isProp }: Asset): Subject['engine'] {
  if (scene?.mujoco) return 'mujoco';
  return !isProp && bodies.some(({ source }) => /\.usd[acz]?($|[?#[])/i.test(source?.file ?? '')) ? 'physx' : undefined;
}

function subjectOf(diagnostics: Diagnostics, asset: Asset, config: Config, { unmerged, willBake }: Earlier): Subject {
  const [converted, engine] = [layOut(asset), engineOf(asset)];
  return {
    converted,
    unmerged: unmerged === asset ? converted : layOut(unmerged),
    engine,
    timeStep: config.timeStep ?? asset.scene?.timeStep ?? DEFAULT_TIME_STEP,
    isTimeStepGiven: config.timeStep !== undefined,
    leavesSelfCollisionOpen: !engine && config.selfCollision === undefined,
    isUnitConfirmed: config.unit === 'm',
    willBake,
    lacksMeshes: diagnostics.list.some(({ code }) => code === 'mesh-missing'),
  };
}

/** Whether an option has removed the part, or has given it the value that it lacked. */
function isRemedied({ rule, kind, name }: Fault, { bodies, frames, joints }: Asset, config: Config): boolean {
  const joint = kind === 'joint' ? joints.find((each) => each.name === name) : undefined;
  const { effortLimit, velocityLimit }: Dof = joint && isAxisJoint(joint) ? joint : {};
  if ((rule === 'zero-effort' && effortLimit) || (rule === 'zero-velocity' && velocityLimit)) return true;
  if (!config.ignoreNames?.length && !config.ignoreClasses?.length) return false;
  return kind === 'joint' ? !joint : kind === 'link' && ![...bodies, ...frames].some((link) => link.name === name);
}

function asFinding([{ message, file, line, hint }, { kind, name }]: [Diagnostic, Fault]): Finding {
  const at = file === null ? undefined : { file, line: line ?? undefined };
  return { part: { kind, name }, at, message, hint: hint ?? undefined };
}

/** Of several things said about one inertia, the first is the cause. */
function readersFindings(code: RuleCode, faults: readonly [Diagnostic, Fault][]): Finding[] {
  const own = faults.filter(([, { rule }]) => rule === code);
  const firsts = [...groupBy(own, ([, fault]) => keyOf(fault)).values()].map(([first]) => first);
  return (code === 'impossible-inertia' ? firsts : own).map(asFinding);
}

/**
 * Adds the findings of every rule that is on, each in place of what reading has said of the same fault.
 * Without an asset, there are only the faults that reading found before it gave up.
 */
export function addFindings(
  diagnostics: Diagnostics,
  asset: Asset | undefined,
  config: Config,
  earlier?: Earlier,
): void {
  const subject = asset && subjectOf(diagnostics, asset, config, earlier ?? { unmerged: asset, willBake: false });
  const faults = [...diagnostics.faults].filter(
    ([{ severity }, fault]) => !subject || severity === 'error' || !isRemedied(fault, subject.unmerged.asset, config),
  );
  const reported = new Set(faults.map(([, fault]) => `${fault.rule} ${keyOf(fault)}`));
  // USD locks a joint whose limits are reversed.
  const isReported = (code: RuleCode, part: Part | undefined): boolean =>
    part !== undefined &&
    [code, code === 'zero-range' && 'reversed-limits'].some((rule) => reported.has(`${rule} ${keyOf(part)}`));

  for (const code of RULE_CODES) {
    const [rule, level] = [RULES[code], config.rules?.[code]];
    if (level === 'off') continue;
    const found = (subject ? rule.find(subject) : []).filter(
      ({ part, otherPart }) => !isReported(code, part) && !(otherPart?.kind === 'mesh' && isReported(code, otherPart)),
    );
    const findings = [...readersFindings(code, faults), ...found];
    const messages = new Set(findings.map(({ message }) => message));
    const places = new Set(findings.map(({ at }) => [code, at?.file, at?.line].join()));
    diagnostics.withdraw((said) => messages.has(said.message) || places.has([said.code, said.file, said.line].join()));
    for (const { part, otherPart, at, message, hint, milder } of findings) {
      const diagnostic = createDiagnostic(level ?? milder ?? rule.severity, code, message, at, hint ?? rule.remedy);
      diagnostics.add(withoutUndefined({ ...diagnostic, part, otherPart }));
    }
  }
}

import { isAxisJoint, type AxisJoint } from '../../../model/joint.js';
import type { Equality } from '../../../model/mechanism.js';
import { byName, withoutUndefined } from '../../../support/collections.js';
import { isIdentity, reportRedundant } from '../../../transforms/repair/mimics.js';
import { jointFault } from '../../../support/diagnostics.js';
import { SOLVER_SETTINGS } from '../mujoco/settings.js';
import { axisUnits } from './dof.js';
import { readSchemaSettings } from './mujoco/settings.js';
import type { Prim } from './prim.js';
import { ifAny, type Reading } from './reading.js';

/** follower = a polynomial in the leader, from the constant term up. */
interface Coupling {
  leader: AxisJoint | undefined;
  coefficients: number[];
  disabled?: boolean;
}

class Couplings {
  private readonly named: Map<string, AxisJoint>;

  constructor(private readonly reading: Reading) {
    this.named = byName(reading.asset.joints.filter(isAxisJoint));
  }

  read(prim: Prim, follower: AxisJoint): void {
    const [newton, physx] = [this.ofNewton(prim, follower), this.ofPhysx(prim, follower)];
    const coupling = this.asWritten(prim) ?? newton ?? physx;
    if (!coupling) return;
    const { leader, coefficients, disabled } = coupling;
    const [offset, multiplier, ...higher] = coefficients;
    const isIdle = leader === follower && isIdentity({ multiplier, offset }) && !higher.some(Boolean);
    if (isIdle && this.reading.context.options.repair) {
      return reportRedundant(this.reading.subjectOf(prim), { leader: follower.name, multiplier, offset });
    }
    const { diagnostics } = this.reading;
    const fault = jointFault('broken-mimic', follower.name);
    if (!leader || leader === follower) {
      const message = `<${prim.path}> mimics something that is no other revolute or prismatic joint, so it moves freely`;
      const hint = `Name another joint${isIdle ? ', or convert with --repair' : ''}.`;
      return diagnostics.warn('mimic-dropped', message, prim.source, hint, fault);
    }
    const name = prim.mark('mimic:name', 'string');
    const mujoco = ifAny({
      solref: prim.mark('mimic:solref', 'object'),
      solimp: prim.mark('mimic:solimp', 'object'),
      ...readSchemaSettings(prim, SOLVER_SETTINGS),
    });
    if (!disabled && !higher.some(Boolean)) {
      if (!this.leadsTo(leader, follower)) {
        follower.mimic = withoutUndefined({ leader: leader.name, multiplier, offset, name, mujoco });
        return;
      }
      const message = `joint "${follower.name}" mimics "${leader.name}", which follows it in turn`;
      diagnostics.noteFault(fault, message, prim.source);
    }
    const ends = { type: 'joint', first: follower.name, second: leader.name } as const;
    const element = { name: name ?? `${follower.name}_equality`, source: prim.source, mujoco };
    const padded = [0, 1, 2, 3, 4].map((power) => coefficients.at(power) ?? 0);
    this.reading.asset.equalities.push(
      withoutUndefined<Equality>({ ...element, ...ends, coefficients: padded, disabled: disabled || undefined }),
    );
  }

  private leadsTo(from: AxisJoint | undefined, follower: AxisJoint): boolean {
    let at = from;
    while (at?.mimic) at = this.named.get(at.mimic.leader);
    return at === follower;
  }

  private jointAt(path: string | undefined): AxisJoint | undefined {
    const target = this.reading.targetAt(path);
    return target?.type === 'joint' ? this.named.get(target.name) : undefined;
  }

  private unitOf({ type }: AxisJoint): number {
    return axisUnits(type === 'revolute', this.reading.units).position;
  }

  /** Our writer makes a mimic of a mimic follow the first leader, and notes what it followed before. */
  private asWritten(prim: Prim): Coupling | undefined {
    const leader = this.named.get(prim.mark('mimic:leader', 'string') ?? '');
    const coefficients = prim.mark('mimic:coefficients', 'object');
    return leader && coefficients?.length === 2 ? { leader, coefficients } : undefined;
  }

  private ofNewton(prim: Prim, follower: AxisJoint): Coupling | undefined {
    const isEnabled = prim.flag('newton:mimicEnabled') ?? prim.flag('physics:jointEnabled');
    const path = prim.targets('newton:mimicJoint').at(0) ?? prim.targets('mjc:target').at(0);
    if (path === undefined) return undefined;
    const [constant = 0, linear = 1, ...higher] = [0, 1, 2, 3, 4].map((power) => prim.number(`mjc:coef${power}`));
    const offset = prim.number('newton:mimicCoef0', this.unitOf(follower)) ?? constant;
    const coefficients = [offset, prim.number('newton:mimicCoef1') ?? linear, ...higher.map((term) => term ?? 0)];
    return { leader: this.jointAt(path), coefficients, disabled: isEnabled === false };
  }

  /** PhysX's equation is follower + gearing × leader + offset = 0. */
  private ofPhysx(prim: Prim, follower: AxisJoint): Coupling | undefined {
    const instance = prim.instancesOf('PhysxMimicJointAPI').at(0);
    if (instance === undefined) return undefined;
    const key = (name: string): string => `physxMimicJoint:${instance}:${name}`;
    const leader = this.jointAt(prim.targets(key('referenceJoint')).at(0));
    const ratio = this.unitOf(follower) / this.unitOf(leader ?? follower);
    prim.attribute(key('referenceJointAxis'));
    const coefficients = [
      prim.number(key('offset'), this.unitOf(follower)) ?? 0,
      prim.number(key('gearing'), ratio) ?? ratio,
    ];
    return { leader, coefficients: coefficients.map((term) => 0 - term) };
  }
}

export function readMimics(reading: Reading): void {
  const couplings = new Couplings(reading);
  for (const [prim, joint] of reading.joints) {
    if (isAxisJoint(joint)) reading.diagnostics.attempt(() => couplings.read(prim, joint));
  }
}

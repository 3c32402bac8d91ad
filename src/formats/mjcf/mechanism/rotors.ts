import { isAxisJoint } from '../../../model/joint.js';
import type { ResolvedActuator } from './actuators.js';
import type { References } from './references.js';

/**
 * Moves the armature or the linear damping of actuators, times the gear squared, to what they act on. MuJoCo adds it
 * there as it runs, and other engines know it nowhere else.
 */
export function moveToTargets(
  key: 'armature' | 'damping',
  actuators: readonly ResolvedActuator[],
  { joints, tendons }: References,
): void {
  for (const { actuator, gear } of actuators) {
    const { [key]: value, ...others } = actuator.mujoco ?? {};
    if (typeof value !== 'number') continue;
    const added = value * gear[0] ** 2;
    const joint = actuator.target.type === 'joint' ? joints.items.get(actuator.target.name) : undefined;
    const target = joint ?? tendons.items.get(actuator.target.name);
    const own = target?.mujoco?.[key];
    if (!target || (Array.isArray(own) && (own[1] !== 0 || own[2] !== 0))) continue;
    if (joint && (isAxisJoint(joint) || joint.type === 'ball')) joint[key] = (joint[key] ?? 0) + added;
    else
      target.mujoco = {
        ...target.mujoco,
        [key]: Array.isArray(own) ? own.with(0, own[0] + added) : Number(own ?? 0) + added,
      };
    if (Object.keys(others).length > 0) actuator.mujoco = others;
    else delete actuator.mujoco;
  }
}

import { rotate } from '../../../geometry/pose.js';
import type { Settings } from '../../../model/element.js';
import { isAxisJoint, type AxisJoint, type Dof, type Joint } from '../../../model/joint.js';
import { xmlNode, type XmlAttributes, type XmlNode } from '../../../support/xml-writer.js';
import { leading, numbersOf, rangeOf, tidy, unless } from './attributes.js';
import type { SeatedJoint } from './links.js';
import type { Model } from './model.js';

const PATH = 'worldbody/joint';

function freeJointNode(model: Model, joint: Joint): XmlNode {
  // The Asset's frame is the one that the source wrote, so aligning it would move it.
  const { align, ...others } = joint.mujoco ?? {};
  const settings = model.settings(PATH, joint, others);
  const name = model.claimIfNamed('joint', joint);
  if (Object.keys(settings).every((key) => key === 'group')) return xmlNode('freejoint', { name, ...settings });
  return xmlNode('joint', { name, type: 'free', ...settings });
}

/** The model has the linear term of a stiffness or a damping, and MuJoCo's settings any higher ones. */
function passiveForces({ spring, damping = 0, armature, friction }: Dof, settings: Partial<Settings>): XmlAttributes {
  const terms = (key: string, linear: number): number[] | undefined =>
    leading([], [linear, ...numbersOf(settings[key]).slice(1)]);
  return {
    stiffness: terms('stiffness', spring?.stiffness ?? 0),
    damping: terms('damping', damping),
    armature: armature || undefined,
    frictionloss: friction || undefined,
  };
}

function axisAttributes(model: Model, joint: AxisJoint, { frame }: SeatedJoint): XmlAttributes {
  const { name, source, lower = -Infinity, upper = Infinity, reference = 0, spring, mujoco } = joint;
  if (lower > upper) {
    const message = `the limits of joint "${name}" are reversed, which MuJoCo refuses, so it is held midway between them`;
    model.diagnostics.warn('suspicious-limit', message, source, 'Correct its limits, or convert with --repair.');
  }
  return {
    axis: unless([0, 0, 1], tidy(rotate(frame.rotation, joint.axis))),
    range: rangeOf(lower + reference, upper + reference),
    ref: reference || undefined,
    springref: unless(0, spring ? tidy([spring.restPosition + reference])[0] : Number(mujoco?.springref ?? 0)),
  };
}

/** Its effort limit is added with the actuators, which may already see to it. */
export function jointNode(model: Model, seated: SeatedJoint): XmlNode {
  const { joint, frame } = seated;
  if (!joint) return xmlNode('freejoint');
  if (!isAxisJoint(joint) && joint.type !== 'ball') return freeJointNode(model, joint);
  if (joint.velocityLimit !== undefined) {
    model.leaveOut(`the velocity limit of joint "${joint.name}"`, joint, 'Keep to it in the controller.');
  }
  const { stiffness, damping, springref, ...settings } = model.settings(PATH, joint);
  const motion = isAxisJoint(joint)
    ? axisAttributes(model, joint, seated)
    : { limited: joint.upper === 0 || undefined, range: joint.upper === undefined ? undefined : [0, joint.upper] };
  return xmlNode('joint', {
    name: model.claim('joint', joint.name),
    type: { revolute: undefined, prismatic: 'slide', ball: 'ball' }[joint.type],
    pos: unless([0, 0, 0], tidy(frame.position)),
    ...motion,
    ...passiveForces(joint, { stiffness, damping }),
    ...settings,
  });
}

import { isAxisJoint, type Dof, type Joint } from '../../../model/joint.js';
import { xmlNode, type XmlAttributes, type XmlNode } from '../../../support/xml-writer.js';
import type { Losses } from '../../losses.js';
import { CONTROLLER_SETTINGS, UNLIMITED } from '../limits.js';
import { originNode, withoutNoise } from './origin.js';
import type { Link, LinkJoint, LinkTree } from './tree.js';

/** The attributes of an element that were read into the notes. urdfdom refuses infinite ones. */
function noted(joint: Joint | undefined, tag: keyof typeof CONTROLLER_SETTINGS): XmlAttributes | undefined {
  const entries = CONTROLLER_SETTINGS[tag].flatMap((name): [string, number][] => {
    const value = joint?.notes?.[`urdf:${tag}:${name}`];
    return typeof value === 'number' ? [[name, Math.max(-UNLIMITED, Math.min(value, UNLIMITED))]] : [];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** Whether the joint has a limit that only URDF 1.2 holds. */
export const needsRateLimits = (joint: Joint): boolean => noted(joint, 'limit') !== undefined;

const finite = (value: number | undefined): number | undefined => (Number.isFinite(value) ? value : undefined);
const isBounded = ({ lower, upper }: Dof): boolean => (finite(lower) ?? finite(upper)) !== undefined;

export class JointWriter {
  private readonly leaders: Set<string>;

  constructor(
    { links }: LinkTree,
    private readonly losses: Losses,
    private readonly isVersion12: boolean,
  ) {
    this.leaders = new Set(links.flatMap(({ joint }) => (joint && 'dof' in joint.motion ? joint.name : [])));
  }

  node(joint: LinkJoint, child: Link): XmlNode {
    const { name, parent, origin, motion } = joint;
    const type = motion.type === 'revolute' && !isBounded(motion.dof) ? 'continuous' : motion.type;
    return xmlNode('joint', { name, type, dont_collapse: child.body?.keep || undefined }, [
      xmlNode('parent', { link: parent }),
      xmlNode('child', { link: child.name }),
      originNode(origin),
      'axis' in motion ? xmlNode('axis', { xyz: withoutNoise(motion.axis) }) : undefined,
      ...('dof' in motion ? this.settings(joint, motion.dof, type !== 'continuous') : []),
    ]);
  }

  private settings(joint: LinkJoint, dof: Dof, needsBounds: boolean): (XmlNode | undefined)[] {
    const { damping, friction, armature, spring, drive } = dof;
    const subject = { name: joint.name, source: joint.source?.source };
    const isDriven = drive?.stiffness || drive?.damping;
    this.losses.properties('joint', subject, { armature, spring: spring?.stiffness, drive: isDriven });
    const calibration = noted(joint.source, 'calibration');
    return [
      this.limit(joint, dof, needsBounds),
      damping || friction ? xmlNode('dynamics', { damping: damping ?? 0, friction: friction ?? 0 }) : undefined,
      this.mimic(joint),
      this.safety(joint),
      calibration && xmlNode('calibration', calibration),
    ];
  }

  private limit({ name, source }: LinkJoint, dof: Dof, needsBounds: boolean): XmlNode | undefined {
    const rates = noted(source, 'limit');
    const [effort, velocity] = [finite(dof.effortLimit), finite(dof.velocityLimit)];
    if (!needsBounds && !rates && (effort ?? velocity) === undefined) return undefined;
    const limits: XmlAttributes = { lower: finite(dof.lower), upper: finite(dof.upper), effort, velocity, ...rates };
    const required = [...(needsBounds ? ['lower', 'upper'] : []), ...(this.isVersion12 ? [] : ['effort', 'velocity'])];
    const absent = required.filter((key) => limits[key] === undefined);
    for (const key of absent) limits[key] = key === 'lower' ? -UNLIMITED : UNLIMITED;
    if (absent.length > 0) {
      const message = `joint "${name}" has no ${absent.join(' or ')} limit, which URDF requires; ${UNLIMITED} stands for none`;
      this.losses.diagnostics.warn('limit-added', message, source?.source, 'Set real limits before you plan motions.');
    }
    if (effort === 0 || velocity === 0) {
      const message = `joint "${name}" has an effort or velocity limit of 0, which many URDF readers take for no limit`;
      this.losses.diagnostics.warn('engine-specific', message, source?.source);
    }
    return xmlNode('limit', limits);
  }

  private mimic({ source }: LinkJoint): XmlNode | undefined {
    if (!source || !isAxisJoint(source) || !source.mimic) return undefined;
    const { leader, multiplier, offset } = source.mimic;
    if (this.leaders.has(leader)) return xmlNode('mimic', { joint: leader, multiplier, offset });
    const message = `joint "${source.name}" mimics "${leader}", which URDF cannot hold; it now moves on its own`;
    this.losses.diagnostics.warn('mimic-dropped', message, source.source);
    return undefined;
  }

  private safety({ name, source }: LinkJoint): XmlNode | undefined {
    const settings = noted(source, 'safety_controller');
    if (!settings) return undefined;
    if (settings.k_velocity === undefined) {
      const message = `the safety controller of joint "${name}" has no k_velocity, which URDF requires; 0 was written`;
      this.losses.diagnostics.warn('missing-value', message, source?.source, 'Add it.');
    }
    return xmlNode('safety_controller', { ...settings, k_velocity: settings.k_velocity ?? 0 });
  }
}

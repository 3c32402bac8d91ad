import { rotate } from '../../../geometry/pose.js';
import { cross, norm, type Vec3 } from '../../../geometry/vector.js';
import type { D6Axis, Dof, Joint } from '../../../model/joint.js';
import type { Losses } from '../../losses.js';

/** What one URDF joint lets its child do. */
export type Motion =
  | { type: 'fixed' | 'floating' }
  | { type: 'planar'; axis: Vec3 }
  | { type: 'revolute' | 'prismatic'; axis: Vec3; dof: Dof };

/** A joint as URDF joints in a row, which all sit at one point and are turned as the child is. */
export interface Chain {
  /** In the child's frame, as are the axes. */
  pivot: Vec3;
  /** `suffix` tells the joints of a longer chain apart. */
  steps: (Motion & { suffix?: string })[];
}

const D6_AXES: [D6Axis, Vec3][] = [
  ['transX', [1, 0, 0]],
  ['transY', [0, 1, 0]],
  ['transZ', [0, 0, 1]],
  ['rotX', [1, 0, 0]],
  ['rotY', [0, 1, 0]],
  ['rotZ', [0, 0, 1]],
];
/** In metres: what rounding leaves of an origin that is on the axis. */
const ON_AXIS = 1e-9;

function stepsOf(axes: Partial<Record<D6Axis, Dof>>): Chain['steps'] {
  return D6_AXES.flatMap(([suffix, axis]) => {
    const dof = axes[suffix];
    return dof ? { type: suffix.startsWith('rot') ? 'revolute' : 'prismatic', axis, dof, suffix } : [];
  });
}

function ballSteps(joint: Joint & { type: 'ball' }, { diagnostics }: Losses): Chain['steps'] {
  const dof = { ...joint, lower: joint.upper === undefined ? undefined : -joint.upper };
  const limit = joint.upper === undefined ? '' : ', each with the limit of the whole turn';
  const message = `URDF has no ball joint, so "${joint.name}" became hinges about X, Y and Z${limit}`;
  const hint = 'They reach every orientation, but lock when the second is at 90°.';
  diagnostics.warn('not-representable', message, joint.source, hint);
  return stepsOf({ rotX: dof, rotY: dof, rotZ: dof });
}

function d6Steps(joint: Joint & { type: 'd6' }, { diagnostics }: Losses): Chain['steps'] {
  const steps = stepsOf(joint.axes);
  if (steps.length === 0) return [{ type: 'fixed' }];
  const isUnhindered = (dof: Dof): boolean => Object.values(dof).every((value) => value === undefined);
  if (steps.length === 6 && Object.values(joint.axes).every(isUnhindered)) return [{ type: 'floating' }];
  const message = `URDF has no D6 joint, so "${joint.name}" became one joint for each free axis`;
  if (steps.filter(({ type }) => type === 'revolute').length > 1) {
    const hint = 'Hinges in a row move as a D6 joint does only for small angles, or about one axis at a time.';
    diagnostics.warn('not-representable', message, joint.source, hint);
  } else {
    diagnostics.info('not-representable', message, joint.source);
  }
  return steps;
}

function stepsInJointFrame(joint: Joint, losses: Losses): Chain['steps'] {
  switch (joint.type) {
    case 'revolute':
    case 'prismatic':
      return [{ type: joint.type, axis: joint.axis, dof: joint }];
    case 'planar':
      return [{ type: 'planar', axis: joint.axis }];
    case 'ball':
      return ballSteps(joint, losses);
    case 'd6':
      return d6Steps(joint, losses);
    case 'distance': {
      const message = `URDF has no distance joint, so "${joint.name}" is floating and holds nothing`;
      losses.diagnostics.warn('not-representable', message, joint.source);
      return [{ type: 'floating' }];
    }
    default:
      return [{ type: joint.type === 'free' ? 'floating' : 'fixed' }];
  }
}

/** The child's frame moves only if it has to: when the child turns about an axis that misses its origin. */
export function chainOf(joint: Joint, losses: Losses): Chain {
  const { position, rotation } = joint.childFrame;
  const steps = stepsInJointFrame(joint, losses).map((step) =>
    'axis' in step ? { ...step, axis: rotate(rotation, step.axis) } : step,
  );
  const isOffAxis = steps.some(
    (step) => (step.type === 'revolute' || step.type === 'planar') && norm(cross(position, step.axis)) > ON_AXIS,
  );
  return { pivot: isOffAxis ? position : [0, 0, 0], steps };
}

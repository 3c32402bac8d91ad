import { compose, identityPose, rotate } from '../geometry/pose.js';
import { between } from '../geometry/rotation.js';
import type { Vec3 } from '../geometry/vector.js';
import type { Asset } from '../model/asset.js';
import type { AxisJoint, D6Axis, Dof, Joint } from '../model/joint.js';
import { byName, lookUp, UniqueNames } from '../support/collections.js';
import type { Diagnostics } from '../support/diagnostics.js';

type Compound = Extract<Joint, { type: 'planar' | 'd6' }>;
type Step = { suffix: string } & Dof & ({ type: 'revolute' | 'prismatic'; axis: Vec3 } | { type: 'ball' });

const XYZ: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const SLIDES: D6Axis[] = ['transX', 'transY', 'transZ'];
const TURNS: D6Axis[] = ['rotX', 'rotY', 'rotZ'];

function stepsOf(joint: Compound): Step[] {
  if (joint.type === 'planar') {
    const turn = between(XYZ[2], joint.axis);
    const slides = ['_x', '_y'].map((suffix, at): Step => ({ type: 'prismatic', suffix, axis: rotate(turn, XYZ[at]) }));
    return [...slides, { type: 'revolute', suffix: '', axis: joint.axis }];
  }
  const along = (names: D6Axis[], type: AxisJoint['type']): Step[] =>
    names.flatMap((name, at) =>
      joint.axes[name] ? { ...joint.axes[name], type, suffix: `_${name}`, axis: XYZ[at] } : [],
    );
  const { rotX } = joint.axes;
  const isBall =
    rotX !== undefined &&
    [rotX.lower, rotX.upper, rotX.drive].every((value) => value === undefined) &&
    TURNS.every((name) => JSON.stringify(joint.axes[name]) === JSON.stringify(rotX));
  const turns: Step[] = isBall ? [{ ...rotX, type: 'ball', suffix: '' }] : along(TURNS, 'revolute');
  return [...along(SLIDES, 'prismatic'), ...turns];
}

/** Makes each planar and D6 joint of the tree a chain of slides, hinges and balls, through intermediate bodies. */
export function splitCompoundJoints(asset: Asset, diagnostics: Diagnostics): Asset {
  const bodies = [...asset.bodies];
  const bodyNamed = byName(bodies);
  const linkNames = new UniqueNames([...bodies, ...asset.frames].map(({ name }) => name));
  const jointNames = new UniqueNames(asset.joints.map(({ name }) => name));

  const split = (joint: Compound): Joint[] => {
    const { name, source, mujoco, child, childFrame } = joint;
    const steps = stepsOf(joint);
    if (steps.length === 0) return [{ ...joint, type: 'fixed' }];
    if (steps.filter(({ type }) => type === 'revolute').length > 1) {
      const message = `joint "${name}" became hinges in the order X, Y, Z, so its limits and drives act on those angles`;
      diagnostics.info('not-representable', message, source);
    }
    const pose = compose(lookUp(bodyNamed, child).pose, childFrame);
    let above = { parent: joint.parent, parentFrame: joint.parentFrame };
    return steps.map(({ suffix, ...step }, index): Joint => {
      const ownName = suffix === '' || steps.length === 1 ? name : jointNames.claim(name + suffix);
      const common = { ...step, ...above, name: ownName, source, mujoco };
      if (index === steps.length - 1) return { ...common, child, childFrame };
      const carrier = { name: linkNames.claim(`${ownName}_link`), source, pose, intermediate: true };
      bodies.push(carrier);
      above = { parent: carrier.name, parentFrame: identityPose() };
      return { ...common, child: carrier.name, childFrame: identityPose() };
    });
  };
  const joints = asset.joints.flatMap((joint) =>
    !joint.closesLoop && (joint.type === 'planar' || joint.type === 'd6') ? split(joint) : joint,
  );
  return { ...asset, bodies, joints };
}

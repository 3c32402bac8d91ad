// The degrees of freedom of a figure, by the names and the numbers that the simulation uses too.
import type { Quat } from '../../geometry/pose.js';
import { fromRotationVector, toRotationVector } from '../../geometry/rotation.js';
import { isAxisJoint, type Joint } from '../../model/joint.js';
import { followMimics, type Posture } from '../../model/posing.js';
import type { Figure } from '../exhibit.js';

export interface Knob {
  name: string;
  joint: Joint;
  /** Of its slider. */
  range: [number, number];
  unit: 'rad' | 'm';
  /** It follows this joint, and cannot be set. */
  leader?: string;
  get(posture: Posture): number;
  set(posture: Posture, value: number): void;
}

function knobsOfJoint(joint: Joint): Knob[] {
  const { name } = joint;
  if (joint.closesLoop) return [];
  if (isAxisJoint(joint)) {
    const [open, { reference = 0 }] = [joint.type === 'revolute' ? Math.PI : 0.5, joint];
    const { lower = Math.min(joint.upper ?? 0, 0) - open, upper = Math.max(lower, 0) + open } = joint;
    const get = ({ positions }: Posture): number => (positions.get(name)?.[0] ?? 0) + reference;
    const set = ({ positions }: Posture, value: number): unknown => positions.set(name, [value - reference]);
    const range: Knob['range'] = [Math.min(lower, upper) + reference, Math.max(lower, upper) + reference];
    return [
      { name, joint, range, unit: joint.type === 'revolute' ? 'rad' : 'm', leader: joint.mimic?.leader, get, set },
    ];
  }
  if (joint.type !== 'ball') return [];
  const vectorOf = ({ positions }: Posture): number[] =>
    toRotationVector((positions.get(name) ?? [0, 0, 0, 1]) as Quat);
  const most = Math.min(joint.upper ?? Infinity, Math.PI / Math.sqrt(3));
  return [0, 1, 2].map((axis) => ({
    ...{ name: `${name}:${axis}`, joint, range: [-most, most], unit: 'rad' },
    get: (posture) => vectorOf(posture)[axis],
    set: (posture, value) => posture.positions.set(name, fromRotationVector(vectorOf(posture).with(axis, value))),
  }));
}

export const knobsOf = ({ joints }: Figure): Knob[] => joints.flatMap(knobsOfJoint);

/** `base`, with those of the values that the figure has knobs for. */
export function postureWith(figure: Figure, base: Posture, values: ReadonlyMap<string, number>): Posture {
  const posture = { positions: new Map(base.positions), poses: base.poses };
  for (const knob of knobsOf(figure)) {
    const value = values.get(knob.name);
    if (value !== undefined) knob.set(posture, value);
  }
  if (values.size > 0) followMimics(figure, posture);
  return posture;
}

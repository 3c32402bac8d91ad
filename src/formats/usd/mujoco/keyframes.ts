import type { Pose } from '../../../geometry/pose.js';
import type { Keyframe } from '../../../model/mechanism.js';
import type { TreeNode } from '../../../model/tree.js';
import { setNotes, type Stage } from '../stage.js';

const realFirst = ([x, y, z, w]: readonly number[]): number[] => [w, x, y, z];
const flatten = ({ position, rotation }: Pose): number[] => [...position, ...rotation];

/** What the joint above a body adds to `qpos` and `qvel`. */
function stateOf({ body, joint }: TreeNode, keyframe: Keyframe): { position: number[]; velocity: number[] } {
  const type = joint?.type ?? (body.kinematic ? 'fixed' : 'free');
  const [position, velocity] = [keyframe.positions, keyframe.velocities].map((state) => joint && state.get(joint.name));
  switch (type) {
    case 'revolute':
    case 'prismatic':
      return { position: position ?? [0], velocity: velocity ?? [0] };
    case 'ball':
      return { position: realFirst(position ?? [0, 0, 0, 1]), velocity: velocity ?? [0, 0, 0] };
    case 'free': {
      const pose = position ?? flatten(body.pose);
      return { position: [...pose.slice(0, 3), ...realFirst(pose.slice(3))], velocity: velocity ?? [0, 0, 0, 0, 0, 0] };
    }
    default:
      return { position: [], velocity: [] };
  }
}

/** The vectors run over the bodies in the order of the stage, which is the order that MuJoCo gives them on import. */
export function writeKeyframes(stage: Stage, nodes: readonly TreeNode[]): void {
  const written = stage.asset.actuators.map(({ name }) => ({
    name,
    prim: stage.primOf({ type: 'actuator', name })?.prim,
  }));
  const actuators = written.filter(({ prim }) => prim?.typeName === 'MjcActuator');
  const asData = written.filter(({ prim }) => prim?.typeName === 'Scope');
  const kinematic = nodes.map(({ body }) => body).filter((body) => body.kinematic);
  for (const keyframe of stage.asset.keyframes) {
    const { name, time, positions, velocities, controls, activations, poses } = keyframe;
    const states = nodes.map((node) => stateOf(node, keyframe));
    const placed = kinematic.map((body) => poses.get(body.name) ?? body.pose);
    const vectors = {
      qpos: positions.size > 0 && states.flatMap(({ position }) => position),
      qvel: velocities.size > 0 && states.flatMap(({ velocity }) => velocity),
      ctrl: controls.size > 0 && actuators.flatMap((actuator) => controls.get(actuator.name) ?? [0]),
      act: activations.size > 0 && actuators.flatMap((actuator) => activations.get(actuator.name) ?? []),
      mpos: poses.size > 0 && placed.flatMap(({ position }) => position),
      mquat: poses.size > 0 && placed.flatMap(({ rotation }) => realFirst(rotation)),
    };
    const prim = stage.addItem(stage.scope('keyframes'), 'MjcKeyframe', name, 'keyframe');
    for (const [key, values] of Object.entries(vectors)) if (values) prim.set('double[]', `mjc:${key}`, values);
    for (const actuator of asData) {
      for (const [key, state] of Object.entries({ ctrl: controls, act: activations })) {
        const values = state.get(actuator.name);
        if (values) setNotes(prim, { notes: { [`mjc:${key}:${actuator.prim?.name ?? ''}`]: values } });
      }
    }
    if (time !== 0) setNotes(prim, { notes: { 'mjc:time': time } });
  }
}

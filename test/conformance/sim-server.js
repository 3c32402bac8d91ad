// Answers each JSON line { path, joints, roots, controls, steps } with what simkiln/sim reads in that state, and after
// so many steps. The state is that of the second of two instances.
import { createInterface } from 'node:readline';
import { createSimulation } from 'simkiln/sim';

const BODY_KEYS = ['bodyLinkPoseW', 'bodyLinkVelW', 'bodyComPoseW', 'bodyComVelW', 'bodyComAccW', 'bodyMass'];
const JOINT_KEYS = [
  'jointPos',
  'jointVel',
  'bodyLinkJacobianW',
  'bodyComJacobianW',
  'massMatrix',
  'gravityCompensationForces',
];
const second = { instances: [1] };
const ofSecond = (values) => [...values.subarray(values.length / 2)];

function read({ data, bodyNames, jointNames = [], isFixedBase }) {
  const keys = [...BODY_KEYS, ...JOINT_KEYS].filter((key) => key in data);
  return { bodyNames, jointNames, isFixedBase, ...Object.fromEntries(keys.map((key) => [key, ofSecond(data[key])])) };
}

for await (const line of createInterface({ input: process.stdin })) {
  const { path, joints, roots, controls, steps } = JSON.parse(line);
  const sim = await createSimulation(path, { instances: 2 });
  const all = [...sim.articulations, ...sim.rigidObjects];
  for (const each of all.filter(({ isFixedBase }) => !isFixedBase)) {
    const [pose, velocity] = roots[each.bodyNames[0]];
    each.writeRootLinkPose(pose, second);
    each.writeRootLinkVelocity(velocity, second);
  }
  for (const robot of sim.articulations) {
    const column = (at) => robot.jointNames.map((name) => joints[name][at]);
    robot.writeJointPosition(column(0), second);
    robot.writeJointVelocity(column(1), second);
    robot.setActuatorControl(
      robot.actuatorNames.map((name) => controls[name]),
      second,
    );
  }
  const before = all.map(read);
  sim.step(steps);
  console.log(JSON.stringify({ before, after: all.map(read) }));
  sim.dispose();
}

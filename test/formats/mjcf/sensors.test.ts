import { expect, it } from 'vitest';
import { linkageErrors, readLinkage } from './linkage.js';

const body = (name) => ({ type: 'body', name });
const TIP = { type: 'site', name: 'tip' };

it.each([
  ['<gyro site="tip" noise="0.1" cutoff="0"/>', { site: TIP }, { noise: 0.1 }],
  ['<jointlimitfrc joint="hinge"/>', { joint: { type: 'joint', name: 'hinge' } }, undefined],
  ['<actuatorfrc actuator="motor"/>', { actuator: { type: 'actuator', name: 'motor' } }, undefined],
  ['<subtreecom body="world"/>', { body: body('world') }, undefined],
  [
    '<framepos objtype="xbody" objname="hand" reftype="site" refname="tip"/>',
    { objname: body('hand'), refname: TIP },
    { objtype: 'xbody', reftype: 'site' },
  ],
  ['<distance geom1="palm" body2="arm"/>', { geom1: { type: 'shape', name: 'palm' }, body2: body('arm') }, undefined],
  ['<contact subtree1="arm" num="2" data="force  pos"/>', { subtree1: body('arm') }, { num: 2, data: 'force pos' }],
  ['<clock/>', {}, undefined],
])('reads %s', async (element, targets, mujoco) => {
  const { sensors } = await readLinkage(
    `<actuator><motor name="motor" joint="hinge"/></actuator><sensor>${element}</sensor>`,
  );
  expect(sensors).toEqual([
    { name: 'sensor_0', source: expect.anything(), type: /\w+/.exec(element)[0], targets, mujoco },
  ]);
});

it.each([
  ['<gyro/>', 'has no site'],
  ['<gyro site="top"/>', 'does not exist'],
  ['<jointpos joint="ball"/>', 'the ball joint'],
  ['<ballquat joint="hinge"/>', 'no ball joint'],
  ['<jointlimitpos joint="slide"/>', 'has no limit'],
  ['<framepos objtype="joint" objname="hinge"/>', 'objtype'],
  ['<distance geom1="palm" body1="arm" geom2="drum"/>', 'both geom1 and body1'],
])('refuses %s', async (sensor, fault) => {
  expect(await linkageErrors(`<sensor>${sensor}</sensor>`)).toMatchObject([
    { message: expect.stringContaining(fault) },
  ]);
});

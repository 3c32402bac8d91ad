// A robot that is one long chain, for the benchmark and the tests of scale.

const INERTIAL =
  '<inertial><origin xyz="0 0 0.05"/><mass value="0.5"/><inertia ixx="0.001" iyy="0.001" izz="0.0004" ixy="0" ixz="0" iyz="0"/></inertial>';
const SHAPE = '<origin xyz="0 0 0.05"/><geometry><box size="0.04 0.04 0.08"/></geometry>';
const LIMIT = '<limit lower="-1" upper="1" effort="100" velocity="2"/>';

/** URDF text. Every fourth joint is fixed, unless `typeOf` says otherwise. */
export function chainUrdf(links, typeOf = (at) => (at % 4 === 0 ? 'fixed' : 'revolute')) {
  const lines = ['<robot name="chain">'];
  for (let at = 0; at < links; at++) {
    lines.push(`<link name="link${at}">${INERTIAL}<visual>${SHAPE}</visual><collision>${SHAPE}</collision></link>`);
    if (at === 0) continue;
    const ends = `<parent link="link${at - 1}"/><child link="link${at}"/>`;
    const motion = `<origin xyz="0 0 0.1" rpy="0 0 0.3"/><axis xyz="${at % 2 ? '1 0 0' : '0 1 0'}"/>${LIMIT}`;
    lines.push(`<joint name="joint${at}" type="${typeOf(at)}">${ends}${motion}</joint>`);
  }
  return `${lines.join('\n')}\n</robot>\n`;
}

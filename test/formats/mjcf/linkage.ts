import { errorsOf } from '../../helpers.js';
import { readWorld } from './world.js';

/** A turned hinge and slide in one body, which carries a ball joint. Numbers in the tests are MuJoCo 4.1's for it. */
const linkage = ({ hinge = '', ball = '' } = {}) => `
<site name="hook" pos="-1 0.1 1.2"/>
<body name="arm" pos="0 0 1" euler="0 0 90">
  <joint name="hinge" axis="0 1 0" ref="10" range="-30 60" armature="0.2" ${hinge}/>
  <joint name="slide" type="slide" axis="1 0 1"/>
  <geom name="drum" type="cylinder" size="0.3 0.2" pos="0.1 0 0"/>
  <site name="side" pos="1 0 0"/>
  <body name="hand" pos="0.2 -1 0" euler="90 0 0">
    <joint name="ball" type="ball" pos="0 0.1 0" ${ball}/>
    <geom name="palm" type="box" size="0.1 0.2 0.3" pos="0.1 0 0"/>
    <site name="tip" pos="0 0.3 0.2" euler="0 90 0"/>
  </body>
</body>`;

export const readLinkage = (sections, joints = {}) => readWorld(linkage(joints), sections);
export const linkageErrors = (sections) => errorsOf(readLinkage(sections));

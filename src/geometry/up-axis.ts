import { Matrix4 } from 'three/src/math/Matrix4.js';

/** Quarter turns from each up axis. Baking them is exact. */
export const TO_Z_UP = {
  x: new Matrix4().set(0, 0, -1, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1),
  y: new Matrix4().set(1, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1),
  z: new Matrix4(),
};

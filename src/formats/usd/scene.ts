import { norm, normalize } from '../../geometry/vector.js';
import type { Scene } from '../../model/asset.js';
import type { PrimBuilder } from '../../usd/build.js';
import { keepAsData, prefixed, setSchemaSettings, type MujocoSchema } from './mujoco/settings.js';
import { setMarks, type Stage } from './stage.js';
import { tidy } from './transform.js';

const OPTIONS: MujocoSchema = {
  integrator: ['euler', 'rk4', 'implicit', 'implicitfast'],
  solver: ['pgs', 'cg', 'newton'],
  cone: ['pyramidal', 'elliptic'],
  jacobian: ['auto', 'dense', 'sparse'],
  timestep: 'double',
  impratio: 'double',
  density: 'double',
  viscosity: 'double',
  wind: 'double3',
  magnetic: 'double3',
  tolerance: 'double',
  ls_tolerance: 'double',
  noslip_tolerance: 'double',
  ccd_tolerance: 'double',
  ls_iterations: 'int',
  noslip_iterations: 'int',
  ccd_iterations: 'int',
  sdf_iterations: 'int',
  sdf_initpoints: 'int',
  o_margin: 'double',
  o_solref: 'double[]',
  o_solimp: 'double[]',
  o_friction: 'double[]',
  actuatorgroupdisable: 'int[]',
};
const FLAGS = `actuation autoreset clampctrl constraint contact damper energy equality eulerdamp filterparent frictionloss
  fwdinv gravity invdiscrete island limit midphase multiccd nativeccd override refsafe sensor spring warmstart`;
export const SCENE: MujocoSchema = {
  ...Object.fromEntries(Object.entries(OPTIONS).map(([name, form]) => [`option:${name}`, form])),
  ...Object.fromEntries(FLAGS.split(/\s+/).map((name) => [`flag:${name}`, 'bool'])),
};
const EARTH_GRAVITY = [0, 0, -9.81];

function setScene(stage: Stage, prim: PrimBuilder, { gravity, timeStep, solverIterations, mujoco }: Scene): void {
  const rate = Math.max(Math.round(1 / timeStep), 1);
  prim
    .apply('PhysxSceneAPI', 'NewtonSceneAPI')
    .set('vector3f', 'physics:gravityDirection', norm(gravity) === 0 ? [0, 0, -1] : tidy(normalize(gravity)))
    .set('float', 'physics:gravityMagnitude', norm(gravity))
    .set('uint', 'physxScene:timeStepsPerSecond', rate)
    .setUniform('int', 'newton:timeStepsPerSecond', rate)
    .setUniform('int', 'newton:maxSolverIterations', solverIterations);
  const isRounded = Math.abs(rate * timeStep - 1) > 1e-6;
  if (isRounded) {
    const message = `PhysX and Newton count whole steps per second, so their step is 1/${rate} s and not ${timeStep} s`;
    stage.diagnostics.info('engine-specific', message);
  }
  if (isRounded && !mujoco) setMarks(prim, { timeStep });
  if (!mujoco) return;
  const entries = Object.entries({ ...mujoco, ...(isRounded && { timestep: timeStep }) });
  const settings = Object.fromEntries(
    entries.map(([key, value]) => [key.includes(':') ? key : `option:${key}`, value]),
  );
  keepAsData(stage, prim, 'the scene', setSchemaSettings(prim.apply('MjcSceneAPI'), SCENE, settings));
}

/** The scene stands beside the default prim, so that a stage that references the robot keeps its own. */
export function writeScene(stage: Stage, wanted: boolean): PrimBuilder | undefined {
  const { scene } = stage.asset;
  if (wanted && scene) {
    const prim = stage.top.add('PhysicsScene', 'PhysicsScene');
    setScene(stage, prim, scene);
    return prim;
  }
  if (wanted) {
    const message = 'the source has no gravity, time step or solver settings, so no physics scene was written';
    stage.diagnostics.warn('option-unused', message, undefined, 'Leave out --import-physics-scene.');
  } else if (scene) {
    const { mujoco, ...values } = scene;
    setMarks(
      stage.root,
      prefixed('scene:', { ...values, isFromMujoco: mujoco !== undefined, ...prefixed('mjc:', mujoco) }),
    );
    if (scene.gravity.join() === EARTH_GRAVITY.join() && !isTuned(scene)) return undefined;
    const message = 'no engine gets the gravity, time step and solver settings of the source; they are in customData';
    stage.diagnostics.info('ignored-element', message, undefined, '--import-physics-scene writes them.');
  }
  return undefined;
}

function isTuned({ timeStep, mujoco = {} }: Scene): boolean {
  return timeStep !== 0.002 || Object.keys(mujoco).length > 0;
}

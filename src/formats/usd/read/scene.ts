import { rotate } from '../../../geometry/pose.js';
import { norm, normalize, scale, type Vec3 } from '../../../geometry/vector.js';
import type { Scene } from '../../../model/asset.js';
import type { Settings } from '../../../model/element.js';
import { withoutUndefined } from '../../../support/collections.js';
import { SCENE } from '../scene.js';
import { tidy } from '../transform.js';
import { readSettings } from './mujoco/settings.js';
import type { Prim } from './prim.js';
import type { Reading } from './reading.js';
import { rigidPart } from './transforms.js';

const EARTH_GRAVITY = 9.81;
/** MJCF's spelling of the tokens that it does not have in lower case. */
const KEYWORDS = new Map(['Euler', 'RK4', 'PGS', 'CG', 'Newton'].map((word) => [word.toLowerCase(), word]));

function readGravity({ traversal, units }: Reading, prim: Prim, down: Vec3): Vec3 {
  const given = prim.vector('physics:gravityDirection') ?? [0, 0, 0];
  const direction = norm(given) > 0 ? rotate(rigidPart(traversal.top).rotation, normalize(given)) : down;
  const magnitude = prim.number('physics:gravityMagnitude', units.length) ?? -1;
  const isOn = prim.flag('newton:gravityEnabled') !== false && prim.flag('mjc:flag:gravity') !== false;
  return tidy(scale(direction, isOn ? (magnitude < 0 ? EARTH_GRAVITY : magnitude) : 0)) as Vec3;
}

function readScenePrim(reading: Reading, prim: Prim, down: Vec3): Scene {
  const settings = Object.entries(readSettings(prim, { ...SCENE, 'option:iterations': 'int' })).map(
    ([key, value]) =>
      [key.replace('option:', ''), typeof value === 'string' ? (KEYWORDS.get(value) ?? value) : value] as const,
  );
  const { timestep, iterations, ...mujoco } = Object.fromEntries(settings);
  const isMujoco = prim.has('MjcSceneAPI');
  const rates = ['physxScene:timeStepsPerSecond', 'newton:timeStepsPerSecond'].map((name) => prim.number(name));
  const isNewton = prim.has('NewtonSceneAPI') || prim.has('NewtonMPMSceneAPI');
  const rate = rates.find((each) => each !== undefined && each > 0) ?? (isNewton ? 1000 : isMujoco ? 500 : 60);
  const most = Number(prim.number('newton:maxSolverIterations') ?? iterations ?? -1);
  return withoutUndefined({
    gravity: readGravity(reading, prim, down),
    timeStep: Number(timestep ?? prim.mark('timeStep', 'number') ?? 1 / rate),
    solverIterations: most < 0 ? undefined : most,
    mujoco: isMujoco ? (mujoco as Settings) : undefined,
  });
}

/** Unless it is asked for a physics scene, our writer notes the scene on the default prim. */
function readNotedScene(root: Prim): Scene | undefined {
  const [gravity, timeStep] = [root.mark('scene:gravity', 'object'), root.mark('scene:timeStep', 'number')];
  if (gravity?.length !== 3 || timeStep === undefined) return undefined;
  const prefix = 'scene:mjc:';
  const settings = Object.entries(root.data('simkiln')).flatMap(([key, value]) =>
    key.startsWith(prefix) ? [[key.slice(prefix.length), value] as const] : [],
  );
  return withoutUndefined({
    gravity: gravity as Vec3,
    timeStep,
    solverIterations: root.mark('scene:solverIterations', 'number'),
    mujoco: root.mark('scene:isFromMujoco', 'boolean') ? (Object.fromEntries(settings) as Settings) : undefined,
  });
}

/** Our writer makes such a scene for an asset that has none. Someone may have given it gravity since. */
const isOnlyForParticles = (prim: Prim): boolean =>
  prim.mark('onlyForParticles', 'boolean') === true &&
  ![...prim.composed.attributes.keys()].some((name) => /gravity|timeSteps/.test(name));

/** `down` is where gravity pulls unless the scene says. */
export function readScene(reading: Reading, down: Vec3): void {
  const first = reading.scenes.slice(0, 1).find((prim) => !isOnlyForParticles(prim));
  for (const other of reading.scenes.slice(1))
    reading.remark('warn', 'ignored-element', other, 'only the first physics scene was read, and not %');
  const noted = reading.prims.find((prim) => prim.mark('scene:timeStep', 'number'));
  const scene = first
    ? reading.diagnostics.attempt(() => readScenePrim(reading, first, down))
    : noted && readNotedScene(noted);
  if (scene) reading.asset.scene = scene;
}

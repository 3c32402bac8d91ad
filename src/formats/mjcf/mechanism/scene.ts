import type { Vec3 } from '../../../geometry/vector.js';
import type { Scene } from '../../../model/asset.js';
import type { Settings } from '../../../model/element.js';
import { withoutUndefined } from '../../../support/collections.js';
import { numbersAttribute } from '../../../support/xml-values.js';
import type { MjcfDocument, Spec } from '../spec.js';
import { changedSettings, choice, number, numbers } from '../values.js';
import { refuse } from './references.js';
import { SOLIMP, SOLREF } from './settings.js';

const NUMBERS: Settings = {
  impratio: 1,
  tolerance: 1e-8,
  ls_iterations: 50,
  ls_tolerance: 0.01,
  noslip_iterations: 0,
  noslip_tolerance: 1e-6,
  ccd_iterations: 35,
  ccd_tolerance: 1e-6,
  sleep_tolerance: 0.001,
  sdf_iterations: 10,
  sdf_initpoints: 40,
  wind: [0, 0, 0],
  magnetic: [0, -0.5, 0],
  density: 0,
  viscosity: 0,
  o_margin: 0,
  o_solref: SOLREF,
  o_solimp: SOLIMP,
  o_friction: [1, 1, 0.005, 0.0001, 0.0001],
};

/** The default comes first. */
const KEYWORDS = {
  integrator: ['Euler', 'RK4', 'implicit', 'implicitfast', 'discrete'],
  cone: ['pyramidal', 'elliptic'],
  jacobian: ['auto', 'dense', 'sparse'],
  solver: ['Newton', 'PGS', 'CG'],
  solmix: ['average', 'series'],
  fricmix: ['max', 'geometric', 'min'],
};

// prettier-ignore
const USUALLY_ON = [
  'constraint', 'equality', 'frictionloss', 'limit', 'contact', 'spring', 'damper', 'gravity', 'clampctrl', 'warmstart',
  'filterparent', 'actuation', 'refsafe', 'sensor', 'midphase', 'eulerdamp', 'autoreset', 'nativeccd', 'island', 'multiccd',
];
const USUALLY_OFF = ['override', 'energy', 'fwdinv', 'invdiscrete', 'sleep', 'diagexact', 'ipc', 'speculative'];

/** Each `<option>` adds to those of the ones before. */
function disabledGroups(option: Spec): number[] {
  const groups = option.layers.flatMap((layer) => numbersAttribute(layer, 'actuatorgroupdisable') ?? []);
  const wrong = groups.find((group) => !Number.isInteger(group) || group < 0 || group > 30);
  if (wrong !== undefined) refuse(option, `disables the actuator group ${wrong}`, 'Give whole numbers from 0 to 30.');
  return [...new Set(groups)].sort((a, b) => a - b);
}

export function defaultScene(): Scene {
  return { gravity: [0, 0, -9.81], timeStep: 0.002 };
}

export function readScene({ option, flags }: MjcfDocument): Scene {
  const settings = changedSettings(option, NUMBERS) ?? {};
  for (const [attribute, choices] of Object.entries(KEYWORDS)) {
    const chosen = choice(option, attribute, choices);
    if (chosen !== undefined && chosen !== choices[0]) settings[attribute] = chosen;
  }
  const groups = disabledGroups(option);
  if (groups.length > 0) settings.actuatorgroupdisable = groups;
  for (const name of [...USUALLY_ON, ...USUALLY_OFF]) {
    const state = choice(flags, name, ['enable', 'disable']);
    if (state && (state === 'enable') !== USUALLY_ON.includes(name)) settings[`flag:${name}`] = state === 'enable';
  }

  const usual = defaultScene();
  const gravity = (numbers(option, 'gravity', 3) as Vec3 | undefined) ?? usual.gravity;
  return withoutUndefined<Scene>({
    gravity: settings['flag:gravity'] === false ? [0, 0, 0] : gravity,
    timeStep: number(option, 'timestep') ?? usual.timeStep,
    solverIterations: number(option, 'iterations'),
    mujoco: settings,
  });
}

/** For the flags that are usually on. */
export function isTurnedOff(scene: Scene | undefined, flag: string): boolean {
  return scene?.mujoco?.[`flag:${flag}`] === false;
}

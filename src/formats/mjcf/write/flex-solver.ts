// MuJoCo 4 steps elastic flexes with an explicit integrator, which needs a short time step, or with `discrete`.
import type { Asset } from '../../../model/asset.js';
import type { SoftBody } from '../../../model/deformable.js';
import type { Settings } from '../../../model/element.js';
import { stableTimeStep } from '../../../model/soft-stability.js';
import type { Diagnostics } from '../../../support/diagnostics.js';
import { isElastic } from './flex-attributes.js';

/** Only what stretches with every node free has the vibrations that `stableTimeStep` finds. */
function checkTimeStep(
  softBodies: readonly SoftBody[],
  timeStep: number,
  reach: number,
  diagnostics: Diagnostics,
): void {
  for (const soft of softBodies.filter(isElastic)) {
    if (soft.mujoco?.dof !== undefined || soft.mujoco?.['elasticity:elastic2d'] === 'bend') continue;
    const longest = reach * stableTimeStep(soft);
    if (timeStep <= longest) continue;
    const message = `soft body "${soft.name}" is too stiff for the model's explicit integrator at steps of ${timeStep} s`;
    const hint = `Set <option integrator="discrete"/>, or a timestep below ${longest.toPrecision(2)}.`;
    diagnostics.warn('engine-specific', message, soft.source, hint);
  }
}

/** The scene's `mujoco` settings that its soft bodies need changed. A MuJoCo model keeps what MuJoCo accepts. */
export function solverForFlexes({ scene, softBodies }: Asset, diagnostics: Diagnostics): Partial<Settings> {
  const elastic = softBodies.find(isElastic);
  const { integrator = 'Euler', solver, noslip_iterations: noslip } = scene?.mujoco ?? {};
  if (!elastic || integrator === 'discrete') return {};
  if (scene?.mujoco && (integrator === 'Euler' || integrator === 'RK4')) {
    // RK4 is stable up to 2√2 where Euler is up to 2.
    checkTimeStep(softBodies, scene.timeStep, integrator === 'RK4' ? Math.SQRT2 : 1, diagnostics);
    return {};
  }
  const message = `the integrator is "discrete", which keeps soft body "${elastic.name}" stable at any stiffness`;
  if (!scene?.mujoco) diagnostics.info('engine-specific', message, elastic.source);
  else
    diagnostics.warn('engine-specific', `${message}: MuJoCo 4 refuses "${String(integrator)}" with it`, elastic.source);
  const refused = { ...(solver === 'PGS' && { solver: undefined }), ...(noslip && { noslip_iterations: undefined }) };
  for (const key of Object.keys(refused)) {
    diagnostics.warn(
      'not-representable',
      `the ${key} of the scene was left out, since "discrete" refuses it with a flex`,
    );
  }
  return { integrator: 'discrete', ...refused };
}

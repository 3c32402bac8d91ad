import type { Settings } from '../../../model/element.js';
import type { Target, Tendon } from '../../../model/mechanism.js';
import type { PrimBuilder } from '../../../usd/build.js';
import { PhysxTendons } from '../physx-tendons.js';
import type { Stage } from '../stage.js';
import { referenceLengths } from './references.js';
import { keepAsData, LIMIT_SETTINGS, setSchemaSettings, type MujocoSchema } from './settings.js';

export const TENDON: MujocoSchema = {
  ...LIMIT_SETTINGS,
  armature: 'double',
  damping: 'double',
  frictionloss: 'double',
  limited: 'limited',
  range: 'range',
  rgba: 'color4f',
  springlength: 'double[]',
  width: 'double',
};

export function shortened(settings: Settings, by: number): Settings {
  const shifted = { ...settings };
  for (const key of ['range', 'springlength']) {
    if (!(key in settings)) continue;
    const lengths = [settings[key]].flat().map(Number);
    // A spring length of −1 asks for the length as modelled.
    if (key === 'range' || lengths.some((length) => length !== -1)) shifted[key] = lengths.map((length) => length - by);
  }
  return shifted;
}

/** A relationship cannot list a prim twice, so a path is its distinct prims and an index for each step. */
function setIndexed(prim: PrimBuilder, name: string, paths: readonly (string | undefined)[]): void {
  const distinct = [...new Set(paths)].filter((path) => path !== undefined);
  if (distinct.length === 0) return;
  const indices = paths.map((path) => (path === undefined ? -1 : distinct.indexOf(path)));
  prim.relate(name, distinct).setUniform('int[]', `${name}:indices`, indices);
}

function setPath(stage: Stage, prim: PrimBuilder, { type, path }: Tendon): void {
  const stops: { target: Target; side?: string; segment: number }[] = [];
  const divisors = [1];
  for (const step of path) {
    const segment = divisors.length - 1;
    if (step.type === 'pulley') divisors[stops.length === 0 ? 0 : divisors.length] = step.divisor;
    else if (step.type === 'joint') stops.push({ target: { type: 'joint', name: step.joint }, segment });
    else if (step.type === 'site') stops.push({ target: { type: 'site', name: step.site }, segment });
    else stops.push({ target: { type: 'shape', name: step.shape }, side: step.sideSite, segment });
  }
  prim.setUniform('token', 'mjc:type', type);
  const paths = stops.map(({ target }) => stage.pathOf(target));
  setIndexed(prim, 'mjc:path', paths);
  if (type === 'fixed') {
    const coefficients = path.flatMap((step) => (step.type === 'joint' ? step.coefficient : []));
    prim.setUniform('double[]', 'mjc:path:coef', coefficients);
    return;
  }
  const segments = stops.map(({ segment }) => segment);
  prim.setUniform('int[]', 'mjc:path:segments', segments).setUniform('double[]', 'mjc:path:divisors', divisors);
  const sides = stops.map(({ side }) => (side === undefined ? undefined : stage.pathOf({ type: 'site', name: side })));
  setIndexed(prim, 'mjc:sideSites', sides);
}

export function writeTendons(stage: Stage): void {
  const referenceOf = referenceLengths(stage.asset);
  const physx = new PhysxTendons(stage);
  for (const tendon of stage.asset.tendons) {
    const { name, mujoco = {}, props, source } = tendon;
    const prim = stage.addTarget('tendon', stage.scope('tendons'), 'MjcTendon', name);
    setPath(stage, prim, tendon);
    const settings = shortened(mujoco, referenceOf({ type: 'tendon', name }));
    keepAsData(stage, prim, `tendon "${name}"`, setSchemaSettings(prim, TENDON, settings), source);
    if (props) {
      physx.write(tendon, settings, prim.prim.name);
    } else {
      stage.diagnostics.info('engine-specific', `tendon "${name}" acts in MuJoCo's solvers, and not in PhysX`, source);
    }
  }
}

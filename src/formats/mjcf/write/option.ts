import type { Settings } from '../../../model/element.js';
import { xmlNode, type XmlAttributes, type XmlNode } from '../../../support/xml-writer.js';
import { defaultScene } from '../mechanism/scene.js';
import { unless } from './attributes.js';
import type { Model } from './model.js';

const FLAG = 'flag:';
const USUAL_ITERATIONS = 100;

/** Undefined if all is as MuJoCo's defaults. */
export function writeOption(
  model: Model,
  { filtersParents }: { filtersParents: boolean },
  forFlexes: Partial<Settings>,
): XmlNode | undefined {
  const { asset } = model;
  const usual = defaultScene();
  const { gravity, timeStep, solverIterations, mujoco = {} } = asset.scene ?? usual;
  const entries = Object.entries({ ...mujoco, ...(!filtersParents && { [`${FLAG}filterparent`]: false }) });
  const flags = entries
    .filter(([key]) => key.startsWith(FLAG))
    .map(([key, isOn]) => [key.slice(FLAG.length), isOn ? 'enable' : 'disable'] as const);
  const others = Object.fromEntries(entries.filter(([key]) => !key.startsWith(FLAG)));
  // Other engines solve drives implicitly, and MuJoCo's default integrator blows up on the gains that they allow.
  const hasForeignDrives =
    asset.actuators.length === 0 && asset.joints.some((joint) => 'drive' in joint && joint.drive?.damping);

  const attributes: XmlAttributes = {
    timestep: unless(usual.timeStep, timeStep),
    gravity: mujoco[`${FLAG}gravity`] === false ? undefined : unless(usual.gravity, gravity),
    iterations: unless(USUAL_ITERATIONS, solverIterations),
    integrator: hasForeignDrives ? 'implicitfast' : undefined,
    ...model.settings('option', asset, others),
    ...forFlexes,
  };
  const flag =
    flags.length > 0 ? xmlNode('flag', model.settings('option/flag', asset, Object.fromEntries(flags))) : undefined;
  return flag || Object.values(attributes).some((value) => value !== undefined)
    ? xmlNode('option', attributes, [flag])
    : undefined;
}

import type { Tendon, TendonStep } from '../../../model/mechanism.js';
import { xmlNode, type XmlNode } from '../../../support/xml-writer.js';
import { withoutImpliedLimits } from './attributes.js';
import { describe, type Model } from './model.js';

/** Undefined if it names something that is not in the output. */
function stepNode(model: Model, step: TendonStep): XmlNode | undefined {
  if (step.type === 'pulley') return xmlNode('pulley', { divisor: step.divisor });
  if (step.type === 'joint') {
    const joint = model.nameOf({ type: 'joint', name: step.joint });
    return joint === undefined ? undefined : xmlNode('joint', { joint, coef: step.coefficient });
  }
  if (step.type === 'site') {
    const site = model.nameOf({ type: 'site', name: step.site });
    return site === undefined ? undefined : xmlNode('site', { site });
  }
  const geom = model.nameOf({ type: 'shape', name: step.shape });
  const sidesite = step.sideSite === undefined ? undefined : model.nameOf({ type: 'site', name: step.sideSite });
  return geom === undefined ? undefined : xmlNode('geom', { geom, sidesite });
}

function writeTendon(model: Model, tendon: Tendon): XmlNode[] {
  const steps = tendon.path.map((step) => stepNode(model, step));
  if (steps.includes(undefined)) {
    model.leaveOut(`${describe('tendon', tendon)} without all of its path`, tendon);
    return [];
  }
  model.leaveOutProps(tendon.props, 'tendon', tendon);
  const { material, ...others } = tendon.mujoco ?? {};
  const drawn = material ? model.nameOf({ type: 'material', name: String(material) }) : undefined;
  if (material && drawn === undefined) {
    const message = `the material of ${describe('tendon', tendon)} was left out, since no shape has it`;
    model.diagnostics.warn('not-representable', message, tendon.source, 'Give the tendon an rgba.');
  }
  // Only a spatial tendon is drawn.
  const { width, rgba, ...undrawn } = others;
  const settings = tendon.type === 'fixed' ? undrawn : { ...others, material: drawn };
  const attributes = withoutImpliedLimits(model.settings(`tendon/${tendon.type}`, tendon, settings));
  return [xmlNode(tendon.type, { name: model.claimIfNamed('tendon', tendon), ...attributes }, steps)];
}

export function writeTendons(model: Model): XmlNode[] {
  return model.asset.tendons.flatMap((tendon) => writeTendon(model, tendon));
}

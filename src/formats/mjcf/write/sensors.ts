import type { Sensor, TargetType } from '../../../model/mechanism.js';
import { xmlNode, type XmlAttributes, type XmlNode } from '../../../support/xml-writer.js';
import { ROOT } from '../document/vocabulary.js';
import { describe, type Model } from './model.js';

/** A frame is a body's own unless the source asks for that of its inertia. */
const OBJECT_TYPES: Partial<Record<TargetType, string>> = { body: 'xbody', shape: 'geom' };

function writeSensor(model: Model, sensor: Sensor): XmlNode[] {
  const { type, targets, mujoco = {} } = sensor;
  const refuse = (reason: string): XmlNode[] => {
    model.leaveOut(`${describe('sensor', sensor)} ${reason}`, sensor);
    return [];
  };
  if (!ROOT.children.get('sensor')?.children.has(type)) return refuse(`of type ${type}`);
  // The Asset has no name for what these settings name, of which only the nodes of soft bodies are written.
  const named = ['mesh', 'objname', 'refname'].filter((key) => key in mujoco);
  const nodes = Object.fromEntries(
    named.map((key) => [key, type.startsWith('frame') ? model.nodeBodies.get(String(mujoco[key])) : undefined]),
  );
  const foreign = named.find((key) => nodes[key] === undefined);
  if (foreign) return refuse(`without its ${foreign} "${String(mujoco[foreign])}"`);

  const roles: XmlAttributes = {};
  for (const [role, target] of Object.entries(targets)) {
    if (role.endsWith('name')) roles[role.replace('name', 'type')] = OBJECT_TYPES[target.type] ?? target.type;
    roles[role] = model.nameOf(target);
    if (roles[role] === undefined) return refuse(`without its ${target.type} "${target.name}"`);
  }
  if (mujoco.reftype === 'body' || (mujoco.objtype === 'body' && /^frame(quat|.axis)$/.test(type))) {
    const message = `${describe('sensor', sensor)} reads along a body's principal axes, whose order and signs may have changed`;
    model.diagnostics.warn('not-representable', message, sensor.source, 'Make it read an xbody or a site.');
  }
  const settings = model.settings(`sensor/${type}`, sensor);
  return [xmlNode(type, { name: model.claimIfNamed('sensor', sensor), ...roles, ...settings, ...nodes })];
}

export function writeSensors(model: Model): XmlNode[] {
  return model.asset.sensors.flatMap((sensor) => writeSensor(model, sensor));
}

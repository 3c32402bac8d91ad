import type { Asset } from '../../model/asset.js';
import { isAxisJoint } from '../../model/joint.js';
import type { TargetType } from '../../model/mechanism.js';

const namesOf = (items: readonly { name: string }[]): Set<string> => new Set(items.map(({ name }) => name));

/** Throws a plain error for a reference to nothing. Those between links, joints and shapes are left to `checkStructure`. */
export function checkReferences(asset: Asset): void {
  const known: Record<TargetType | 'joint with one axis', Set<string>> = {
    body: namesOf([...asset.bodies, ...asset.frames]).add('world'),
    joint: namesOf(asset.joints),
    'joint with one axis': namesOf(asset.joints.filter(isAxisJoint)),
    shape: namesOf(asset.shapes),
    site: namesOf(asset.sites),
    camera: namesOf(asset.cameras),
    tendon: namesOf(asset.tendons),
    actuator: namesOf(asset.actuators),
  };
  const refer = (owner: { name: string }, kind: keyof typeof known, name: string | undefined): void => {
    if (name !== undefined && !known[kind].has(name))
      throw new RangeError(`"${owner.name}" names "${name}", which is no ${kind}`);
  };

  for (const joint of asset.joints.filter(isAxisJoint)) refer(joint, 'joint with one axis', joint.mimic?.leader);
  for (const pair of asset.contactPairs) for (const name of pair.shapes) refer(pair, 'shape', name);
  for (const equality of asset.equalities) {
    for (const name of [equality.first, equality.second])
      refer(equality, equality.type === 'joint' ? 'joint with one axis' : 'tendon', name);
  }
  for (const actuator of asset.actuators) {
    refer(actuator, actuator.target.type, actuator.target.name);
    refer(actuator, 'site', actuator.secondSite?.name);
  }
  for (const tendon of asset.tendons) {
    for (const step of tendon.path) {
      if (step.type === 'joint') refer(tendon, 'joint with one axis', step.joint);
      if (step.type === 'site') refer(tendon, 'site', step.site);
      if (step.type !== 'wrap') continue;
      refer(tendon, 'shape', step.shape);
      refer(tendon, 'site', step.sideSite);
    }
  }
  for (const sensor of asset.sensors)
    for (const { type, name } of Object.values(sensor.targets)) refer(sensor, type, name);
  for (const item of [...asset.cameras, ...asset.lights]) refer(item, 'body', item.target);
  for (const item of [...asset.softBodies, ...asset.particles]) refer(item, 'body', item.body ?? undefined);
}

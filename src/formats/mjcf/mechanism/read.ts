import type { Asset } from '../../../model/asset.js';
import { byName } from '../../../support/collections.js';
import type { ReadContext } from '../../format.js';
import type { MjcfDocument } from '../spec.js';
import { readActuators } from './actuators.js';
import { setDrives } from './drives.js';
import { readEqualities } from './equalities.js';
import { resolveDampingRatios, resolveSpringDampers } from './inertia-gains.js';
import { readKeyframe } from './keyframes.js';
import { readEach, referencesOf } from './references.js';
import { moveToTargets } from './rotors.js';
import { defaultScene, readScene } from './scene.js';
import { readSensors } from './sensors.js';
import { readTendon } from './tendons.js';

/** Adds the scene, tendons, actuators, equalities, sensors and keyframes to an asset that has its bodies and joints. */
export function readMechanism(document: MjcfDocument, asset: Asset, { diagnostics }: ReadContext): void {
  asset.scene = diagnostics.attempt(() => readScene(document)) ?? defaultScene();
  const references = referencesOf(asset, document.world, document.tendons);
  asset.tendons = readEach('tendon', document.tendons, diagnostics, (spec, element) =>
    readTendon(spec, element, references, diagnostics),
  );
  for (const tendon of asset.tendons) references.tendons.items.set(tendon.name, tendon);

  const actuators = readActuators(document, references, diagnostics);
  asset.actuators = actuators.map(({ actuator }) => actuator);
  // Armature counts towards the inertia that gains follow, and a springdamper replaces only the joint's own damping.
  moveToTargets('armature', actuators, references);
  resolveDampingRatios(actuators, asset, references);
  resolveSpringDampers(asset, references, diagnostics);
  moveToTargets('damping', actuators, references);
  setDrives(actuators, asset, references.joints.items, diagnostics);

  readEqualities(document.equalities, asset, references, diagnostics);
  asset.sensors = readSensors(document, asset, references, diagnostics);
  const actuatorNamed = byName(actuators);
  asset.keyframes = readEach('key', document.keys, diagnostics, (key, element) =>
    readKeyframe(key, element, actuatorNamed, references, diagnostics),
  );
}

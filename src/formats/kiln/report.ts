import type { Asset } from '../../model/asset.js';
import type { Element } from '../../model/element.js';
import type { Diagnostics } from '../../support/diagnostics.js';

const LISTED_NAMES = 5;
const COMPUTED = ['convexDecomposition', 'meshSimplification', 'boundingCube', 'boundingSphere', 'boundingCapsule'];

/** Names what a program that reads only the engine arrays would miss. */
export function reportBeyondArrays(asset: Asset, diagnostics: Diagnostics): void {
  const { joints } = asset;
  const kinds: Record<string, Element[]> = {
    actuators: asset.actuators,
    tendons: asset.tendons,
    equalities: asset.equalities,
    sensors: asset.sensors,
    'the limits of ball joints': joints.filter((joint) => joint.type === 'ball' && joint.upper !== undefined),
    'the type of acceleration drives': joints.filter(
      (joint) => 'drive' in joint && joint.drive?.type === 'acceleration',
    ),
  };
  for (const [kind, elements] of Object.entries(kinds)) {
    if (elements.length === 0) continue;
    const names = elements.slice(0, LISTED_NAMES).map(({ name }) => `"${name}"`);
    const more = elements.length > LISTED_NAMES ? ` and ${elements.length - LISTED_NAMES} more` : '';
    const message = `the file keeps ${kind} in asset_json, but not in the engine arrays: ${names.join(', ')}${more}`;
    diagnostics.info('kept-as-data', message, elements[0].source);
  }
  for (const { body, geometry, collider, source } of asset.shapes) {
    if (geometry.type !== 'mesh' || !COMPUTED.includes(collider?.approximation ?? '')) continue;
    const owner = `collider "${geometry.mesh.name}" of "${body ?? 'the world'}"`;
    const message = `${owner} is plain triangles in the engine arrays, which cannot ask for ${collider?.approximation ?? ''}`;
    diagnostics.warn('not-representable', message, source, 'Add --bake-colliders.');
  }
}

import type { Site } from '../../model/asset.js';
import type { Primitive } from '../../model/shape.js';
import { keepAsData, setSchemaSettings } from './mujoco/settings.js';
import { addPrimitive } from './primitives.js';
import type { Stage } from './stage.js';
import { setTransform } from './transform.js';

const MARKER: Primitive = { type: 'sphere', radius: 0.005 };

function shapeOf(stage: Stage, { name, geometry, source }: Site): Primitive {
  if (geometry.type !== 'mesh' && geometry.type !== 'heightfield') return geometry;
  stage.diagnostics.warn(
    'not-representable',
    `site "${name}" is a ${geometry.type}, and became a small sphere`,
    source,
  );
  return MARKER;
}

export function writeSites(stage: Stage): void {
  for (const site of stage.asset.sites) {
    const { name, material, mujoco, source } = site;
    const { parent, pose } = stage.seatOf(site);
    const { prim, scale } = addPrimitive(shapeOf(stage, site), (typeName) =>
      stage.addTarget('site', stage.scope('sites', parent), typeName, name),
    );
    prim
      .apply('NewtonSiteAPI', 'MjcSiteAPI')
      .setUniform('token', 'purpose', 'guide')
      .set('color3f[]', 'primvars:displayColor', material?.color)
      .set('float[]', 'primvars:displayOpacity', material && material.opacity < 1 ? [material.opacity] : undefined);
    setTransform(prim, pose, scale);
    keepAsData(stage, prim, `site "${name}"`, setSchemaSettings(prim, { group: 'int' }, mujoco), source);
  }
}

import { readAsset } from '../../../src/index.js';
import { folder } from '../../helpers.js';

/** A prim with each of `body` on a line of its own. `schemas` are separated by spaces. */
export const prim = (type, name, schemas = '', ...body) =>
  `def ${type} "${name}" ${schemas && `(apiSchemas = ${JSON.stringify(schemas.split(' '))})`}\n{\n${body.join('\n')}\n}`;

export const at = (x, y, z) =>
  `double3 xformOp:translate = (${x}, ${y}, ${z})\nuniform token[] xformOpOrder = ["xformOp:translate"]`;

export const body = (name, ...rest) => prim('Cube', name, 'PhysicsRigidBodyAPI PhysicsCollisionAPI', ...rest);

export const joint = (type, name, first, second, schemas = '', ...rest) =>
  prim(
    `Physics${type}Joint`,
    name,
    schemas,
    ...[first, second].map((path, side) => (path ? `rel physics:body${side} = </${path}>` : '')),
    ...rest,
  );

export const layer = (prims, metadata = 'metersPerUnit = 1\nupAxis = "Z"') =>
  `#usda 1.0\n(\n${metadata}\n)\n${prims.join('\n')}\n`;

export async function readStage(prims, { metadata = undefined, files = {}, ...options } = {}) {
  const path = folder({ 'stage.usda': layer(prims, metadata), ...files });
  const { asset, diagnostics } = await readAsset(path('stage.usda'), options);
  const warnings = diagnostics.filter(({ severity }) => severity === 'warning').map(({ message }) => message);
  return { asset, diagnostics, warnings };
}

import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { convert, readAsset } from '../../../src/index.js';
import { folder } from '../../helpers.js';

/** Converts the first of `files` with `repair`, and checks on the way that a second repair finds nothing to do. */
export async function repair(files, options = {}) {
  const path = folder(files);
  const { output, diagnostics } = await convert(path(Object.keys(files)[0]), path('once/bot.kiln'), {
    repair: true,
    ...options,
  });
  const again = await convert(output, path('twice/bot.kiln'), { repair: true });
  expect(again.diagnostics.filter(({ code }) => code === 'repaired')).toEqual([]);
  expect(readFileSync(again.output).equals(readFileSync(output))).toBe(true);
  return {
    ...(await readAsset(output)).asset,
    repairs: diagnostics.filter(({ code }) => code === 'repaired').map(({ line, message }) => `${line}: ${message}`),
    warnings: diagnostics.filter(({ severity }) => severity === 'warning').map(({ code }) => code),
  };
}

/** With the body on line 2 and what follows the tree on line 3. */
export const mjcf = (body, rest = '') => ({
  'bot.xml': `<mujoco><compiler angle="radian"/><worldbody>\n<body name="b">${body}</body></worldbody>\n${rest}</mujoco>`,
});

/** Two bodies, and a joint on line 7. */
export const usda = (type, attributes, schemas = '') => {
  const body = (name) =>
    `def Xform "${name}" (apiSchemas = ["PhysicsRigidBodyAPI", "PhysicsMassAPI"]) { float physics:mass = 1; float3 physics:diagonalInertia = (1, 1, 1); }`;
  return {
    'bot.usda': `#usda 1.0
(defaultPrim = "bot"; metersPerUnit = 1; upAxis = "Z")
def Xform "bot"
{
${body('a')}
${body('b')}
def ${type} "j" (apiSchemas = [${schemas}]) {
rel physics:body0 = </bot/a>
rel physics:body1 = </bot/b>
${attributes.join('\n')}
}
}`,
  };
};

// `npm run generate` rewrites the files that these tests compare.
import { Ajv } from 'ajv';
import { format, resolveConfig } from 'prettier';
import { describe, expect, it } from 'vitest';
import { MANIFEST_FIELDS } from '../../src/schemas/build-options.js';
import { referencePage } from '../../src/schemas/cfg/reference-page.js';
import { jsonSchema } from '../../src/schemas/json-schema.js';
import { CONFIG_FIELDS, FILE_FIELDS } from '../../src/schemas/options.js';
import { validate } from '../../src/schemas/validate.js';
import { Diagnostics } from '../../src/support/diagnostics.js';

async function expectFile(filepath, text) {
  const formatted = await format(text, { ...(await resolveConfig(filepath)), filepath });
  await expect(formatted).toMatchFileSnapshot(`../../${filepath}`);
}

it('has a current cfg reference', () => expectFile('docs/cfg-reference.md', referencePage()));
it('has a current JSON Schema', () => expectFile('config.schema.json', JSON.stringify(jsonSchema(FILE_FIELDS))));
it('has a current JSON Schema for manifests', () =>
  expectFile('manifest.schema.json', JSON.stringify(jsonSchema(MANIFEST_FIELDS, 'simkiln manifest'))));

describe('the JSON Schema, as Ajv reads it, agrees with validation', () => {
  const accepts = new Ajv({ allowUnionTypes: true }).compile(jsonSchema(FILE_FIELDS));
  it.each([
    [true, { rigid_props: { max_depenetration_velocity: 5, linearDamping: null } }],
    [true, { jointDriveProps: { max_effort: 3 }, jointDrive: { gains: { stiffness: { 'a.*': 1 }, damping: 2 } } }],
    [true, { overrides: [{ match: 'a', meshCollisionProps: { meshApproximationName: 'triangleMesh' } }] }],
    [true, { scale: 2, keepLinks: 'tool' }],
    [true, { scale: [1, 2, 3] }],
    [false, { scale: [1, 2] }],
    [false, { massProps: { mass: 0 } }],
    [false, { collisionProps: { sdfMaxResolution: 12 } }],
    [false, { rigidProps: { solverPositionIterationCount: 1.5 } }],
    [false, { rigidProps: { mass: 1 } }],
    [false, { overrides: [{ massProps: { mass: 1 } }] }],
  ])('%s: %j', (isValid, config) => {
    const diagnostics = new Diagnostics();
    validate({ type: 'object', fields: CONFIG_FIELDS }, config, diagnostics);
    expect([accepts(config), diagnostics.list.length === 0]).toEqual([isValid, isValid]);
  });
});

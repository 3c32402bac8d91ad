// Programs depend on every name here. Add freely; never remove or rename one.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { COMMANDS } from '../commands/index.js';
import * as library from '../src/index.js';
import * as isaaclab from '../src/isaaclab.js';
import { BUILD_FIELDS, MANIFEST_FIELDS } from '../src/schemas/build-options.js';
import { CFG_FIELDS } from '../src/schemas/cfg/groups.js';
import { CONFIG_FIELDS } from '../src/schemas/options.js';
import { PARTICLE_GROUPS } from '../src/schemas/particle-options.js';
import * as sensors from '../src/sensors.js';
import * as sim from '../src/sim.js';
import { ArticulationData } from '../src/sim/articulation-data.js';
import { RigidObjectCollectionData } from '../src/sim/body-data.js';
import { DeformableObjectData } from '../src/sim/deformable.js';
import { DIAGNOSTIC_CODES, RULE_CODES } from '../src/support/diagnostics.js';

const keysOf = (fields, prefix = '') =>
  Object.entries(fields).flatMap(([key, field]) =>
    field.fields ? keysOf(field.fields, `${prefix}${key}.`) : prefix + key,
  );

function membersOf(type) {
  const names = new Set();
  for (let own = type.prototype; own && own !== Object.prototype; own = Object.getPrototypeOf(own))
    for (const name of Object.getOwnPropertyNames(own)) if (name !== 'constructor') names.add(name);
  return [...names].sort();
}

const classesOf = (module) => Object.fromEntries(Object.entries(module).map(([name, each]) => [name, membersOf(each)]));

async function flagsByCommand() {
  const flags = {};
  for (const [name, load] of COMMANDS) {
    flags[name] = Object.entries((await load()).command.flags).map(
      ([flag, { char }]) => `--${flag}${char ? ` -${char}` : ''}`,
    );
  }
  return flags;
}

describe('the public interface', () => {
  it('has these exports', () => expect(Object.keys(library).sort()).toMatchSnapshot());
  it('has these exports for Isaac Lab', () => expect(Object.keys(isaaclab).sort()).toMatchSnapshot());
  it('has these exports and members for simulating', () => expect(classesOf(sim)).toMatchSnapshot());
  it('has these readings', () =>
    expect(classesOf({ ArticulationData, RigidObjectCollectionData, DeformableObjectData })).toMatchSnapshot());
  it('has these exports and members for sensors', () => expect(classesOf(sensors)).toMatchSnapshot());
  it('has these flags', async () => expect(await flagsByCommand()).toMatchSnapshot());
  it('has these configuration keys', () => expect(keysOf(CONFIG_FIELDS)).toMatchSnapshot());
  it('has these manifest and build keys', () =>
    expect([MANIFEST_FIELDS, MANIFEST_FIELDS.assets.of.fields, BUILD_FIELDS].map(Object.keys)).toMatchSnapshot());
  it('has these diagnostic codes', () => expect(DIAGNOSTIC_CODES.toSorted()).toMatchSnapshot());
});

describe('the manual', () => {
  const absentFrom = (page, names) => names.filter((name) => !readFileSync(`docs/${page}.md`, 'utf8').includes(name));

  it('explains every diagnostic code', () => {
    expect(
      absentFrom(
        'diagnostics',
        DIAGNOSTIC_CODES.filter((code) => !RULE_CODES.includes(code)).map((code) => `\`${code}\``),
      ),
    ).toEqual([]);
  });

  it('lists every flag and configuration key', async () => {
    const flags = Object.values(await flagsByCommand()).flatMap((list) => list.map((flag) => flag.split(' ')[0]));
    // The cfgs have a generated page, and the rules a table.
    const keys = keysOf(CONFIG_FIELDS)
      .filter((key) => !(key.split('.')[0] in { ...CFG_FIELDS, ...PARTICLE_GROUPS }))
      .map((key) => key.replace(/^rules\./, ''));
    const pages = ['command-line', 'diff', 'check', 'build', 'cache', 'ci', 'simulate', 'serve', 'render', 'view'];
    expect(pages.reduce((left, page) => absentFrom(page, left), flags)).toEqual([]);
    expect(pages.reduce((left, page) => absentFrom(page, left), keys)).toEqual([]);
  });
});

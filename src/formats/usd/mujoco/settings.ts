import type { Setting, Settings } from '../../../model/element.js';
import type { SourceLocation } from '../../../support/diagnostics.js';
import type { PrimBuilder } from '../../../usd/build.js';
import { setNotes, type Stage } from '../stage.js';

/** A USD type, a `:min` and `:max` pair, a true-or-false token, or the tokens that are allowed. */
export type Form =
  'bool' | 'int' | 'float' | 'double' | 'double3' | 'color4f' | 'int[]' | 'double[]' | 'range' | 'limited' | string[];

/** Attributes of one mjcPhysics schema, without `mjc:`. In lower case, each is the name of an MJCF attribute. */
export type MujocoSchema = Readonly<Record<string, Form>>;

export function prefixed(prefix: string, settings: Settings = {}): Settings {
  return Object.fromEntries(Object.entries(settings).map(([key, value]) => [`${prefix}${key}`, value]));
}

/** Returns false if the schema cannot hold this value. */
function setSetting(prim: PrimBuilder, name: string, form: Form, value: Setting): boolean {
  if (Array.isArray(form)) {
    const token = String(value).toLowerCase();
    if (form.includes(token)) prim.setUniform('token', name, token);
    return form.includes(token);
  }
  if (form === 'limited') {
    prim.setUniform('token', name, String(value));
  } else if (form === 'range') {
    if (!Array.isArray(value)) return false;
    prim.setUniform('double', `${name}:min`, value[0]).setUniform('double', `${name}:max`, value[1]);
  } else if (form.endsWith('[]')) {
    prim.setUniform(form, name, typeof value === 'number' ? [value] : value);
  } else {
    if (Array.isArray(value) !== (form === 'double3' || form === 'color4f')) return false;
    prim.setUniform(form, name, form === 'bool' ? value === true || value === 'enable' : value);
  }
  return true;
}

/** Of each schema, by their MJCF names. */
const attributeNames = new WeakMap<MujocoSchema, Map<string, string>>();

/** Authors the settings that a schema has attributes for, and returns the others. */
export function setSchemaSettings(prim: PrimBuilder, schema: MujocoSchema, settings: Settings = {}): Settings {
  const names = attributeNames.get(schema) ?? new Map(Object.keys(schema).map((name) => [name.toLowerCase(), name]));
  attributeNames.set(schema, names);
  const others: Settings = {};
  for (const [key, value] of Object.entries(settings)) {
    const name = names.get(key);
    if (name === undefined || !setSetting(prim, `mjc:${name}`, schema[name], value)) others[key] = value;
  }
  return others;
}

/** Keeps settings that no schema has a place for, and says so. `subject` reads as in `joint "knee"`. */
export function keepAsData(
  stage: Stage,
  prim: PrimBuilder,
  subject: string,
  settings: Settings | undefined,
  at?: SourceLocation,
): void {
  const keys = Object.keys(settings ?? {});
  if (keys.length === 0) return;
  setNotes(prim, { notes: prefixed('mjc:', settings) });
  const message = `no USD schema holds the ${keys.join(', ')} of ${subject}; see its customData`;
  stage.diagnostics.info('kept-as-data', message, at);
}

export const SOLVER_SETTINGS: MujocoSchema = { solref: 'double[]', solimp: 'double[]' };

/** What joints and tendons share. */
export const LIMIT_SETTINGS: MujocoSchema = {
  group: 'int',
  margin: 'double',
  stiffness: 'double',
  solreflimit: 'double[]',
  solimplimit: 'double[]',
  solreffriction: 'double[]',
  solimpfriction: 'double[]',
  actuatorfrcrange: 'range',
  actuatorfrclimited: 'limited',
};

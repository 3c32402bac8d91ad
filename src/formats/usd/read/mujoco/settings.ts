import type { Setting, Settings } from '../../../../model/element.js';
import type { Form, MujocoSchema } from '../../mujoco/settings.js';
import type { Prim } from '../prim.js';

function readSetting(prim: Prim, name: string, form: Form): Setting | undefined {
  if (Array.isArray(form)) return prim.text(name);
  if (form === 'bool') return prim.flag(name);
  if (form === 'limited') {
    const token = prim.choice(name, ['true', 'false', 'auto']) ?? 'auto';
    return token === 'auto' ? undefined : token === 'true';
  }
  if (form === 'range') {
    const ends = ['min', 'max'].map((end) => {
      const value = prim.attribute(`${name}:${end}`)?.value;
      return typeof value === 'number' ? value : undefined;
    });
    return ends.some((end) => end !== undefined) ? ends.map((end) => end ?? 0) : undefined;
  }
  return form === 'int' || form === 'float' || form === 'double' ? prim.number(name) : prim.numbers(name);
}

/** What a prim authors of one mjcPhysics schema, by MJCF attribute name. */
export function readSchemaSettings(prim: Prim, schema: MujocoSchema): Partial<Settings> {
  const settings: Settings = {};
  for (const [name, form] of Object.entries(schema)) {
    const value = readSetting(prim, `mjc:${name}`, form);
    if (value !== undefined) settings[name.toLowerCase()] = value;
  }
  return settings;
}

/** The same, with what our writer keeps as data. */
export function readSettings(prim: Prim, schema: MujocoSchema): Partial<Settings> {
  return { ...readSchemaSettings(prim, schema), ...prim.data('mjc') };
}

/** Says outright whether each range applies, where MuJoCo would infer it. */
export function settleLimits(settings: Partial<Settings>, prefixes: readonly string[]): void {
  for (const prefix of prefixes) {
    const range = settings[`${prefix}range`];
    if (Array.isArray(range)) settings[`${prefix}limited`] ??= range[0] < range[1];
  }
}

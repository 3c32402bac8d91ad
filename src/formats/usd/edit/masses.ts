import { MASS, type MassCfg } from '../../../schemas/cfg/bodies.js';
import type { ComposedPrim } from '../../../usd/compose/composed.js';
import type { TypeName } from '../../../usd/layer.js';
import { isNumbers } from '../read/prim.js';
import type { Editing } from './editing.js';
import { definedPrims } from './editor.js';
import { bodyOf, has, isCollider, numberOf, valueOf } from './kinds.js';

const INERTIAS = ['physics:diagonalInertia', 'newton:inertia'];

/** The values with which USD says that the engine is to work it out. */
const UNSET: [TypeName, string, number | number[]][] = [
  ['float', 'physics:mass', 0],
  ['point3f', 'physics:centerOfMass', [-Infinity, -Infinity, -Infinity]],
  ['float3', 'physics:diagonalInertia', [0, 0, 0]],
  ['quatf', 'physics:principalAxes', [0, 0, 0, 0]],
  ['double[]', 'newton:inertia', []],
];

/** 0 if the prim gives none. */
const own = (prim: ComposedPrim, key: keyof MassCfg): number =>
  has(prim, 'PhysicsMassAPI') ? Math.max(numberOf(prim, `physics:${key}`) ?? 0, 0) : 0;

/** Sets the two attributes and no others, as Isaac Lab does. */
export function setMass(editing: Editing, prim: ComposedPrim, cfg: MassCfg): void {
  editing.setProps(prim, MASS, cfg);
  if (cfg.density === undefined || cfg.mass !== undefined || own(prim, 'mass') === 0) return;
  const message = `a density changes nothing for <${prim.path}>, whose mass takes precedence`;
  editing.diagnostics.warn('option-unused', message, prim.source, 'Set its mass instead.');
}

/** Does what `convert` does: a mass scales the inertia, and a density has the body weighed anew. */
export function reweigh(editing: Editing, body: ComposedPrim, cfg: MassCfg): void {
  if (cfg.mass === undefined) return weighAnew(editing, body, cfg);
  const before = own(body, 'mass');
  setMass(editing, body, cfg);
  for (const name of INERTIAS) {
    const { typeName, value } = body.attributes.get(name) ?? {};
    if (!typeName || value === undefined || !isNumbers(value) || !Array.from(value).some(Boolean)) continue;
    if (before > 0) {
      const scaled = Array.from(value, (moment) => (moment * own(body, 'mass')) / before);
      editing.editor.edit(body).set(typeName, name, scaled);
    } else {
      const message = `<${body.path}> has an inertia and had no mass to scale it by, so its inertia is as it was`;
      editing.diagnostics.warn('option-unused', message, body.source, 'Check that the two fit.');
    }
  }
}

function weighAnew(editing: Editing, body: ComposedPrim, cfg: MassCfg): void {
  const colliders = definedPrims([body]).filter((prim) => isCollider(prim) && bodyOf(prim) === body);
  if (colliders.length === 0) {
    const message = `<${body.path}> has no collider to weigh at ${cfg.density} kg/m³, so its mass is as it was`;
    return editing.diagnostics.warn('option-unused', message, body.source, 'Give it a mass instead.');
  }
  // A collider's own mass or density beats that of its body.
  const weighed = colliders.filter((prim) => prim !== body && own(prim, 'mass') + own(prim, 'density') > 0);
  for (const prim of [body, ...editing.writable('massProps', weighed, (collider) => collider)]) {
    for (const [type, name, unset] of UNSET) {
      if (valueOf(prim, name) !== undefined) editing.editor.edit(prim).set(type, name, unset);
    }
    setMass(editing, prim, cfg);
  }
}

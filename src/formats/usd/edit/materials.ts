// Physics materials. One is changed in place only if every collider that uses it is to change alike.
import { MATERIAL, type PhysicsMaterialCfg } from '../../../schemas/cfg/colliders.js';
import { groupBy, remember } from '../../../support/collections.js';
import { USUAL_MATERIAL } from '../../../transforms/cfg/colliders.js';
import type { ComposedPrim } from '../../../usd/compose/composed.js';
import { Bindings } from '../read/bindings.js';
import { describePrims, type Editing } from './editing.js';
import { instancesAbove, lineage } from './editor.js';
import { has, isCollider, unplaced } from './kinds.js';

type MaterialFinder = (prim: ComposedPrim) => ComposedPrim | undefined;

/** Gives the material that a prim is bound to for physics, as the stage is now. */
export function bindingFinder({ editor }: Editing): MaterialFinder {
  const bindings = new Bindings({
    stage: editor.stage,
    primAt: (path = '') => {
      const prim = editor.primAt(path);
      return prim && unplaced(prim);
    },
    // A binding to nothing is the original's own fault, and an edit leaves it as it is.
    remark: () => undefined,
  });
  return (prim) => bindings.materialOf(unplaced(prim), ['physics', ''])?.composed;
}

/** The same, if that is a material for rigid colliders. */
function materialFinder(editing: Editing): MaterialFinder {
  const boundTo = bindingFinder(editing);
  return (collider) => {
    const material = boundTo(collider);
    return material && has(material, 'PhysicsMaterialAPI') ? material : undefined;
  };
}

export function setMaterials(editing: Editing, cfgs: ReadonlyMap<ComposedPrim, PhysicsMaterialCfg>): void {
  if (cfgs.size === 0) return;
  const rebound = new Map<ComposedPrim, ComposedPrim>();
  for (const [material, users] of groupBy(editing.prims().filter(isCollider), materialFinder(editing))) {
    const byCfg = groupBy(users, (collider) => JSON.stringify(cfgs.get(collider)));
    for (const colliders of byCfg.values()) {
      const cfg = cfgs.get(colliders[0]);
      if (!cfg) continue;
      if (material && byCfg.size === 1 && instancesAbove(material).length === 0) {
        editing.setProps(material, MATERIAL, cfg);
        continue;
      }
      const copies = new Map<ComposedPrim | undefined, ComposedPrim>();
      for (const collider of editing.writable('physicsMaterial', colliders, (prim) => prim)) {
        const top = lineage(collider).findLast(({ isInstance }) => !isInstance);
        const copy = remember(copies, top, () => addMaterial(editing, top, material, cfg));
        editing.editor.edit(collider).apply('MaterialBindingAPI').relate('material:binding:physics', [copy.path]);
        rebound.set(collider, copy);
      }
    }
  }
  const materialOf = materialFinder(editing);
  const beaten = [...rebound].flatMap(([collider, copy]) => (materialOf(collider) === copy ? [] : collider));
  if (beaten.length === 0) return;
  const message = `physicsMaterial cannot be set on ${describePrims(beaten)}: a stronger binding gives it a shared material`;
  editing.diagnostics.error('not-representable', message, beaten[0].source, 'Set it for all that share the material.');
}

/** It goes under the collider's root prim, so that a reference to that prim brings it along. */
function addMaterial(
  editing: Editing,
  top: ComposedPrim | undefined,
  original: ComposedPrim | undefined,
  cfg: PhysicsMaterialCfg,
): ComposedPrim {
  const copy = copyMaterial(editing, top, original);
  const { staticFriction, dynamicFriction } = USUAL_MATERIAL;
  editing.setProps(copy, MATERIAL, original ? cfg : { staticFriction, dynamicFriction, ...cfg });
  return copy;
}

/** A new material under `top`, with the physics of the original if there is one. */
export function copyMaterial({ editor }: Editing, top?: ComposedPrim, original?: ComposedPrim): ComposedPrim {
  const known = editor.primAt(`${top?.path ?? ''}/PhysicsMaterials`);
  const isUsable = known?.active && known.specifier === 'def' && !known.isInstance;
  const scope = isUsable ? known : editor.define(top, 'Scope', 'PhysicsMaterials').prim;
  const copy = editor.define(scope, 'Material', original?.name ?? 'material').apply('PhysicsMaterialAPI');
  for (const schema of original?.apiSchemas ?? []) copy.apply(schema);
  for (const { typeName, name, value } of original?.attributes.values() ?? []) {
    if (!/^(in|out)puts:/.test(name)) copy.set(typeName, name, value);
  }
  return copy.prim;
}

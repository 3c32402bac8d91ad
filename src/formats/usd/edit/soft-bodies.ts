// The cfgs of the soft bodies that a stage has.
import { reportDefaultMaterial } from '../../../model/default-soft-material.js';
import type { SoftBody } from '../../../model/deformable.js';
import { DEFORMABLE_MATERIAL, SOFT_BODY, SOFT_COLLIDER } from '../../../schemas/cfg/deformables.js';
import type { DeformableBodyCfg, DeformableMaterialCfg } from '../../../schemas/cfg/deformables.js';
import { attributesOf } from '../../../schemas/cfg/table.js';
import { groupBy } from '../../../support/collections.js';
import { fieldsFor, reportForeignFields, unstatedKeys } from '../../../transforms/cfg/deformables.js';
import { materialCfgOf, withMaterialCfg } from '../../../transforms/cfg/soft-material.js';
import type { ComposedPrim } from '../../../usd/compose/composed.js';
import { readSubstance } from '../read/soft/material.js';
import { readSimulationMesh, type Remarks } from '../read/soft/mesh.js';
import { matrixOf } from '../read/transforms.js';
import { setSoftMaterial, setThickness } from '../soft/author.js';
import { isSoftBody, simulatedType, THICKNESS_POWERS } from '../soft/schemas.js';
import { checkCollider } from './colliders.js';
import type { Editing } from './editing.js';
import { definedPrims, instancesAbove } from './editor.js';
import type { Family } from './families.js';
import { isCollider, numberOf, unplaced, valueOf, worldOf } from './kinds.js';
import { bindingFinder, copyMaterial } from './materials.js';

interface Parts {
  type: SoftBody['type'];
  simulated: ComposedPrim;
  collider: ComposedPrim;
}

/** An edit leaves as it is what the model could not hold. */
const SILENT: Remarks = { remark: () => undefined };

/** A body that has no simulated mesh yet stands in for it. */
function partsOf(body: ComposedPrim): Parts {
  const below = definedPrims([body]);
  const simulated = below.find(simulatedType) ?? body;
  return { type: simulatedType(simulated) ?? 'volume', simulated, collider: below.find(isCollider) ?? simulated };
}

const offsetsOf = ({ contactOffset, restOffset }: DeformableBodyCfg): DeformableBodyCfg => ({
  contactOffset,
  restOffset,
});

/** Keeps the stage's own weights from winning over those that are asked for. */
function blockWeights({ editor }: Editing, body: ComposedPrim, ...others: string[]): void {
  const { simulated } = partsOf(body);
  if (instancesAbove(simulated).length === 0) {
    for (const name of ['physics:masses', 'physics:masses:elementType']) editor.edit(simulated).block(name);
  }
  for (const name of others) if (numberOf(body, name)) editor.edit(body).set('float', name, 0);
}

export function checkSoftBodies(editing: Editing, cfgs: readonly [ComposedPrim, DeformableBodyCfg][]): void {
  for (const [body, cfg] of cfgs) checkCollider(editing, partsOf(body).collider, offsetsOf(cfg));
}

export function setSoftBodies(editing: Editing, cfgs: readonly [ComposedPrim, DeformableBodyCfg][]): void {
  const typed = cfgs.map(([body, cfg]) => [partsOf(body).type, cfg] as const);
  reportForeignFields('deformableProps', typed, editing.diagnostics);
  for (const [body, given] of cfgs) {
    const { type, collider } = partsOf(body);
    const { contactOffset, restOffset, ...cfg } = fieldsFor(type, given);
    editing.setProps(body, SOFT_BODY, cfg);
    if (cfg.mass !== undefined) blockWeights(editing, body);
    if ((contactOffset ?? restOffset) === undefined) continue;
    for (const prim of editing.writable('an offset', [collider], (each) => each)) {
      editing.setProps(prim, SOFT_COLLIDER, offsetsOf(given));
    }
  }
}

export const SOFT_BODIES: Family<DeformableBodyCfg> = {
  group: 'deformableProps',
  kind: 'soft body',
  isMember: isSoftBody,
  check: (editing, bodies, cfg) =>
    checkSoftBodies(
      editing,
      bodies.map((body) => [body, cfg]),
    ),
  set: (editing, bodies, cfg) =>
    setSoftBodies(
      editing,
      bodies.map((body) => [body, cfg]),
    ),
};

/** Every engine's form of the material is written again, so that they agree. */
function setMaterial(
  editing: Editing,
  body: ComposedPrim,
  given: readonly DeformableMaterialCfg[],
  { original, isShared }: { original?: ComposedPrim; isShared: boolean },
): void {
  const { editor, diagnostics, length, mass } = editing;
  const { type, simulated, collider } = partsOf(body);
  const cfgs = given.map((cfg) => fieldsFor(type, cfg));
  const toMetres = matrixOf({ position: [0, 0, 0], rotation: [0, 0, 0, 1] }, [length, length, length]);
  const { mesh } = readSimulationMesh(SILENT, unplaced(simulated), type, toMetres.multiply(worldOf(simulated)));
  const prims = { simulated: unplaced(simulated), material: original && unplaced(original) };
  const { substance, unstated } = readSubstance(SILENT, prims, mesh, { length, mass });
  const changed = cfgs.reduce(withMaterialCfg, substance);
  const invented = unstatedKeys(cfgs).filter((key) => unstated.includes(key));
  reportDefaultMaterial({ name: body.path, source: body.source, material: changed.material }, diagnostics, invented);

  const material = original && !isShared ? original : copyMaterial(editing, body, original);
  if (material !== original) {
    for (const prim of new Set([body, simulated])) {
      editor.edit(prim).apply('MaterialBindingAPI').relate('material:binding:physics', [material.path]);
    }
  }
  const values = materialCfgOf(changed);
  const stale = [
    ...Object.entries(DEFORMABLE_MATERIAL).flatMap(([key, field]) => (key in values ? [] : attributesOf(key, field))),
    ...Object.keys(THICKNESS_POWERS).flatMap((key) =>
      changed.props?.[key] === undefined ? { name: `physics:${key}` } : [],
    ),
  ];
  for (const { name } of stale) editor.edit(material).block(name);
  setSoftMaterial(editor.edit(material), changed, { length, mass });

  const { thickness, particleRadius, density } = cfgs.reduce((all, cfg) => ({ ...all, ...cfg }));
  const hasThickness = valueOf(simulated, 'physics:thicknesses') !== undefined;
  if (values.thickness && (thickness || !hasThickness)) setThickness(editor.edit(simulated), values.thickness / length);
  if (particleRadius !== undefined) {
    checkCollider(editing, collider, { restOffset: particleRadius });
    editing.setProps(collider, SOFT_COLLIDER, { restOffset: particleRadius });
  }
  if (density !== undefined) blockWeights(editing, body, 'omniphysics:mass', 'physics:mass', 'physics:density');
}

/** A material is changed in place only if nothing else uses it, since its forms depend on the mesh. */
export function setSoftMaterials(editing: Editing, cfgs: readonly [ComposedPrim, DeformableMaterialCfg[]][]): void {
  if (cfgs.length === 0) return;
  const { diagnostics } = editing;
  const typed = cfgs.flatMap(([body, values]) => values.map((cfg) => [partsOf(body).type, cfg] as const));
  reportForeignFields('deformableMaterial', typed, diagnostics);
  const materialOf = bindingFinder(editing);
  const users = groupBy(
    editing.prims().filter((prim) => isCollider(prim) || simulatedType(prim)),
    materialOf,
  );
  for (const [body, values] of editing.writable('deformableMaterial', cfgs, ([prim]) => partsOf(prim).simulated)) {
    const { simulated, collider } = partsOf(body);
    if (!simulatedType(simulated)) {
      const message = `deformableMaterial cannot be set on <${body.path}>: it has no simulated mesh`;
      diagnostics.warn('option-unused', message, body.source, 'Make one with `simkiln convert --deformable`.');
      continue;
    }
    const bound = materialOf(simulated);
    const original =
      bound && [...bound.attributes.keys()].some((name) => !/^(in|out)puts:/.test(name)) ? bound : undefined;
    const others = users.get(original)?.some((prim) => prim !== simulated && prim !== collider) === true;
    const isShared = others || (original !== undefined && instancesAbove(original).length > 0);
    diagnostics.attempt(() => setMaterial(editing, body, values, { original, isShared }));
  }
}

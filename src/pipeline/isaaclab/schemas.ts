// The functions of `isaaclab.sim.schemas`. Each checks all that it can before it changes anything.
import { setContactSensor } from '../../formats/usd/edit/bodies.js';
import { defineSoftBody, type Meshing } from '../../formats/usd/edit/define-soft-body.js';
import type { Editing } from '../../formats/usd/edit/editing.js';
import { definedPrims } from '../../formats/usd/edit/editor.js';
import { ARTICULATIONS, BODIES, COLLIDERS, DRIVES, MASSES, MESH_COLLIDERS } from '../../formats/usd/edit/families.js';
import { tendons, type DefinableFamily, type Family } from '../../formats/usd/edit/families.js';
import { isBody } from '../../formats/usd/edit/kinds.js';
import { SOFT_BODIES } from '../../formats/usd/edit/soft-bodies.js';
import type { CollisionCfg, MeshCollisionCfg } from '../../schemas/cfg/colliders.js';
import type { DeformableBodyCfg } from '../../schemas/cfg/deformables.js';
import { CFG_GROUPS, type Cfgs } from '../../schemas/cfg/groups.js';
import type { SpatialTendonCfg } from '../../schemas/cfg/joints.js';
import type { FieldsOf } from '../../schemas/field.js';
import { validate } from '../../schemas/validate.js';
import { fail } from '../../support/diagnostics.js';
import { didYouMean } from '../../support/suggest.js';
import type { ComposedPrim } from '../../usd/compose/composed.js';
import { editStage, type Stage } from './stage.js';

function checked<Cfg>({ diagnostics }: Editing, group: keyof Cfgs, cfg: Cfg): Cfg {
  const normal = validate(CFG_GROUPS[group], cfg, diagnostics) as Cfg;
  diagnostics.throwIfErrors();
  return normal;
}

function primAt(editing: Editing, path: string): ComposedPrim {
  const prim = editing.editor.primAt(path);
  if (prim) return prim;
  const paths = editing.prims().map((other) => other.path);
  const hint = `${didYouMean(path, paths)}Give an absolute path, such as ${paths.at(0) ?? '/Robot'}.`;
  return fail('unknown-reference', `the stage has no prim <${path}>`, { file: editing.file }, hint);
}

function membersUnder(editing: Editing, path: string, isMember: (prim: ComposedPrim) => boolean): ComposedPrim[] {
  return (path === '/' ? editing.prims() : definedPrims([primAt(editing, path)])).filter(isMember);
}

function writable<Cfg>(editing: Editing, family: Family<Cfg>, prims: ComposedPrim[], cfg: Cfg): ComposedPrim[] {
  family.check?.(editing, prims, cfg);
  editing.diagnostics.throwIfErrors();
  return editing.writable(family.group, prims, (prim) => prim);
}

/** Applies the schema to the prim at the path, and sets the cfg on that prim alone. */
type Define<Cfg> = (primPath: string, cfg: Cfg, stage: Stage) => void;

/** Sets the cfg on every prim of its kind at and under the path. Returns whether there was one that could be set. */
type Modify<Cfg> = (primPath: string, cfg: Cfg, stage: Stage) => boolean;

function define<Cfg>(family: DefinableFamily<Cfg>): Define<Cfg> {
  return (primPath, given, stage) =>
    editStage(stage, (editing) => {
      const [prim, cfg] = [primAt(editing, primPath), checked(editing, family.group, given)];
      const conflict = family.isMember(prim) ? undefined : family.conflict?.(prim);
      if (conflict) {
        const message = `<${primPath}> cannot have ${family.schema}: ${conflict}`;
        fail('invalid-option', message, prim.source, 'Choose another prim.');
      }
      if (writable(editing, family, [prim], cfg).length === 0) return;
      editing.editor.edit(prim).apply(family.schema);
      family.set(editing, [prim], cfg);
    });
}

function modify<Cfg>(family: Family<Cfg>): Modify<Cfg> {
  return (primPath, given, stage) =>
    editStage(stage, (editing) => {
      const members = membersUnder(editing, primPath, (prim) => family.isMember(prim));
      const cfg = checked(editing, family.group, given);
      if (members.length === 0) {
        const message = `${family.group} changes nothing: there is no ${family.kind} at or under <${primPath}>`;
        editing.diagnostics.warn('option-unused', message, { file: editing.file }, 'Check the path.');
      }
      const prims = writable(editing, family, members, cfg);
      family.set(editing, prims, cfg);
      return prims.length > 0;
    });
}

export const defineArticulationRootProperties = define(ARTICULATIONS);
export const modifyArticulationRootProperties = modify(ARTICULATIONS);
export const defineRigidBodyProperties = define(BODIES);
export const modifyRigidBodyProperties = modify(BODIES);
export const defineMassProperties = define(MASSES);
export const modifyMassProperties = modify(MASSES);
export const defineCollisionProperties: Define<CollisionCfg> = define(COLLIDERS);
export const modifyCollisionProperties: Modify<CollisionCfg> = modify(COLLIDERS);
export const defineMeshCollisionProperties: Define<MeshCollisionCfg> = define(MESH_COLLIDERS);
export const modifyMeshCollisionProperties: Modify<MeshCollisionCfg> = modify(MESH_COLLIDERS);
export const modifyJointDriveProperties = modify(DRIVES);
export const modifyFixedTendonProperties = modify(tendons('fixed'));
export const modifySpatialTendonProperties: Modify<SpatialTendonCfg> = modify(tendons('spatial'));
export const modifyDeformableBodyProperties = modify(SOFT_BODIES);

const MESHING_FIELDS: FieldsOf<Meshing> = {
  deformableType: { type: 'choice', choices: ['volume', 'surface'] },
  simMeshPrimPath: { type: 'string' },
  edgeLengthFactor: { type: 'number', above: 0, max: 1 },
};

/**
 * Makes a soft body of the prim at the path, for PhysX and Newton, and sets the cfg on it. Its one mesh stays what is
 * drawn. Its TetMesh is simulated if it has one, and otherwise a new mesh, whose edges are `edgeLengthFactor` times the
 * diagonal of its bounds. A prim that is a soft body already only gets the cfg.
 */
export function defineDeformableBodyProperties(
  primPath: string,
  cfg: DeformableBodyCfg,
  stage: Stage,
  deformableType: 'volume' | 'surface' = 'volume',
  simMeshPrimPath?: string,
  edgeLengthFactor?: number,
): void {
  editStage(stage, (editing) => {
    const given = { deformableType, simMeshPrimPath, edgeLengthFactor };
    const meshing = validate({ type: 'object', fields: MESHING_FIELDS }, given, editing.diagnostics) as Meshing;
    const [prim, normal] = [primAt(editing, primPath), checked(editing, SOFT_BODIES.group, cfg)];
    if (writable(editing, SOFT_BODIES, [prim], normal).length === 0) return;
    if (SOFT_BODIES.isMember(prim) || defineSoftBody(editing, prim, meshing)) SOFT_BODIES.set(editing, [prim], normal);
  });
}

/** Has every rigid body at and under the path report contact forces from `threshold` up, in newtons. The default is 0. */
export function activateContactSensors(primPath: string, threshold: number | undefined, stage: Stage): void {
  editStage(stage, (editing) => {
    const bodies = membersUnder(editing, primPath, isBody);
    const cfg = checked(editing, 'contactSensorProps', { threshold });
    if (bodies.length === 0) {
      const message = `there is no rigid body at or under <${primPath}> to put a contact sensor on`;
      fail('unmatched-pattern', message, { file: editing.file }, 'Check the path, or define a rigid body first.');
    }
    for (const body of editing.writable('a contact sensor', bodies, (prim) => prim)) {
      setContactSensor(editing, body, cfg.threshold ?? 0);
    }
  });
}

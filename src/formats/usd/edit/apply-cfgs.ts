// Applies the cfgs and overrides of a configuration to a whole stage.
import type { CfgOptions } from '../../../schemas/cfg/groups.js';
import { sensorOf } from '../../../transforms/cfg/bodies.js';
import { Selection, type Subjects } from '../../../transforms/cfg/selection.js';
import type { ComposedPrim } from '../../../usd/compose/composed.js';
import { isSoftBody } from '../soft/schemas.js';
import { setArticulation } from './articulations.js';
import { reportHeldLinks, setContactSensor, setRigidBody } from './bodies.js';
import { checkCollider, setCollider } from './colliders.js';
import type { Editing } from './editing.js';
import { lineage } from './editor.js';
import { reportServos, setDrive } from './joints.js';
import { isAxisJoint, isBody, isCollider, isMeshCollider } from './kinds.js';
import { reweigh } from './masses.js';
import { setMaterials } from './materials.js';
import { findRobots, type Robot } from './robots.js';
import { checkSoftBodies, setSoftBodies, setSoftMaterials } from './soft-bodies.js';
import { setTendon, tendonsOn, type StageTendon } from './tendons.js';

const namesOf = ({ name, path, metadata }: ComposedPrim): string[] => [name, path, metadata.displayName ?? name];

/** A collider answers to its link's name, and to those in between. */
function colliderNames(collider: ComposedPrim): string[] {
  const above = lineage(collider);
  const link = above.findIndex(isBody);
  return (link < 0 ? above : above.slice(0, link + 1)).flatMap(namesOf);
}

const saying = <T, Cfg extends object>(cfgs: Map<T, Cfg>): [T, Cfg][] =>
  [...cfgs].filter(([, cfg]) => Object.keys(cfg).length > 0);

/** The prims that a cfg says something about, and that can be changed. */
function targets<Cfg extends object>(
  editing: Editing,
  group: string,
  cfgs: Map<ComposedPrim, Cfg>,
): [ComposedPrim, Cfg][] {
  return editing.writable(group, saying(cfgs), ([prim]) => prim);
}

function applyToRobots(editing: Editing, selection: Selection): void {
  const cfgs = selection.merged<'articulationProps', Robot>('articulationProps', {
    kind: 'robot',
    items: findRobots(editing),
    namesOf: ({ root, bodies, connections }) =>
      [root, ...bodies, ...connections.map(({ joint }) => joint)].flatMap(namesOf),
  });
  for (const [robot, cfg] of editing.writable('articulationProps', saying(cfgs), ([{ root }]) => root)) {
    editing.diagnostics.attempt(() => setArticulation(editing, robot, cfg));
  }
}

function applyToBodies(editing: Editing, selection: Selection): void {
  const bodies = { kind: 'body', items: editing.prims().filter(isBody), namesOf };
  const rigid = targets(editing, 'rigidProps', selection.merged('rigidProps', bodies));
  for (const [body, cfg] of rigid) setRigidBody(editing, body, cfg);
  reportHeldLinks(editing, rigid);

  const switches = selection.resolve('activateContactSensors', bodies);
  const thresholds = selection.resolve('contactSensorProps', bodies);
  const sensors = bodies.items.flatMap((body) => {
    const threshold = sensorOf(switches.get(body), thresholds.get(body));
    return threshold === undefined ? [] : { body, threshold };
  });
  for (const { body, threshold } of editing.writable('a contact sensor', sensors, ({ body }) => body)) {
    setContactSensor(editing, body, threshold);
  }

  // A later density undoes an earlier mass, as a later mass does an earlier density.
  const masses = [...selection.resolve('massProps', bodies)].map(
    ([body, { values }]) => [body, values.findLast(({ mass, density }) => mass ?? density) ?? {}] as const,
  );
  for (const [body, cfg] of targets(editing, 'massProps', new Map(masses))) reweigh(editing, body, cfg);
}

function applyToColliders(editing: Editing, selection: Selection): void {
  const rigid = editing.prims().filter((prim) => isCollider(prim) && !lineage(prim).some(isSoftBody));
  const colliders = { kind: 'collider', items: rigid, namesOf: colliderNames };
  const meshes = { ...colliders, kind: 'mesh collider', items: colliders.items.filter(isMeshCollider) };
  const plain = new Map(targets(editing, 'collisionProps', selection.merged('collisionProps', colliders)));
  const cooked = new Map(targets(editing, 'meshCollisionProps', selection.merged('meshCollisionProps', meshes)));
  for (const collider of new Set([...plain.keys(), ...cooked.keys()])) {
    const cfg = { ...plain.get(collider), ...cooked.get(collider) };
    checkCollider(editing, collider, cfg);
    setCollider(editing, collider, cfg);
  }
  setMaterials(editing, new Map(saying(selection.merged('physicsMaterial', colliders))));
}

function applyToJoints(editing: Editing, selection: Selection, tendons: StageTendon[]): void {
  const joints = { kind: 'revolute or prismatic joint', items: editing.prims().filter(isAxisJoint), namesOf };
  const drives = targets(editing, 'jointDriveProps', selection.merged('jointDriveProps', joints));
  for (const [joint, cfg] of drives) setDrive(editing, joint, cfg);
  reportServos(editing, drives);

  for (const type of ['fixed', 'spatial'] as const) {
    const group = `${type}TendonsProps` as const;
    const subjects: Subjects<StageTendon> = {
      kind: `${type} tendon`,
      items: tendons.filter((tendon) => tendon.type === type),
      namesOf: ({ prim, name }) => (prim.typeName === 'MjcTendon' ? namesOf(prim) : [name, prim.path]),
    };
    for (const [tendon, cfg] of editing.writable(
      group,
      saying(selection.merged(group, subjects)),
      ([{ prim }]) => prim,
    )) {
      setTendon(editing, tendon, cfg);
    }
  }
}

/** The material comes first, as a mass wins over a density. */
function applyToSoftBodies(editing: Editing, selection: Selection): void {
  const bodies = { kind: 'soft body', items: editing.prims().filter(isSoftBody), namesOf };
  const materials = [...selection.resolve('deformableMaterial', bodies)];
  setSoftMaterials(
    editing,
    materials.flatMap(([body, { values }]) =>
      values.some((cfg) => Object.keys(cfg).length > 0) ? [[body, values]] : [],
    ),
  );
  const cfgs = targets(editing, 'deformableProps', selection.merged('deformableProps', bodies));
  checkSoftBodies(editing, cfgs);
  setSoftBodies(editing, cfgs);
}

export function applyCfgs(editing: Editing, options: CfgOptions): void {
  const prims = editing.prims();
  const tendons = prims.flatMap((prim) => [...tendonsOn(prim, 'fixed'), ...tendonsOn(prim, 'spatial')]);
  const all = [...new Set([...prims.flatMap(namesOf), ...tendons.map(({ name }) => name)])];
  // Were paths always tried, `.*hand.*` would also match all that lies below the hand.
  const namesFor = (pattern: string): string[] =>
    all.filter((name) => name.startsWith('/') === pattern.startsWith('/'));
  const selection = new Selection({ namesFor }, options, editing.diagnostics);
  applyToRobots(editing, selection);
  applyToBodies(editing, selection);
  applyToColliders(editing, selection);
  applyToJoints(editing, selection, tendons);
  applyToSoftBodies(editing, selection);
}

// Which prims make up each soft body. They are claimed before the rigid parts of a stage are read.
import type { SoftBody } from '../../../../model/deformable.js';
import { depthFirst } from '../../../../usd/prim-tree.js';
import { isAnchor, isSoftBody, LEGACY_BODY_SCHEMA, simulatedType } from '../../soft/schemas.js';
import type { Prim } from '../prim.js';
import type { Reading } from '../reading.js';

export interface SoftPrims {
  type: SoftBody['type'];
  /** The prim that is the body, which may be the simulated mesh. */
  root: Prim;
  simulated: Prim;
  /** The other meshes, drawn or not. */
  meshes: Prim[];
  attachments: Prim[];
}

/** The prefixes of the attributes of the attachments that can be pins. */
export const PIN_NAMESPACES = new Map([
  ['OmniPhysicsVtxXformAttachment', 'omniphysics'],
  ['PhysicsAttachment', 'physics'],
]);

export const isLegacy = (prim: Prim): boolean => prim.type === 'Mesh' && prim.has(LEGACY_BODY_SCHEMA);

const isMesh = ({ type }: Prim): boolean => type === 'Mesh' || type === 'TetMesh';

/** A mesh that PhysX is to cook has the schemas, and no points yet. */
function simulatedTypeOf(prim: Prim): SoftBody['type'] | undefined {
  const isFilled = (name: string): boolean => Boolean(prim.array(name)?.length);
  if (isLegacy(prim)) return isFilled('physxDeformable:simulationIndices') ? 'volume' : undefined;
  const type = simulatedType(prim.composed);
  return type && isFilled('points') ? type : undefined;
}

function bodyAt(root: Prim, wanted: ReadonlySet<Prim>): SoftPrims | undefined {
  const isPart = (prim: Prim): boolean => wanted.has(prim) && prim.body !== prim && !isSoftBody(prim.composed);
  const parts = depthFirst([root], ({ children }) => children.filter(isPart)).filter(isMesh);
  const simulated =
    parts.find(simulatedTypeOf) ?? parts.find((prim) => prim.type === 'TetMesh' && prim.array('points')?.length);
  if (!simulated) return undefined;
  const meshes = parts.filter((prim) => prim !== simulated && !simulatedType(prim.composed));
  return { type: simulatedTypeOf(simulated) ?? 'volume', root, simulated, meshes, attachments: [] };
}

/** As in Newton, a TetMesh that has no schema is a soft body too. */
export function findSoftBodies(reading: Reading): SoftPrims[] {
  const { prims, softPrims } = reading;
  const wanted = new Set(prims);
  const byPath = new Map<string, SoftPrims>();
  const bodies = reading.each(prims, (prim) => {
    if (isAnchor(prim.composed)) softPrims.add(prim);
    if (softPrims.has(prim) || prim.body === prim) return undefined;
    const isRoot = isSoftBody(prim.composed) || prim.type === 'TetMesh' || simulatedTypeOf(prim);
    const body = isRoot ? bodyAt(prim, wanted) : undefined;
    if (!body) return undefined;
    for (const part of [body.root, body.simulated, ...body.meshes]) softPrims.add(part);
    byPath.set(body.root.path, body).set(body.simulated.path, body);
    return body;
  });
  for (const prim of prims) {
    const namespace = PIN_NAMESPACES.get(prim.type);
    if (namespace) byPath.get(prim.targets(`${namespace}:src0`)[0])?.attachments.push(prim);
  }
  return bodies;
}

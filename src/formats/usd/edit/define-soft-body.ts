// Makes a soft body of a prim that has one mesh.
import { boundsOf, diagonalOf } from '../../../geometry/bounds.js';
import { transformMesh } from '../../../geometry/transform-mesh.js';
import { boundaryFaces } from '../../../geometry/tet/tet-mesh.js';
import { Matrix4 } from 'three/src/math/Matrix4.js';
import type { SoftBody } from '../../../model/deformable.js';
import { fail } from '../../../support/diagnostics.js';
import { makeCloth } from '../../../transforms/soft/cloth.js';
import { makeSolid } from '../../../transforms/soft/solid.js';
import type { ComposedPrim } from '../../../usd/compose/composed.js';
import { toIdentifier } from '../../../usd/names.js';
import { setSurface, signed } from '../mesh-library.js';
import { readFaces } from '../read/faces.js';
import { readSimulationMesh, sameNumbers } from '../read/soft/mesh.js';
import { setBindPose, setRestShape, setSimulationMesh, type SimulationMesh } from '../soft/author.js';
import { BODY_SCHEMAS, isSoftBody, SIMULATION_SCHEMAS } from '../soft/schemas.js';
import { describePrims, type Editing } from './editing.js';
import { definedPrims, lineage } from './editor.js';
import { isBody, isCollider, unplaced, worldOf } from './kinds.js';

export interface Meshing {
  deformableType?: SoftBody['type'];
  simMeshPrimPath?: string;
  /** Times the diagonal of the mesh's bounds. */
  edgeLengthFactor?: number;
}

function onlyOne(body: ComposedPrim, typeName: string): ComposedPrim | undefined {
  const found = definedPrims([body]).filter((prim) => prim.typeName === typeName);
  if (found.length <= 1) return found.at(0);
  const message = `a soft body is made of one ${typeName}, and <${body.path}> has ${describePrims(found)}`;
  return fail('invalid-option', message, body.source, 'Choose a prim further down, or convert with --merge-mesh.');
}

function refuseConflicts(body: ComposedPrim): void {
  const other = [...lineage(body), ...definedPrims([body])].find((prim) => isBody(prim) || isSoftBody(prim));
  if (!other) return;
  const message = `<${body.path}> cannot be a soft body: <${other.path}> is a ${isBody(other) ? 'rigid' : 'soft'} body`;
  fail('invalid-option', message, body.source, 'Choose another prim.');
}

/** Newton looks for the body only on the simulated mesh and on its parent. */
function simulationName(editing: Editing, body: ComposedPrim, path: string | undefined): string {
  if (path === undefined) return 'sim_mesh';
  const name = path.slice(body.path.length + 1);
  if (path === `${body.path}/${toIdentifier(name, 'sim_mesh')}` && !editing.editor.primAt(path)) return name;
  const message = `<${path}> cannot be the simulated mesh: it must be a new child of <${body.path}>`;
  return fail('invalid-option', message, body.source, `Give a path such as ${body.path}/sim_mesh.`);
}

/** In the frame of the body. It is meshed in metres, for the sake of the messages. */
function meshOf(editing: Editing, body: ComposedPrim, visual: ComposedPrim, meshing: Meshing): SimulationMesh {
  const { deformableType: type = 'volume', edgeLengthFactor } = meshing;
  const { length, diagnostics } = editing;
  const toMetres = new Matrix4().makeScale(length, length, length);
  const { positions, points } = readFaces(unplaced(visual), []);
  const surface = transformMesh(
    { positions, indices: points },
    worldOf(body).invert().multiply(worldOf(visual)).premultiply(toMetres),
  );
  const edgeLength = edgeLengthFactor && edgeLengthFactor * diagonalOf(boundsOf(surface.positions));
  const subject = { name: visual.path, source: visual.source };
  const { nodes, elements } = (type === 'volume' ? makeSolid : makeCloth)(surface, edgeLength, subject, diagnostics);
  return { type, nodes: nodes.map((value) => value / length), elements };
}

/** The mesh of a prim that is to be simulated as it is, which the engines can do only if it is sound. */
function ownMesh(prim: ComposedPrim, type: SoftBody['type']): SimulationMesh {
  const view = unplaced(prim);
  const { mesh } = readSimulationMesh({ remark: () => undefined }, view, type, new Matrix4());
  if (sameNumbers(mesh.elements, view.array(type === 'volume' ? 'tetVertexIndices' : 'faceVertexIndices') ?? []))
    return mesh;
  const fault =
    type === 'volume' ? 'tetrahedra that are inside out or left-handed' : 'faces that are not right-handed triangles';
  const hint =
    type === 'volume' ? 'Pass it through `simkiln convert`, which turns them.' : 'Choose the Xform above it.';
  return fail('mesh-invalid', `<${prim.path}> cannot be simulated as it is: it has ${fault}`, prim.source, hint);
}

/** Returns false, with a warning, if a prim cannot be changed. Nothing is changed before all is known to work. */
export function defineSoftBody(editing: Editing, body: ComposedPrim, meshing: Meshing): boolean {
  const { editor, diagnostics } = editing;
  const { deformableType: type = 'volume' } = meshing;
  refuseConflicts(body);
  const drawn = onlyOne(body, 'Mesh');
  const existing = type === 'volume' ? onlyOne(body, 'TetMesh') : drawn === body ? body : undefined;
  const source = existing ?? drawn;
  if (!source) fail('mesh-missing', `there is no mesh at or under <${body.path}>`, body.source, 'Check the path.');
  if (existing ? existing !== body && existing.parent !== body : drawn === body) {
    const message = `<${body.path}> cannot be a soft body: that must be ${existing ? 'the TetMesh or its parent' : 'a prim above the Mesh'}`;
    fail('invalid-option', message, body.source, `Choose <${source.parent?.path ?? '/'}>.`);
  }
  const name = existing?.name ?? simulationName(editing, body, meshing.simMeshPrimPath);
  const mesh = existing ? ownMesh(existing, type) : meshOf(editing, body, source, meshing);
  const touched = [...new Set([body, source, drawn ?? body])];
  if (editing.writable('deformableProps', touched, (prim) => prim).length < touched.length) return false;

  const simulated = existing
    ? editor.edit(existing)
    : editor.define(body, type === 'volume' ? 'TetMesh' : 'Mesh', name);
  if (!existing) setSimulationMesh(simulated, mesh);
  else if (type === 'volume') simulated.set('int3[]', 'surfaceFaceVertexIndices', signed(boundaryFaces(mesh)));
  setRestShape(simulated, mesh);
  for (const schema of [...SIMULATION_SCHEMAS[type], 'PhysicsCollisionAPI']) simulated.apply(schema);
  for (const schema of BODY_SCHEMAS) editor.edit(body).apply(schema);
  if (existing === body) return true;

  const visual = drawn ? editor.edit(drawn) : editor.define(body, 'Mesh', 'vis_mesh');
  if (!drawn) {
    const toBody = worldOf(body).invert().multiply(worldOf(source));
    setSurface(visual, transformMesh({ positions: mesh.nodes, indices: boundaryFaces(mesh) }, toBody));
  }
  setBindPose(visual, unplaced(visual.prim).array('points') ?? []);
  setBindPose(simulated.set('token', 'purpose', 'guide', { uniform: true }), mesh.nodes);
  if (isCollider(visual.prim)) {
    visual.remove('PhysicsCollisionAPI');
    const message = `<${visual.prim.path}> is no longer a collider: the simulated mesh collides in its place`;
    diagnostics.info('left-out', message, visual.prim.source);
  }
  return true;
}

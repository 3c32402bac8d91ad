// The nodes and elements of a simulated mesh, and what is given for each of them.
import { Matrix4 } from 'three/src/math/Matrix4.js';
import { normalizeVectors } from '../../../../geometry/normals.js';
import { tetVolume } from '../../../../geometry/tet/tet-mesh.js';
import { transformMesh } from '../../../../geometry/transform-mesh.js';
import type { Muscles, SoftBody } from '../../../../model/deformable.js';
import { nodesPerElement } from '../../../../model/soft-geometry.js';
import { fail } from '../../../../support/diagnostics.js';
import type { Numbers } from '../../../../usd/layer.js';
import type { SimulationMesh } from '../../soft/author.js';
import { MUSCLE_DIRECTIONS, MUSCLE_GROUPS } from '../../soft/schemas.js';
import { readFaces } from '../faces.js';
import type { Prim } from '../prim.js';
import type { Reading } from '../reading.js';
import { isLegacy } from './find.js';

export type Remarks = Pick<Reading, 'remark'>;

export const sameNumbers = (a: ArrayLike<number>, b: ArrayLike<number>): boolean =>
  a === b || (a.length === b.length && Array.prototype.every.call(a, (value, at) => value === b[at]));

/** The first of these attributes that has a value. All count as read. */
export const firstFilled = (prim: Prim, ...names: string[]): Numbers | undefined =>
  names.map((name) => prim.array(name)).find((values) => values?.length);

const placed = (points: Numbers, matrix: Matrix4): Float32Array =>
  transformMesh({ positions: Float32Array.from(points), indices: new Uint32Array() }, matrix).positions;

function refuse(prim: Prim, fault: string): never {
  fail('mesh-invalid', `mesh <${prim.path}> ${fault}`, prim.source, 'Export it again.');
}

function tetrahedraOf(prim: Prim, name: string, nodeCount: number): Uint32Array {
  const indices = prim.array(name) ?? [];
  if (indices.length % 4 !== 0) refuse(prim, `has ${indices.length} ${name}, which is not four for each tetrahedron`);
  for (const node of indices) {
    if (!(node >= 0 && node < nodeCount)) refuse(prim, `names point ${node}, and has ${nodeCount}`);
  }
  return Uint32Array.from(indices);
}

/** Gives every tetrahedron a positive volume, and returns how many had to be turned. */
function orientTetrahedra(mesh: SimulationMesh): number {
  const { elements } = mesh;
  let turned = 0;
  for (let at = 0; at < elements.length; at += 4) {
    if (tetVolume(mesh, at / 4) >= 0) continue;
    [elements[at + 1], elements[at + 2]] = [elements[at + 2], elements[at + 1]];
    turned++;
  }
  return turned;
}

/** The model has one shape, in which the body both starts and rests. */
function restingPoints(remarks: Remarks, prim: Prim, points: Numbers, corners: Numbers): Numbers {
  const rest = firstFilled(
    prim,
    ...['omniphysics:restShapePoints', 'physics:restShapePoints', 'physxDeformable:simulationRestPoints'],
  );
  const restCorners = firstFilled(
    prim,
    ...['omniphysics:restTetVtxIndices', 'omniphysics:restTriVtxIndices'],
    ...['physics:restTetVertexIndices', 'physics:restTriVertexIndices'],
  );
  if (!rest || sameNumbers(rest, points)) return points;
  if (rest.length === points.length && sameNumbers(restCorners ?? corners, corners)) {
    remarks.remark('warn', 'unsupported-feature', prim, '% starts deformed, and was read in its rest shape');
    return rest;
  }
  const text = 'the rest shape of % has a topology of its own and was left out, so it rests as it starts';
  remarks.remark('warn', 'unsupported-feature', prim, text, '`simkiln apply` edits a stage and keeps all of it.');
  return points;
}

/** The points as stored that are the nodes, and the mesh with `matrix` baked into it. */
export function readSimulationMesh(
  remarks: Remarks,
  prim: Prim,
  type: SoftBody['type'],
  matrix: Matrix4,
): { points: Numbers; mesh: SimulationMesh } {
  const legacy = isLegacy(prim);
  const cornerName = legacy
    ? 'physxDeformable:simulationIndices'
    : type === 'volume'
      ? 'tetVertexIndices'
      : 'faceVertexIndices';
  const pointNames = legacy ? ['physxDeformable:simulationPoints', 'physxDeformable:simulationRestPoints'] : ['points'];
  const points = restingPoints(remarks, prim, firstFilled(prim, ...pointNames) ?? [], prim.array(cornerName) ?? []);
  if (matrix.determinant() === 0)
    prim.refuse('the transform', 'flattens a soft body', 'Give it a scale that is not zero.');
  if (points.length % 3 !== 0) prim.refuse(pointNames[0], 'is no list of points', 'Make it a point3f[].');

  const indices = type === 'volume' ? new Uint32Array() : readFaces(prim, []).points;
  const { positions: nodes, indices: triangles } = transformMesh(
    { positions: Float32Array.from(points), indices },
    matrix,
  );
  if (!nodes.every(Number.isFinite)) refuse(prim, 'has a point that is not finite');
  const elements = type === 'volume' ? tetrahedraOf(prim, cornerName, nodes.length / 3) : triangles;
  if (elements.length === 0)
    fail('mesh-empty', `soft body <${prim.path}> has no elements`, prim.source, 'Export it again.');
  const mesh = { type, nodes, elements };
  if (type === 'surface') return { points, mesh };

  const turned = orientTetrahedra(mesh);
  const isReversed = (prim.text('orientation') === 'leftHanded') !== matrix.determinant() < 0;
  if (turned !== (isReversed ? elements.length / 4 : 0)) {
    remarks.remark('warn', 'mesh-repaired', prim, '% has tetrahedra that are inside out, which were turned');
  }
  return { points, mesh };
}

/** `matrix` is the one that placed the nodes. */
export function readMuscles(prim: Prim, mesh: SimulationMesh, matrix: Matrix4): Muscles | undefined {
  const [groups, directions] = [prim.array(MUSCLE_GROUPS), prim.array(MUSCLE_DIRECTIONS)];
  if (!groups && !directions) return undefined;
  const count = mesh.elements.length / nodesPerElement(mesh);
  if (groups?.length !== count || !groups.every((group) => group >= 0)) {
    prim.refuse(MUSCLE_GROUPS, `does not give a group for each of ${count} elements`, 'Give one each, from 0.');
  }
  if (directions?.length !== 3 * count || !directions.every(Number.isFinite)) {
    prim.refuse(MUSCLE_DIRECTIONS, `does not give a vector for each of ${count} elements`, 'Give one each.');
  }
  const turned = placed(directions, matrix.clone().setPosition(0, 0, 0));
  if (!matrix.equals(new Matrix4())) normalizeVectors(turned);
  return { groups: Uint32Array.from(groups), directions: turned };
}

// Soft bodies as Newton's `ModelBuilder.add_soft_mesh` and `add_cloth_mesh` lay them out.
import { bendingEdges, restPoses } from '../../geometry/rest-shape.js';
import { movePoints } from '../../geometry/move-points.js';
import { linearToSrgb } from '../../model/appearance.js';
import type { Asset } from '../../model/asset.js';
import { DEFAULT_SOFT_MATERIAL, DEFAULT_THICKNESS, type SoftBody } from '../../model/deformable.js';
import { lumpedMasses, surfaceTriangles } from '../../model/soft-geometry.js';
import { poseInAsset } from '../../model/soft-placement.js';
import { fail, type Diagnostics } from '../../support/diagnostics.js';
import { materialCfgOf } from '../../transforms/cfg/soft-material.js';
import { columnsOf, type BodyIndex } from './bodies.js';
import { ACTIVE, type ParticleRun } from './particles.js';
import { startsOf, tensor, type Numbers, type Tensors } from './safetensors.js';

const GREY = [0.5, 0.5, 0.5];

/** The shape of a row of each array that has one for every element. */
const ROWS = {
  tet_indices: [4],
  tet_poses: [3, 3],
  tet_materials: [3],
  tet_muscle_group: [],
  tet_muscle_direction: [3],
  tri_indices: [3],
  tri_poses: [2, 2],
  tri_areas: [],
  tri_materials: [5],
  tri_muscle_group: [],
  tri_muscle_direction: [3],
  edge_indices: [4],
  edge_rest_angle: [],
  edge_rest_length: [],
  edge_bending_properties: [2],
};

type Arrays = Record<keyof typeof ROWS, Numbers>;

const repeated = (row: readonly number[], count: number): Float32Array =>
  new Float32Array(row.length * count).map((_, at) => row[at % row.length]);

/** Directions are in the asset's frame. What is no muscle is in group −1. */
function muscleArrays(soft: SoftBody, count: number, asset: Asset, isOwn: boolean): [Int32Array, Float32Array] {
  const groups = new Int32Array(count).fill(-1);
  if (!soft.muscles || !isOwn) return [groups, new Float32Array(3 * count)];
  const { groups: own, directions } = soft.muscles;
  own.forEach((group, element) => {
    if (directions.subarray(3 * element, 3 * element + 3).some(Boolean)) groups[element] = group;
  });
  return [groups, movePoints(directions, { ...poseInAsset(asset, soft), position: [0, 0, 0] })];
}

/** A volume's surface has no stiffness of its own: it is there to collide and to be drawn. */
function elementArrays(soft: SoftBody, positions: Float32Array, first: number, asset: Asset): Arrays {
  const isVolume = soft.type === 'volume';
  const [tets, triangles] = [isVolume ? soft.elements : new Uint32Array(), surfaceTriangles(soft)];
  const [solid, surface, edges] = [
    restPoses(positions, tets, 4),
    restPoses(positions, triangles, 3),
    bendingEdges(positions, triangles),
  ];
  if (![solid, surface].every(({ sizes }) => sizes.every((size) => size > 0))) {
    const message = `soft body "${soft.name}" has an element that is flat or inverted, which has no rest pose`;
    fail('not-representable', message, soft.source, 'Mesh it again, or move it nearer to the origin.');
  }
  const {
    kMu = 0,
    kLambda = 0,
    kDamp = 0,
    triKe = 0,
    triKa = 0,
    triKd = 0,
    edgeKe = 0,
    edgeKd = 0,
  } = materialCfgOf(soft);
  const shifted = (nodes: Uint32Array | Int32Array): Int32Array =>
    Int32Array.from(nodes, (node) => (node < 0 ? node : first + node));
  const [tetGroups, tetDirections] = muscleArrays(soft, solid.sizes.length, asset, isVolume);
  const [triGroups, triDirections] = muscleArrays(soft, surface.sizes.length, asset, !isVolume);
  return {
    tet_indices: shifted(tets),
    tet_poses: solid.poses,
    tet_materials: repeated([kMu, kLambda, kDamp], solid.sizes.length),
    tet_muscle_group: tetGroups,
    tet_muscle_direction: tetDirections,
    tri_indices: shifted(triangles),
    tri_poses: surface.poses,
    tri_areas: surface.sizes,
    tri_materials: repeated([triKe, triKa, triKd, 0, 0], surface.sizes.length),
    tri_muscle_group: triGroups,
    tri_muscle_direction: triDirections,
    edge_indices: shifted(edges.nodes),
    edge_rest_angle: edges.angles,
    edge_rest_length: edges.lengths,
    edge_bending_properties: repeated([edgeKe, edgeKd], edges.angles.length),
  };
}

function nodeRun(soft: SoftBody, asset: Asset): ParticleRun {
  const { type, material, radius = type === 'surface' ? (material.thickness ?? DEFAULT_THICKNESS) / 2 : 0 } = soft;
  const masses = Float32Array.from(lumpedMasses(soft));
  const flags = new Int32Array(masses.length).fill(ACTIVE);
  for (const node of soft.pinned) flags[node] = 0;
  return {
    positions: movePoints(soft.nodes, poseInAsset(asset, soft)),
    masses,
    radii: masses.map(() => radius),
    flags,
  };
}

function withStiffness(soft: SoftBody, diagnostics: Diagnostics): SoftBody {
  if (soft.material.youngsModulus > 0 || 3 * soft.pinned.length === soft.nodes.length) return soft;
  const { youngsModulus } = DEFAULT_SOFT_MATERIAL;
  const message = `the engine arrays have no constraints to keep the shape of soft body "${soft.name}", so it has a youngsModulus of ${youngsModulus} Pa in them`;
  diagnostics.warn('not-representable', message, soft.source, 'Set deformableMaterial.youngsModulus.');
  return { ...soft, material: { ...soft.material, youngsModulus } };
}

/** `nodes` are the first rows of the particle arrays. */
export function softBodyTensors(
  asset: Asset,
  bodyIndex: BodyIndex,
  diagnostics: Diagnostics,
): { nodes: ParticleRun[]; tensors: Tensors } {
  const softBodies = asset.softBodies.map((soft) => withStiffness(soft, diagnostics));
  const nodes = softBodies.map((soft) => nodeRun(soft, asset));
  const starts = startsOf(nodes.map(({ masses }) => masses.length));
  const arrays = softBodies.map((soft, index) => elementArrays(soft, nodes[index].positions, starts[index], asset));
  const column = columnsOf(softBodies);
  const startsIn = (name: keyof Arrays): number[] => startsOf(arrays.map((each) => each[name].length));
  const tensors: Tensors = {
    soft_body: column('I32', ({ body }) => bodyIndex(body)),
    soft_particle_start: tensor('I32', starts),
    soft_tet_start: tensor('I32', startsIn('tet_muscle_group')),
    soft_tri_start: tensor('I32', startsIn('tri_areas')),
    soft_edge_start: tensor('I32', startsIn('edge_rest_angle')),
    soft_material_mu: column('F32', ({ material }) => material.dynamicFriction),
    soft_material_mu_static: column('F32', ({ material }) => material.staticFriction),
    soft_color: column('F32', ({ appearance }) => (appearance ? linearToSrgb(appearance.color) : GREY), 3),
  };
  const hasMuscles = softBodies.some(({ muscles }) => muscles);
  for (const [name, row] of Object.entries(ROWS)) {
    const pieces = arrays.map((each) => each[name as keyof Arrays]);
    if (hasMuscles || !name.includes('muscle'))
      tensors[name] = { dtype: pieces[0] instanceof Int32Array ? 'I32' : 'F32', row, pieces };
  }
  return { nodes, tensors };
}

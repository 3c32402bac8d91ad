import { readAsset } from '../src/index.js';
import { changeAsset, loadLateSteps } from '../src/pipeline/change.js';
import { Diagnostics } from '../src/support/diagnostics.js';
import { folder } from './helpers.js';

/** Leaves nothing essential to be made up. */
export const RUBBER = {
  unit: 'm',
  upAxis: 'z',
  deformableMaterial: { density: 1000, youngsModulus: 1e5, poissonsRatio: 0 },
};

/** Gmsh 2.2, from points and from triangles or tetrahedra that count from 0. */
export const msh = (points, cells, rest = '') =>
  [
    '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes',
    points.length,
    ...points.map((point, at) => `${at + 1} ${point.join(' ')}`),
    '$EndNodes\n$Elements',
    cells.length,
    ...cells.map((cell, at) => `${at + 1} ${cell.length === 3 ? 2 : 4} 0 ${cell.map((node) => node + 1).join(' ')}`),
    `$EndElements\n${rest}`,
  ].join('\n');

export const obj = (points, faces) =>
  [
    ...points.map((point) => `v ${point.join(' ')}`),
    ...faces.map((face) => `f ${face.map((at) => at + 1).join(' ')}`),
  ].join('\n');

/** Reads a path, or the first of some files, and applies the options. `soft` is the first soft body. */
export async function changed(input, { unit, upAxis, ...options } = {}) {
  const path = typeof input === 'string' ? input : folder(input)(Object.keys(input)[0]);
  const read = await readAsset(path, { unit, upAxis });
  const diagnostics = new Diagnostics();
  for (const diagnostic of read.diagnostics) diagnostics.add(diagnostic);
  const asset = changeAsset(read.asset, options, diagnostics, await loadLateSteps(read.asset, options));
  const said = (code) =>
    diagnostics.list.filter((one) => one.code === code).map((one) => `${one.severity}: ${one.message}`);
  return { asset, soft: asset.softBodies[0], said };
}

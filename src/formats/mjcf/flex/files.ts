// The points and elements that a <flexcomp> takes from a file or a <mesh>, in MuJoCo's order, since pins go by number.
import { extname } from 'node:path';
import { Vector3 } from 'three/src/math/Vector3.js';
import { cross, dot, subtract, vectorAt, type Vec3 } from '../../../geometry/vector.js';
import { weldValues } from '../../../geometry/weld.js';
import type { Mesh } from '../../../model/mesh.js';
import { fail } from '../../../support/diagnostics.js';
import { decodeText } from '../../../support/text.js';
import type { ReadContext } from '../../format.js';
import { readPlacement } from '../assets/mesh-asset.js';
import { MeshSources } from '../assets/mesh-sources.js';
import { locateFile } from '../assets/references.js';
import { idOf, type Model } from '../document/model.js';
import { describe, refuse } from '../mechanism/references.js';
import type { Spec } from '../spec.js';
import { locationOf, numbers, requiredText, text } from '../values.js';
import { flipped } from './defaults.js';
import type { Lattice } from './lattices.js';

/** MuJoCo's mjMINVAL. */
const LEAST_VOLUME = 1e-15;

/** The vertices as the source lists them, where a mesh reader would number them by first use. */
function listedVertices(source: Spec, path: string | undefined, context: ReadContext): number[] {
  if (path === undefined) return numbers(source, 'vertex') ?? [];
  if (extname(path).toLowerCase() !== '.obj') return [];
  const lines = decodeText(context.files.read(path, source).bytes).text.matchAll(
    /^[ \t]*v[ \t]+(\S+)[ \t]+(\S+)[ \t]+(\S+)/gm,
  );
  return Array.from(lines, (line) => line.slice(1).map(Number)).flat();
}

function surfaceOf({ positions, indices, uvs }: Mesh, listed: readonly number[]): Lattice {
  const all = new Float32Array(listed.length + positions.length);
  all.set(listed);
  all.set(positions, listed.length);
  const welded = weldValues(all, 3);
  return {
    dim: 2,
    points: welded.values,
    elements: indices.map((vertex) => welded.indices[listed.length / 3 + vertex]),
    texcoord: uvs && flipped(uvs.values),
    elemtexcoord: uvs && (uvs.indices ?? indices),
  };
}

/** Joins each triangle that faces away from the origin to it. */
function fanned(flexcomp: Spec, { points, elements }: Lattice, { diagnostics }: ReadContext): Lattice {
  requiredText(flexcomp, 'origin');
  const origin = (numbers(flexcomp, 'origin', 3) ?? [0, 0, 0]) as Vec3;
  const tets: number[] = [];
  for (let triangle = 0; triangle < elements.length / 3; triangle++) {
    const corners = vectorAt(elements, triangle);
    const [a, b, c] = corners.map((vertex) => subtract(vectorAt(points, vertex), origin));
    if (dot(cross(a, b), c) >= LEAST_VOLUME) tets.push(0, ...corners.map((vertex) => vertex + 1));
  }
  if (tets.length / 4 < elements.length / 3) {
    const message = `${describe(flexcomp)} has holes and overlaps, as in MuJoCo: not all of its mesh can be seen from its origin`;
    diagnostics.warn('mesh-open', message, flexcomp, 'Fill the mesh with `simkiln convert --deformable volume`.');
  }
  return { dim: 3, points: [...origin, ...Array.from(points)], elements: tets };
}

function sourceOf(flexcomp: Spec, { named, assets, job }: Model): Spec {
  const name = text(flexcomp, 'mesh');
  if (!name) {
    requiredText(flexcomp, 'file');
    return flexcomp;
  }
  if (text(flexcomp, 'file')) refuse(flexcomp, 'has both a file and a mesh', 'Keep one of them.');
  const found = named.get(idOf('mesh', name));
  if (found) return found;
  const meshes = assets.filter(({ tag }) => tag === 'mesh').map((mesh) => mesh.name);
  const hint = `${job.suggest(name, meshes)}Define it with a <mesh> in <asset>.`;
  fail('unknown-reference', `there is no mesh named "${name}"`, flexcomp, hint);
}

function placed(lattice: Lattice, mesh: Spec): Lattice {
  const { placement } = readPlacement(mesh);
  const points = new Float64Array(lattice.points.length);
  const point = new Vector3();
  for (let at = 0; at < points.length; at += 3)
    point.fromArray(lattice.points, at).applyMatrix4(placement).toArray(points, at);
  return { ...lattice, points };
}

/** A Gmsh file has no `dim`, since it says that itself. Undefined if the file's fault has been reported. */
export async function latticeFromFile(
  flexcomp: Spec,
  dim: 2 | 3 | undefined,
  model: Model,
  context: ReadContext,
): Promise<Lattice | undefined> {
  const source = sourceOf(flexcomp, model);
  const path = locateFile(source, 'file', context);
  if (path === undefined && text(source, 'file')) return undefined;
  let lattice: Lattice | undefined;
  if (path !== undefined && (dim === undefined || /\.g?msh$/i.test(path))) {
    const { points, tetrahedra, triangles } = await context.readGmsh(path, locationOf(source));
    lattice =
      tetrahedra.length > 0 ? { dim: 3, points, elements: tetrahedra } : { dim: 2, points, elements: triangles };
  } else {
    const mesh = await new MeshSources(context, model.job.budget).load(source, path);
    lattice = mesh && surfaceOf(mesh, listedVertices(source, path, context));
  }
  if (lattice && source !== flexcomp) lattice = placed(lattice, source);
  return lattice?.dim === 2 && dim === 3 ? fanned(flexcomp, lattice, context) : lattice;
}

import { parse } from 'node:path';
import { boundsOf } from '../../geometry/bounds.js';
import { identityPose } from '../../geometry/pose.js';
import { norm, normalize, scale, vectorAt, type Vec3 } from '../../geometry/vector.js';
import { emptyAsset, type Asset } from '../../model/asset.js';
import { defaultSoftMaterial, reportDefaultMaterial } from '../../model/default-soft-material.js';
import type { Muscles, SoftBody } from '../../model/deformable.js';
import { withoutUndefined } from '../../support/collections.js';
import { fail, type Diagnostics } from '../../support/diagnostics.js';
import { reportJunctions } from '../../transforms/soft/junctions.js';
import type { ReadContext } from '../format.js';
import { checkSize, reportAssumptions } from '../mesh-asset.js';
import { METRES } from '../mesh-format.js';
import { ElementList, type Cells } from './cells.js';
import { orientElements, soundElements } from './mend.js';

const MOST_NAMED = 8;

type Turn = (vector: Vec3) => Vec3;

const UPRIGHT: Record<'x' | 'y' | 'z', Turn> = {
  x: ([x, y, z]) => [0 - z, y, x],
  y: ([x, y, z]) => [x, 0 - z, y],
  z: (vector) => vector,
};

function gather(values: Uint32Array, width: number, chosen: Uint32Array): Uint32Array {
  const gathered = new Uint32Array(width * chosen.length);
  for (let at = 0; at < gathered.length; at++)
    gathered[at] = values[width * chosen[Math.floor(at / width)] + (at % width)];
  return gathered;
}

/** Meshers list the faces of a solid too, to name its boundaries. Those are no cloth. */
function looseTriangles({ points, tetrahedra, triangles }: Cells): ElementList {
  const isInSolid = new Uint8Array(points.length / 3);
  for (const node of tetrahedra.corners.view()) isInSolid[node] = 1;
  const loose = new ElementList(3);
  triangles.cells.view().forEach((cell, triangle) => {
    const nodes = vectorAt(triangles.corners.data, triangle);
    if (!nodes.every((node) => isInSolid[node])) loose.add(nodes, cell);
  });
  return loose;
}

function musclesOf({ groups, directions }: Cells, cells: Uint32Array, turn: Turn): Muscles | undefined {
  const muscles = { groups: cells.map((cell) => groups?.[cell] ?? 0), directions: new Float32Array(3 * cells.length) };
  if (!directions) return muscles.groups.some((group) => group !== muscles.groups[0]) ? muscles : undefined;
  cells.forEach((cell, element) => {
    const direction = vectorAt(directions, cell);
    if (norm(direction) > 0) muscles.directions.set(turn(normalize(direction)), 3 * element);
  });
  return muscles;
}

/** Keeps the nodes that are used, in their order. */
function compacted(body: SoftBody): SoftBody {
  const numbers = new Int32Array(body.nodes.length / 3).fill(-1);
  for (const node of body.elements) numbers[node] = 0;
  let count = 0;
  for (let node = 0; node < numbers.length; node++) if (numbers[node] === 0) numbers[node] = count++;
  return {
    ...body,
    nodes: body.nodes.filter((_, at) => numbers[Math.floor(at / 3)] >= 0),
    elements: body.elements.map((node) => numbers[node]),
    pinned: body.pinned.filter((node) => numbers[node] >= 0).map((node) => numbers[node]),
  };
}

function reportBody(body: SoftBody, { curved, divided }: Cells, diagnostics: Diagnostics): void {
  const { name, source, type, muscles } = body;
  const [dimension, simple] = type === 'volume' ? ([3, 'tetrahedra'] as const) : ([2, 'triangles'] as const);
  if (curved[dimension] > 0) {
    const message = `higher-order elements of "${name}" were reduced to their corners: ${curved[dimension]}`;
    diagnostics.warn('mesh-feature-dropped', message, source, 'They are stiffer so. Export a finer first-order mesh.');
  }
  if (divided[dimension] > 0) {
    diagnostics.info('mesh-repaired', `cells of "${name}" were cut into ${simple}: ${divided[dimension]}`, source);
  }
  if (muscles?.directions.every((value) => value === 0)) {
    const message = `the ${new Set(muscles.groups).size} groups of "${name}" are kept as muscle groups`;
    diagnostics.info(
      'kept-as-data',
      message,
      source,
      'They have no direction unless you give one in deformable.muscles.',
    );
  }
  if (type === 'surface') reportJunctions({ positions: body.nodes, indices: body.elements }, body, diagnostics);
  reportDefaultMaterial(body, diagnostics);
}

/** The solid and the sheet that the cells make, as a prop. */
export function assetOfCells(cells: Cells, context: ReadContext): Asset {
  const { at, points, ignored } = cells;
  const { diagnostics, options } = context;
  const [factor, turn] = [METRES[options.unit ?? 'm'], UPRIGHT[options.upAxis ?? 'z']];
  const nodes = new Float32Array(points.length);
  for (let node = 0; node < points.length / 3; node++) nodes.set(turn(scale(vectorAt(points, node), factor)), 3 * node);
  reportAssumptions(context, at);

  const stem = parse(at.file).name;
  const softBodies = [cells.tetrahedra, looseTriangles(cells)].flatMap((list): SoftBody[] => {
    const type = list.width === 4 ? 'volume' : 'surface';
    const name = type === 'surface' && cells.tetrahedra.cells.length > 0 ? `${stem}_sheet` : stem;
    const draft = { name, source: at, type, nodes, elements: list.corners.view() } as const;
    const sound = soundElements(draft, diagnostics);
    if (sound.length === 0) return [];
    const body = compacted(
      withoutUndefined({
        ...draft,
        body: null,
        pose: identityPose(),
        elements: orientElements({ ...draft, elements: gather(draft.elements, list.width, sound) }, diagnostics),
        pinned: Uint32Array.from(cells.pinned).sort(),
        material: defaultSoftMaterial(type),
        muscles: musclesOf(cells, gather(list.cells.data, 1, sound), turn),
      }),
    );
    reportBody(body, cells, diagnostics);
    return [body];
  });
  if (softBodies.length === 0) {
    const hint = 'Mesh it in 3D. Gmsh saves only what is in a physical group, once there is one.';
    fail('mesh-empty', 'the file has no tetrahedra or triangles', at, hint);
  }
  if (ignored.size > 0) {
    const named = [...ignored].slice(0, MOST_NAMED).join(', ') + (ignored.size > MOST_NAMED ? ' and more' : '');
    diagnostics.warn('mesh-feature-dropped', `a soft body has no place for ${named}`, at);
  }
  checkSize(boundsOf(nodes), context, at);
  return { ...emptyAsset(stem), isProp: true, softBodies };
}

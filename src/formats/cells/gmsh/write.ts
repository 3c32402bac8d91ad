// Version 2.2 in ASCII, which more solvers read than any other: https://gmsh.info/doc/texinfo/gmsh.html#Legacy-formats
import { rotate } from '../../../geometry/pose.js';
import { vectorAt } from '../../../geometry/vector.js';
import type { Asset } from '../../../model/asset.js';
import type { SoftBody } from '../../../model/deformable.js';
import { nodesPerElement } from '../../../model/soft-geometry.js';
import { placedPoints, poseInAsset } from '../../../model/soft-placement.js';
import { fail } from '../../../support/diagnostics.js';
import type { OutputFile, WriteContext } from '../../format.js';
import { Losses, ownerOf, SIMULATION_LISTS } from '../../losses.js';

const ELEMENT_TYPES = { surface: 2, volume: 4 } as const;

/** As few digits as give the same number in single precision. */
function shortest(value: number): number {
  const single = Math.fround(value);
  for (let digits = 7; digits < 9; digits++) {
    const short = Number(single.toPrecision(digits));
    if (Math.fround(short) === single) return short;
  }
  return Number(single.toPrecision(9));
}

const counted = (name: string, rows: readonly string[]): string =>
  `$${name}\n${rows.length}\n${rows.join('\n')}\n$End${name}\n`;

/** One name, the time, and then the step, the number of components and the number of rows. */
const view = (section: string, name: string, width: number, rows: readonly string[]): string =>
  `$${section}\n1\n"${name}"\n1\n0\n3\n0\n${width}\n${rows.length}\n${rows.join('\n')}\n$End${section}\n`;

function reportLosses(asset: Asset, losses: Losses): void {
  const { softBodies } = asset;
  losses.shared('the link', asset.bodies);
  losses.shared('the shapes of', asset.shapes.map(ownerOf));
  losses.shared('the frame', asset.frames);
  losses.lists(asset, [...SIMULATION_LISTS.filter((list) => list !== 'softBodies'), 'sites', 'cameras', 'lights']);
  const sharesType = (body: SoftBody): boolean =>
    softBodies.some((other) => other !== body && other.type === body.type);
  losses.shared('apart the soft bodies', softBodies.filter(sharesType));
  for (const body of softBodies) {
    losses.properties('soft body', body, {
      material: true,
      'visual mesh': body.visual,
      appearance: body.appearance,
      masses: body.masses,
      radius: body.radius,
      'engine settings': body.props ?? body.mujoco,
    });
  }
}

/** Writes the soft bodies where they stand, in metres. A muscle group's physical tag is its number plus one. */
export function writeMsh(asset: Asset, { fileName, diagnostics }: WriteContext): OutputFile[] {
  const { softBodies } = asset;
  if (softBodies.length === 0) {
    fail('mesh-empty', `"${asset.name}" has no soft body to write`, undefined, 'Make one with --deformable volume.');
  }
  reportLosses(asset, new Losses('Gmsh', diagnostics));

  const [nodes, pins, elements, fibres]: string[][] = [[], [], [], []];
  const entities = new Map<string, number>();
  softBodies.forEach((body, index) => {
    const pose = poseInAsset(asset, body);
    const points = placedPoints(body.nodes, pose);
    const [first, width, pinned] = [nodes.length + 1, nodesPerElement(body), new Set(body.pinned)];
    for (let node = 0; node < points.length / 3; node++) {
      nodes.push(`${first + node} ${vectorAt(points, node).map(shortest).join(' ')}`);
      pins.push(`${first + node} ${Number(pinned.has(node))}`);
    }
    for (let element = 0; element < body.elements.length / width; element++) {
      const [tag, group] = [elements.length + 1, body.muscles?.groups[element] ?? 0];
      // Gmsh gives physical tags to whole entities, so each group needs its own.
      const entity = entities.get(`${index} ${group}`) ?? entities.size + 1;
      entities.set(`${index} ${group}`, entity);
      const corners = body.elements.slice(width * element, width * (element + 1)).map((node) => first + node);
      elements.push(`${tag} ${ELEMENT_TYPES[body.type]} 2 ${group + 1} ${entity} ${corners.join(' ')}`);
      const fibre = body.muscles && rotate(pose.rotation, vectorAt(body.muscles.directions, element));
      fibres.push(`${tag} ${fibre?.map(shortest).join(' ') ?? '0 0 0'}`);
    }
  });
  const text = [
    '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n',
    counted('Nodes', nodes),
    counted('Elements', elements),
    softBodies.some(({ pinned }) => pinned.length > 0) ? view('NodeData', 'pinned', 1, pins) : '',
    softBodies.some(({ muscles }) => muscles) ? view('ElementData', 'muscle_direction', 3, fibres) : '',
  ];
  return [{ path: fileName, bytes: Buffer.from(text.join('')) }];
}

import { boundsOf, enclosingBounds, type Bounds } from '../geometry/bounds.js';
import { compose, identityPose, rotate, type Pose } from '../geometry/pose.js';
import { TopSurface, type Triangles } from '../geometry/top-surface.js';
import type { Asset, Body } from '../model/asset.js';
import {
  countGaps,
  fillGrid,
  heightfieldFrom,
  MOST_HEIGHTS,
  nodesAlong,
  type HeightGrid,
} from '../model/heightfield.js';
import { asMeshGeometry } from '../model/shape-mesh.js';
import type { Collider, Shape } from '../model/shape.js';
import { isFixedToWorld, mechanisms, walkTree } from '../model/tree.js';
import type { SampleTerrainOptions } from '../schemas/terrain-options.js';
import { lookUp, UniqueNames, withoutUndefined } from '../support/collections.js';
import { fail, type Diagnostics } from '../support/diagnostics.js';
import { dropDangling } from './drop-dangling.js';

/** Nodes tried against triangles: some seconds of work. */
const MOST_WORK = 1e9;

const rounded = (value: number): number => Number(value.toPrecision(4));

/** The groups of bodies that are fixed to the world and carry no joint that moves. */
function fixturesOf(asset: Asset): Body[][] {
  return mechanisms(walkTree(asset))
    .filter((group) => isFixedToWorld(group[0]) && group.every(({ joint }) => joint?.type === 'fixed'))
    .map((group) => group.map(({ body }) => body));
}

/** Without the fixtures that were nothing but their shapes. */
function withoutEmptied(asset: Asset, fixtures: readonly Body[][], sampled: readonly Shape[]): Asset {
  const { frames, shapes, sites, cameras, lights, softBodies, particles, joints } = asset;
  const riders = [frames, shapes, sites, cameras, lights, softBodies, particles].flat().map(({ body }) => body);
  const tied = joints.flatMap(({ closesLoop, parent, child }) => (closesLoop ? [parent, child] : []));
  const [used, robbed] = [new Set([...riders, ...tied]), new Set(sampled.map(({ body }) => body))];
  const groups = fixtures.map((group) => group.map(({ name }) => name));
  const gone = new Set(
    groups.filter((names) => names.some((name) => robbed.has(name)) && !names.some((name) => used.has(name))).flat(),
  );
  return {
    ...asset,
    bodies: asset.bodies.filter(({ name }) => !gone.has(name)),
    joints: joints.filter(({ child }) => !gone.has(child)),
  };
}

function trianglesOf({ geometry, pose }: Shape, carrier: Pose): Triangles {
  const { mesh, scale } = asMeshGeometry(geometry);
  const { position, rotation } = compose(carrier, pose);
  const [x, y, z] = [
    rotate(rotation, [scale[0], 0, 0]),
    rotate(rotation, [0, scale[1], 0]),
    rotate(rotation, [0, 0, scale[2]]),
  ];
  const from = mesh.positions;
  const positions = new Float64Array(from.length).map((_, at) => {
    const axis = at % 3;
    return position[axis] + x[axis] * from[at - axis] + y[axis] * from[at - axis + 1] + z[axis] * from[at - axis + 2];
  });
  return { positions, indices: mesh.indices };
}

function topOf(meshes: readonly Triangles[], bounds: Bounds, size: readonly number[], spacing: number): HeightGrid {
  const [columns, rows] = size.map((side) => nodesAlong(side, spacing));
  if (rows * columns > MOST_HEIGHTS) {
    const message = `option sampleTerrain.spacing asks for ${columns} × ${rows} heights, more than ${MOST_HEIGHTS.toLocaleString('en-US')}`;
    const least = Math.max(Math.sqrt((size[0] * size[1]) / MOST_HEIGHTS), (2 * Math.max(...size)) / MOST_HEIGHTS);
    const hint = `The scenery is ${size.map(rounded).join(' × ')} m. Give ${Number((1.1 * least).toPrecision(2))} or more, or check its unit.`;
    fail('invalid-option', message, undefined, hint);
  }
  const surface = new TopSurface(rows, columns, bounds);
  for (const mesh of meshes) surface.draw(mesh, MOST_WORK);
  if (surface.work > MOST_WORK) {
    fail('limit-exceeded', 'too many triangles overlap to sample them so finely', undefined, 'Give a wider spacing.');
  }
  return { rows, columns, values: surface.heights };
}

function fillMisses(
  grid: HeightGrid,
  { fill }: SampleTerrainOptions,
  { source }: Shape,
  diagnostics: Diagnostics,
): void {
  const misses = countGaps(grid);
  if (misses === 0) return;
  const subject = `${misses} of the ${grid.values.length} points that were sampled have nothing under them`;
  if (misses === grid.values.length) fail('terrain-gaps', subject, source, 'Give a finer spacing, or check --up-axis.');
  if (fill === 'refuse') fail('terrain-gaps', subject, source, 'Set sampleTerrain.fill to lowest or smooth.');
  const message = `${subject}, and were ${fillGrid(grid, fill ?? 'lowest')}`;
  if (fill) diagnostics.info('terrain-gaps', message, source);
  else diagnostics.warn('terrain-gaps', message, source, 'Set sampleTerrain.fill to lowest, smooth or refuse.');
}

/** What one shape can keep of many: the surface of the first, and a material that needs no UVs. */
function surfaceOf(
  shapes: readonly Shape[],
  diagnostics: Diagnostics,
): Pick<Shape, 'collider' | 'material' | 'mujoco'> {
  const [{ collider, mujoco, source }] = shapes;
  const contactOf = ({ material, margin, gap, mask, props }: Collider = {}): Collider =>
    withoutUndefined({ material, margin, gap, mask, props });
  if (new Set(shapes.map((shape) => JSON.stringify([contactOf(shape.collider), shape.mujoco]))).size > 1) {
    const message =
      'the shapes that were sampled differ in their contact settings, and the terrain has those of the first';
    diagnostics.warn('left-out', message, source, 'Choose its own with physicsMaterial and collisionProps.');
  }
  const seen = shapes.filter(({ visible }) => visible);
  const looks = new Set(
    seen.flatMap(({ geometry, material }) =>
      geometry.type === 'mesh' && geometry.mesh.parts.length > 0
        ? geometry.mesh.parts.map((part) => part.material)
        : [material],
    ),
  );
  const [look] = looks;
  const hasColors = seen.some(({ geometry }) => geometry.type === 'mesh' && geometry.mesh.colors);
  const isPlain = looks.size <= 1 && !look?.textures && !hasColors;
  if (!isPlain) {
    diagnostics.warn('left-out', 'the textures and colours of the shapes that were sampled were left out', source);
  }
  return withoutUndefined({ collider: contactOf(collider), material: isPlain ? look : undefined, mujoco });
}

/** Replaces the static colliders, or if there are none the static visuals, with one height field of their top. */
export function sampleTerrain(asset: Asset, options: SampleTerrainOptions, diagnostics: Diagnostics): Asset {
  const fixtures = fixturesOf(asset);
  const poses = new Map<string | null, Pose>(fixtures.flat().map(({ name, pose }) => [name, pose])).set(
    null,
    identityPose(),
  );
  const scenery = asset.shapes.filter(({ body, geometry }) => poses.has(body) && geometry.type !== 'plane');
  const colliders = scenery.filter(({ collider }) => collider);
  const sampled = colliders.length > 0 ? colliders : scenery.filter(({ visible }) => visible);
  const meshes = sampled.map((shape) => trianglesOf(shape, lookUp(poses, shape.body)));
  const bounds = enclosingBounds(meshes.map(({ positions }) => boundsOf(positions)));
  const { min, max } = bounds;
  const size: [number, number] = [max[0] - min[0], max[1] - min[1]];
  if (sampled.length === 0) {
    const message = 'option sampleTerrain changes nothing: the asset has no static shapes but planes';
    diagnostics.warn('option-unused', message, undefined, 'To sample a loose body, add --fix-base.');
    return asset;
  }
  const [{ source }] = sampled;
  if (!size.every((side) => side > 0)) {
    fail('invalid-value', 'seen from above, the scenery has no area', source, 'Name its up axis with --up-axis.');
  }

  const grid = topOf(meshes, bounds, size, options.spacing);
  fillMisses(grid, options, sampled[0], diagnostics);
  const { field, position } = heightfieldFrom(grid, size, [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2]);
  const subject = sampled.length === 1 ? '1 shape' : `${sampled.length} shapes`;
  const message = `the top of ${subject} became ${grid.columns} × ${grid.rows} heights over ${size.map(rounded).join(' × ')} m`;
  diagnostics.info('collider-approximated', message, source);

  const gone = new Set(sampled);
  const kept = asset.shapes.filter((shape) => !gone.has(shape));
  const names = new UniqueNames();
  for (const { name } of kept) names.claim(name);
  const terrain: Shape = {
    name: sampled.length === 1 && sampled[0].name ? sampled[0].name : names.claim('terrain'),
    source,
    body: null,
    pose: { ...identityPose(), position },
    geometry: field,
    visible: sampled.some(({ visible }) => visible),
    ...surfaceOf(sampled, diagnostics),
  };
  const changed = { ...asset, isProp: undefined, shapes: [terrain, ...kept] };
  return dropDangling(asset, withoutEmptied(changed, fixtures, sampled), diagnostics);
}

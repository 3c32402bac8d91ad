import { boundsOf, diagonalOf, enclosingBounds, type Bounds } from '../../geometry/bounds.js';
import { conjugate, rotate, type Pose } from '../../geometry/pose.js';
import { roundingWithin } from '../../geometry/solid/close.js';
import { norm, normalize, vectorAt, type Vec3 } from '../../geometry/vector.js';
import type { Asset } from '../../model/asset.js';
import type { SoftBody } from '../../model/deformable.js';
import { nodesPerElement } from '../../model/soft-geometry.js';
import { placedPoints, poseInAsset } from '../../model/soft-placement.js';
import { deformableOf, type BoxRegion, type MuscleRegion } from '../../schemas/deformable-options.js';
import type { ChangeOptions } from '../../schemas/options.js';
import { fail, type Diagnostics } from '../../support/diagnostics.js';

/** Of a body's diagonal: a node that was meant to lie on the face of a box is in it. */
const SLACK = 1e-6;

/** A soft body with its nodes where the output has them. */
interface Placed {
  body: SoftBody;
  pose: Pose;
  points: Float64Array;
  bounds: Bounds;
}

function pointsIn(points: Float64Array, box: BoxRegion, bounds: Bounds): number[] {
  const { min, max } = boundsOf([...box.min, ...box.max]);
  const slack = SLACK * diagonalOf(bounds) + roundingWithin(bounds);
  const found: number[] = [];
  for (let point = 0; point < points.length / 3; point++) {
    const isIn = vectorAt(points, point).every(
      (value, axis) => value >= min[axis] - slack && value <= max[axis] + slack,
    );
    if (isIn) found.push(point);
  }
  return found;
}

function centresOf({ body, points }: Placed): Float64Array {
  const width = nodesPerElement(body);
  const centres = new Float64Array((3 * body.elements.length) / width);
  body.elements.forEach((node, corner) => {
    const at = 3 * Math.floor(corner / width);
    for (let axis = 0; axis < 3; axis++) centres[at + axis] += points[3 * node + axis] / width;
  });
  return centres;
}

function muscleElements(placed: Placed, { min, max }: MuscleRegion, group: number): number[] {
  if (min && max) return pointsIn(centresOf(placed), { min, max }, placed.bounds);
  const { elements, muscles } = placed.body;
  const all = [...new Uint32Array(elements.length / nodesPerElement(placed.body)).keys()];
  return muscles ? all.filter((element) => muscles.groups[element] === group) : all;
}

function withPins(body: SoftBody, nodes: readonly number[]): SoftBody {
  return nodes.length > 0 ? { ...body, pinned: Uint32Array.from(new Set([...body.pinned, ...nodes])).sort() } : body;
}

function withMuscle(body: SoftBody, elements: readonly number[], group: number, direction: Vec3): SoftBody {
  if (elements.length === 0) return body;
  const count = body.elements.length / nodesPerElement(body);
  const groups = body.muscles?.groups.slice() ?? new Uint32Array(count);
  const directions = body.muscles?.directions.slice() ?? new Float32Array(3 * count);
  for (const element of elements) {
    groups[element] = group;
    directions.set(direction, 3 * element);
  }
  return { ...body, muscles: { groups, directions } };
}

function checkMuscle({ min, max, direction }: MuscleRegion, option: string): void {
  if (norm(direction) === 0) {
    fail('invalid-option', `option ${option}.direction is all zeros`, undefined, 'Give the direction of the fibres.');
  }
  if (!min !== !max) fail('invalid-option', `option ${option} has half a box`, undefined, 'Give both min and max.');
}

/** Adds the pinned nodes and the muscles that the boxes choose. */
export function chooseRegions(asset: Asset, options: ChangeOptions, diagnostics: Diagnostics): Asset {
  const { pin = [], muscles = [] } = deformableOf(options);
  if (pin.length + muscles.length === 0) return asset;
  const placed = asset.softBodies.map((body): Placed => {
    const pose = poseInAsset(asset, body);
    const points = placedPoints(body.nodes, pose);
    return { body, pose, points, bounds: boundsOf(points) };
  });
  const requireAny = (found: number[][], option: string, what: string): void => {
    if (found.some(({ length }) => length > 0)) return;
    const { min, max } = enclosingBounds(placed.map(({ bounds }) => bounds));
    const [from, to] = [min, max].map((corner) => corner.map((value) => Number(value.toPrecision(6))).join(', '));
    const hint = `Boxes are in metres, in the frame of the output, where the nodes lie from (${from}) to (${to}).`;
    diagnostics.error('unmatched-pattern', `option ${option} holds no ${what}`, undefined, hint);
  };

  let { softBodies } = asset;
  pin.forEach((box, index) => {
    const found = placed.map(({ points, bounds }) => pointsIn(points, box, bounds));
    requireAny(found, `deformable.pin.${index}`, 'node');
    softBodies = softBodies.map((body, at) => withPins(body, found[at]));
  });
  muscles.forEach((region, index) => {
    const { group = index, direction } = region;
    checkMuscle(region, `deformable.muscles.${index}`);
    const found = placed.map((one) => muscleElements(one, region, group));
    requireAny(found, `deformable.muscles.${index}`, region.min ? "element's centre" : `element of group ${group}`);
    softBodies = softBodies.map((body, at) =>
      withMuscle(body, found[at], group, rotate(conjugate(placed[at].pose.rotation), normalize(direction))),
    );
  });
  return { ...asset, softBodies };
}

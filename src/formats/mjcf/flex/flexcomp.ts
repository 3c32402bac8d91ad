import { compose } from '../../../geometry/pose.js';
import type { Vec3 } from '../../../geometry/vector.js';
import type { ReadContext } from '../../format.js';
import { integer } from '../bodies/settings.js';
import type { BodyNode, Placed } from '../bodies/tree.js';
import type { Model } from '../document/model.js';
import type { Budget } from '../limits.js';
import { describe, refuse } from '../mechanism/references.js';
import { nonDefault } from '../mechanism/settings.js';
import { readPose } from '../orientation.js';
import type { Spec } from '../spec.js';
import { choice, flag, number, numbers, text } from '../values.js';
import { INERTIA_BOX, isInterpolated } from './defaults.js';
import { latticeFromFile } from './files.js';
import { gridLattice, shellLattice, type Lattice } from './lattices.js';
import { flagged, pinnedByGrid, readPins } from './pins.js';
import { readJointSettings, partOf } from './properties.js';
import { checkTexcoords, listedLattice, makeSoftBody, weigh } from './soft-body.js';
import type { ReadFlex } from './ties.js';

const TYPES = ['grid', 'box', 'cylinder', 'ellipsoid', 'square', 'disc', 'circle', 'mesh', 'gmsh', 'direct'] as const;
/** The joints of a node that is not pinned. */
const FREEDOMS = { full: 3, '2d': 2, radial: 1, trilinear: undefined, quadratic: undefined };

type Type = (typeof TYPES)[number];

function positive(spec: Spec, attribute: string, usual: number): Vec3 {
  const values = (numbers(spec, attribute, 3) ?? [usual, usual, usual]) as Vec3;
  const isCount = attribute.endsWith('count');
  if (values.every((value) => value > 0 && (!isCount || Number.isInteger(value)))) return values;
  refuse(spec, `has ${attribute} "${values.join(' ')}"`, `Give three ${isCount ? 'whole ' : ''}numbers above zero.`);
}

export function readDim(spec: Spec): 2 | 3 {
  const dim = integer(spec, 'dim', 2);
  return dim === 2 || dim === 3 ? dim : refuse(spec, `has dim="${dim}"`, 'Use 2 for a sheet and 3 for a solid.');
}

function generate(spec: Spec, type: Exclude<Type, 'mesh' | 'gmsh' | 'direct'>, budget: Budget): Lattice {
  const dim = type === 'square' || type === 'disc' ? 2 : readDim(spec);
  const [count, spacing] = [positive(spec, 'count', 10), positive(spec, 'spacing', 0.02)];
  const [x, y, z] = count;
  const isShell = type === 'box' || type === 'cylinder' || type === 'ellipsoid';
  const isFlat = dim === 2 && !isShell;
  if (x < 2 || y < 2 || (isFlat ? z !== 1 : z < 2)) {
    const hint = isFlat
      ? 'A sheet has at least "2 2 1", and ends in 1. For a solid, add dim="3".'
      : 'Give at least "2 2 2".';
    refuse(spec, `has count "${count.join(' ')}"`, hint);
  }
  const cells = isShell
    ? 2 * ((x - 1) * (y - 1) + (y - 1) * (z - 1) + (z - 1) * (x - 1))
    : (x - 1) * (y - 1) * (z - 1 || 1);
  budget.check('flexNodes', isShell ? cells : x * y * z, spec);
  budget.check('flexElements', cells * (dim === 3 && !isShell ? 6 : 2), spec);
  const made = isShell ? shellLattice(type, dim, count, spacing) : gridLattice(dim, count, spacing, type === 'disc');
  return { ...made, texcoord: numbers(spec, 'texcoord') ?? (text(spec, 'material') ? made.texcoord : undefined) };
}

async function readLattice(spec: Spec, type: Type, model: Model, context: ReadContext): Promise<Lattice | undefined> {
  if (type !== 'mesh' && type !== 'gmsh' && type !== 'direct') return generate(spec, type, model.job.budget);
  const given =
    type === 'direct'
      ? listedLattice(spec, readDim(spec), numbers(spec, 'point') ?? [])
      : await latticeFromFile(spec, type === 'gmsh' ? undefined : readDim(spec), model, context);
  const factors = positive(spec, 'scale', 1);
  const points = Float64Array.from(given?.points ?? [], (value, at) => value * factors[at % 3]);
  return given && { ...given, points, texcoord: given.texcoord ?? numbers(spec, 'texcoord') };
}

/** Drops the points that no element uses. `kept` has the old number of each that stays. */
function compacted(lattice: Lattice): { lattice: Lattice; kept: Uint32Array } {
  const { points, elements, elemtexcoord = elements } = lattice;
  const isUsed = new Uint8Array(points.length / 3);
  for (const node of Array.from(elements)) isUsed[node] = 1;
  const kept = flagged(isUsed);
  const renumbered = new Uint32Array(isUsed.length);
  kept.forEach((old, node) => (renumbered[old] = node));
  const used = new Float64Array(3 * kept.length).map((_, at) => points[3 * kept[Math.floor(at / 3)] + (at % 3)]);
  return {
    kept,
    lattice: { ...lattice, points: used, elements: Uint32Array.from(elements, (old) => renumbered[old]), elemtexcoord },
  };
}

/** Undefined if its file could not be read, which has been reported. */
export async function readFlexcomp(
  { spec, frame }: Placed,
  host: BodyNode,
  model: Model,
  context: ReadContext,
): Promise<ReadFlex | undefined> {
  const { budget, diagnostics } = model.job;
  const type = choice(spec, 'type', TYPES) ?? (text(spec, 'mesh') ? 'mesh' : 'grid');
  const dof = choice(spec, 'dof', Object.keys(FREEDOMS) as (keyof typeof FREEDOMS)[]) ?? 'full';
  const [mass, inertiabox] = [number(spec, 'mass') ?? 1, number(spec, 'inertiabox') ?? INERTIA_BOX];
  if (mass <= 0 || inertiabox <= 0)
    refuse(spec, 'has a mass or an inertiabox that is not positive', 'Give more than zero.');
  const whole = await readLattice(spec, type, model, context);
  if (!whole) return undefined;
  const total = whole.points.length / 3;
  budget.spend('flexNodes', total, spec);
  budget.spend('flexElements', whole.elements.length / (whole.dim + 1), spec);
  checkTexcoords(spec, whole);
  const { lattice, kept } = compacted(whole);
  const soft = makeSoftBody(spec, lattice, diagnostics);
  soft.pose = compose(frame, readPose(spec));

  let pins: Uint8Array;
  if (isInterpolated(dof)) {
    const [order, cellcount] = [dof === 'trilinear' ? 1 : 2, positive(spec, 'cellcount', 1)];
    const grid = cellcount.map((cells) => order * cells + 1);
    budget.spend('flexNodes', grid[0] * grid[1] * grid[2], spec);
    const held = readPins(spec, grid[0] * grid[1] * grid[2], grid, budget);
    pins = pinnedByGrid(soft.nodes, held, grid, order);
    Object.assign(
      soft.mujoco,
      nonDefault({ cellcount, gridpins: [...flagged(held)] }, { cellcount: [1, 1, 1], gridpins: [] }),
    );
  } else {
    const held = readPins(
      spec,
      total,
      type === 'grid' ? positive(spec, 'count', 10).slice(0, whole.dim) : undefined,
      budget,
    );
    if (dof === 'radial') held[0] = 1;
    pins = Uint8Array.from(kept, (old) => held[old]);
  }
  if (flag(spec, 'rigid')) pins.fill(1);
  soft.pinned = flagged(pins);

  const each = Math.max(mass / kept.length, spec.compiler.boundMass);
  weigh(soft, new Float64Array(kept.length).fill(each), diagnostics);
  const free = kept.length - soft.pinned.length;
  const reduced = free > 0 ? dof : 'full';
  const isFaceted = type === 'box' || type === 'cylinder' || (type === 'grid' && whole.dim === 3);
  Object.assign(
    soft.mujoco,
    readJointSettings(partOf(spec, 'nodejoint'), spec, diagnostics),
    nonDefault({ dof: reduced, inertiabox }, { dof: 'full', inertiabox: INERTIA_BOX }),
    isFaceted && { 'flex:flatskin': true },
  );
  if (reduced !== 'full') {
    const message = `${describe(spec)} has dof="${dof}", which only MJCF output keeps: elsewhere each node moves freely`;
    diagnostics.warn('unsupported-feature', message, spec);
  }
  const perNode = FREEDOMS[reduced];
  return {
    spec,
    host,
    soft,
    movingMass: perNode === undefined ? mass : free * each,
    freedoms: perNode && perNode * free,
    pointBodies: new Map(),
  };
}

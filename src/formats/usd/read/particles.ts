// Points that carry Newton's or PhysX's particle schema. Defaults and precedence are those of Newton's importer.
import type { Color } from '../../../model/appearance.js';
import { DEFAULT_PARTICLE_MATERIAL, massesAt, massOfParticles, volumeOfParticles } from '../../../model/particles.js';
import type { ParticleMaterial, ParticleSet, ParticleSolver } from '../../../model/particles.js';
import { MPM_SCENE_API, PARTICLE_MATERIAL } from '../../../schemas/cfg/particles.js';
import { fits } from '../../../schemas/expectation.js';
import { UniqueNames, withoutUndefined } from '../../../support/collections.js';
import type { Bindings } from './bindings.js';
import { sourceName } from './names.js';
import { readParticleArrays, type ParticleArrays } from './particle-arrays.js';
import { readParticleMaterial, readParticleSolver } from './particle-cfgs.js';
import type { Prim } from './prim.js';
import { findPrimvar, firstValue, isConstant } from './primvars.js';
import { elementOf, type Reading } from './reading.js';

const NEWTON_API = 'NewtonPointsDeformableSimAPI';
const BODY_API = 'PhysicsDeformableBodyAPI';
const PHYSX = { friction: 0.2, contactOffset: 0.05, solidShare: 0.99, fluidShare: 0.6 * 0.99 };

/** The particles of one prim that share a material. */
interface Group {
  prim: Prim;
  members: number[];
  material: Partial<ParticleMaterial>;
}

const isParticles = (prim: Prim): boolean =>
  prim.type === 'Points' && (prim.has(NEWTON_API) || prim.has('PhysxParticleSetAPI'));

const bodyOf = (prim: Prim): Prim => (prim.has(BODY_API) || !prim.parent?.has(BODY_API) ? prim : prim.parent);

function readColor(reading: Reading, bindings: Bindings, prim: Prim): Color | undefined {
  const colors = findPrimvar(prim, 'primvars:displayColor');
  const isPlain = colors && colors.width >= 3 && isConstant(colors);
  if ((colors && !isPlain) || bindings.materialOf(prim, [''])) {
    reading.remark('warn', 'unsupported-feature', prim, 'particles keep one display colour, and no other look of %');
  }
  const color = isPlain ? (firstValue(colors).slice(0, 3) as Color) : undefined;
  return color?.every(Number.isFinite) ? color : undefined;
}

/** Subsets with a material of their own, after whatever they leave. */
function groupsOf({ units }: Reading, bindings: Bindings, whole: Omit<Group, 'members'>, count: number): Group[] {
  const isTaken = new Uint8Array(count);
  const subsets = whole.prim.children.flatMap((prim): Group[] => {
    const isBound = prim.type === 'GeomSubset' && prim.targets('material:binding:physics').length > 0;
    const material = isBound ? bindings.materialOf(prim, ['physics']) : undefined;
    if (!material) return [];
    if (prim.text('elementType') !== 'point') prim.refuse('elementType', 'is not "point"', 'Make it so.');
    const members = Array.from(prim.array('indices') ?? []);
    for (const index of members) {
      if (isTaken[index] !== 0)
        prim.refuse('indices', `has ${index}, which is no point or is taken`, 'List each once.');
      isTaken[index] = 1;
    }
    return [{ prim, members, material: readParticleMaterial(material, units) }];
  });
  const rest = Array.from(isTaken.keys()).filter((index) => !isTaken[index]);
  return [{ ...whole, members: rest }, ...subsets].filter(({ members }) => members.length > 0);
}

function pick(values: Float32Array, members: readonly number[], width: number): Float32Array {
  if (values.length === members.length * width) return values;
  return new Float32Array(members.length * width).map(
    (_, at) => values[members[Math.floor(at / width)] * width + (at % width)],
  );
}

/** A PhysX system sets the radius, and widths are only for drawing. */
function physxRadius(reading: Reading, prim: Prim, system: Prim | undefined, isFluid: boolean): number | undefined {
  if (prim.has(NEWTON_API) || !system) return undefined;
  const { length } = reading.units;
  const offset = (name: string): number | undefined => {
    const value = system.number(name, length);
    return value !== undefined && value > 0 ? value : undefined;
  };
  const contact = offset('particleContactOffset') ?? PHYSX.contactOffset * length;
  return isFluid
    ? (offset('fluidRestOffset') ?? PHYSX.fluidShare * contact)
    : (offset('solidRestOffset') ?? PHYSX.solidShare * contact);
}

function materialOf(
  reading: Reading,
  bindings: Bindings,
  prim: Prim,
  system: Prim | undefined,
  isFluid: boolean,
): Partial<ParticleMaterial> {
  const isNewton = prim.has(NEWTON_API);
  const bound = isNewton
    ? bindings.materialOf(prim, ['physics'])
    : system && bindings.materialOf(system, ['physics', '']);
  const material = bound ? readParticleMaterial(bound, reading.units) : {};
  if (isNewton) return material;
  const text = `the PhysX particles % were read as ${isFluid ? 'a fluid without viscosity' : 'grains without cohesion'}`;
  reading.remark('warn', 'convention-assumed', prim, text, 'Give what else MPM needs in particleMaterial.');
  return { ...material, friction: isFluid ? 0 : (material.friction ?? PHYSX.friction) };
}

type Weighed = Pick<ParticleSet, 'radii' | 'masses'> & { density?: number };

/** Masses of the points win, then the body's mass, its density, and that of the material. */
function weigh(reading: Reading, prim: Prim, groups: readonly Group[], arrays: ParticleArrays): Weighed[] {
  const { mass: kilograms, length } = reading.units;
  const body = bodyOf(prim);
  const amount = (name: string, unit: number): number | undefined => {
    const value = body.number(name, unit);
    if (value !== undefined && value < 0) body.refuse(name, 'is negative', 'Give a positive value, or 0 for none.');
    return value === 0 ? undefined : value;
  };
  const [total, ofBody] = [amount('physics:mass', kilograms), amount('physics:density', kilograms / length ** 3)];
  const weighed = groups.map(({ members, material }): Weighed => {
    const [radii, density] = [pick(arrays.radii, members, 1), ofBody ?? material.density];
    if (arrays.masses) return { radii, density, masses: pick(arrays.masses, members, 1) };
    if ((density ?? total) === undefined) {
      const text = `% has no mass or density, so it was weighed at ${DEFAULT_PARTICLE_MATERIAL.density} kg/m³`;
      reading.remark('warn', 'mass-invented', prim, text, 'Set particleMaterial.density.');
    }
    return { radii, density, masses: massesAt(density ?? DEFAULT_PARTICLE_MATERIAL.density, radii) };
  });
  if (arrays.masses || total === undefined) return weighed;
  const factor = total / weighed.reduce((sum, each) => sum + massOfParticles(each), 0);
  return weighed.map((each) => ({ ...each, masses: each.masses.map((mass) => mass * factor) }));
}

/** The density that was stated, unless the masses say otherwise. */
function densityOf({ density, ...arrays }: Weighed): number {
  const actual = massOfParticles(arrays) / volumeOfParticles(arrays);
  return density !== undefined && Math.abs(actual / density - 1) < 1e-5 ? density : actual;
}

function readSets(reading: Reading, bindings: Bindings, prim: Prim, solver: ParticleSolver): ParticleSet[] {
  const system = reading.primAt(prim.targets('physxParticle:particleSystem').at(0));
  for (const part of [prim, system, bodyOf(prim)]) {
    if (part) reading.particlePrims.add(part);
  }
  const switches = [
    bodyOf(prim).flag('physics:bodyEnabled'),
    prim.flag('physxParticle:particleEnabled'),
    system?.flag('particleSystemEnabled'),
  ];
  if (switches.includes(false) || prim.isHidden) {
    const text = '% is disabled or hidden, and was read as ordinary particles';
    reading.remark('warn', 'unsupported-feature', prim, text, 'Leave it out with --ignore-path.');
  }
  const isFluid = prim.flag('physxParticle:fluid') ?? true;
  const arrays = readParticleArrays(reading, prim, physxRadius(reading, prim, system, isFluid));
  const material = materialOf(reading, bindings, prim, system, isFluid);
  const groups = groupsOf(reading, bindings, { prim, material }, arrays.radii.length);
  const weights = weigh(reading, prim, groups, arrays);
  const color = readColor(reading, bindings, prim);
  return groups.map((group, index) => {
    const { radii, masses } = weights[index];
    const density = densityOf(weights[index]);
    if (!masses.every((mass) => mass > 0 && mass < Infinity) || !fits(PARTICLE_MATERIAL.density, density)) {
      prim.refuse(
        'widths',
        'give a mass or a density that does not fit single precision',
        'Check them, and the units of the stage.',
      );
    }
    return withoutUndefined({
      ...elementOf(group.prim, sourceName(group.prim)),
      ...reading.seatOf(prim),
      pose: reading.onBodyOf(prim, arrays.pose),
      positions: pick(arrays.positions, group.members, 3),
      velocities: arrays.velocities && pick(arrays.velocities, group.members, 3),
      radii,
      masses,
      material: { ...DEFAULT_PARTICLE_MATERIAL, ...group.material, density },
      solver,
      color,
    });
  });
}

export function readParticles(reading: Reading, bindings: Bindings): void {
  const prims = reading.prims.filter(isParticles);
  if (prims.length === 0) return;
  const owners = prims.map((prim) => reading.primAt(bodyOf(prim).targets('physics:simulationOwner').at(0)));
  const scene = [...owners, ...reading.scenes].find((each) => each?.has(MPM_SCENE_API));
  const solver = reading.diagnostics.attempt(() => readParticleSolver(reading, scene)) ?? {};
  const names = new UniqueNames();
  const sets = reading.each(prims, (prim) => readSets(reading, bindings, prim, solver)).flat();
  reading.asset.particles = sets.map((set) => ({ ...set, name: names.claim(set.name) }));
  delete reading.asset.isProp;
}

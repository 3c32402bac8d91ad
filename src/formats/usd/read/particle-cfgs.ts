// The material of particles, and the settings of their solver.
import { DEFAULT_PARTICLE_MATERIAL, type ParticleMaterial, type ParticleSolver } from '../../../model/particles.js';
import { MPM_SCENE_API, PARTICLE_MATERIAL, PARTICLE_SOLVER } from '../../../schemas/cfg/particles.js';
import { attributesOf, type CfgField } from '../../../schemas/cfg/table.js';
import { expectation, fits } from '../../../schemas/expectation.js';
import type { Field } from '../../../schemas/field.js';
import { BASIS_FAMILIES, basisAttributes, DEFAULT_BASES, isBasis } from '../particle-bases.js';
import type { Prim } from './prim.js';
import { stageUnitOf } from './props.js';
import type { Reading, Units } from './reading.js';

function requireFit(prim: Prim, name: string, field: Field, value: unknown): void {
  if (!fits(field, value))
    prim.refuse(name, `cannot be ${String(value)}`, `In SI units, it must be ${expectation(field)}.`);
}

/** Newton also takes the elasticity of a soft body's material. */
const ELASTIC_KEYS = ['youngsModulus', 'poissonsRatio'];

/** What a material prim states. */
export function readParticleMaterial(prim: Prim, units: Units): Partial<ParticleMaterial> {
  const material: Partial<ParticleMaterial> = {};
  for (const [key, field] of Object.entries(PARTICLE_MATERIAL) as [keyof ParticleMaterial, CfgField][]) {
    const names = attributesOf(key, field).map(({ name }) => name);
    if (ELASTIC_KEYS.includes(key) && prim.has('PhysicsVolumeDeformableMaterialAPI')) names.push(`physics:${key}`);
    // USD holds the damping as a viscosity.
    const modulus = material.youngsModulus ?? DEFAULT_PARTICLE_MATERIAL.youngsModulus;
    const unit = stageUnitOf(key === 'damping' ? PARTICLE_MATERIAL.viscosity : field, units);
    for (const name of names) {
      const stated = prim.number(name, unit);
      if (stated === undefined || (key === 'density' && stated === 0)) continue;
      const value = key === 'damping' && stated !== 0 ? Number((stated / modulus).toPrecision(7)) : stated;
      requireFit(prim, name, field, value);
      material[key] ??= value;
    }
  }
  const damping = prim.mark('damping', 'number');
  return damping && fits(PARTICLE_MATERIAL.damping, damping) ? { ...material, damping } : material;
}

function readBasis(reading: Reading, scene: Prim, key: keyof typeof DEFAULT_BASES): string | undefined {
  const [names, usual] = [basisAttributes(key), DEFAULT_BASES[key]];
  const type = scene.choice(names.type, [...Object.values(BASIS_FAMILIES), 'particle']);
  const [order, isDiscontinuous] = [scene.number(names.order), scene.flag(names.discontinuous)];
  if ((type ?? order ?? isDiscontinuous) === undefined) return undefined;
  const letter = Object.keys(BASIS_FAMILIES).find((each) => BASIS_FAMILIES[each] === type) ?? usual[0];
  const basis = type === 'particle' ? 'pic' : `${letter}${order ?? usual[1]}${isDiscontinuous ? 'd' : ''}`;
  // Every family has the same constants.
  const known = basis[1] === '0' ? 'P0' : basis;
  if (fits(PARTICLE_SOLVER[key], known)) return known;
  const hint = `simkiln knows ${expectation(PARTICLE_SOLVER[key])}.`;
  reading.remark('warn', 'unsupported-feature', scene, `the ${key} ${basis} of % was left out`, hint);
  return undefined;
}

function readSetting(scene: Prim, key: string, field: CfgField, units: Units): ParticleSolver[string] {
  const name = attributesOf(key, field).at(0)?.name;
  if (name === undefined || scene.attribute(name)?.value === undefined) return undefined;
  if (field.type === 'choice') return scene.choice(name, field.choices);
  if (field.type === 'list') {
    const { value } = scene.attribute(name) ?? {};
    const tokens = Array.isArray(value) ? value.map(String) : [String(value)];
    for (const token of tokens) requireFit(scene, name, field.of, token);
    return tokens.length > 0 ? tokens : undefined;
  }
  const value = scene.number(name, stageUnitOf(field, units));
  if (value === undefined || (key === 'maxIterations' && value === -1)) return undefined;
  requireFit(scene, name, field, value);
  return value;
}

export function readParticleSolver(reading: Reading, scene: Prim | undefined): ParticleSolver {
  const solver: ParticleSolver = {};
  if (!scene?.has(MPM_SCENE_API)) return solver;
  const marks = scene.data('simkiln');
  for (const [key, field] of Object.entries<CfgField>(PARTICLE_SOLVER)) {
    const stated = isBasis(key) ? readBasis(reading, scene, key) : readSetting(scene, key, field, reading.units);
    const mark = marks[`mpm:${key}`];
    // A mark only adds to the attributes, which someone may have edited since.
    const isMarked = typeof mark !== 'object' && fits(field, mark) && (field.usd.length === 0 || stated === 'pic');
    const value = isMarked ? mark : stated;
    if (value !== undefined) solver[key] = value;
  }
  return solver;
}

// Particle sets as Points, for Newton's MPM solver and for PhysX.
import { boundsOf } from '../../geometry/bounds.js';
import type { Setting } from '../../model/element.js';
import { massOfParticles, spacingOf, type ParticleSet, type ParticleSolver } from '../../model/particles.js';
import { MPM_MATERIAL_API, MPM_SCENE_API, PARTICLE_MATERIAL, PARTICLE_SOLVER } from '../../schemas/cfg/particles.js';
import type { CfgTable } from '../../schemas/cfg/table.js';
import type { PrimBuilder } from '../../usd/build.js';
import { commonSolver } from '../particle-solver.js';
import { bindMaterial } from './materials.js';
import { BASIS_FAMILIES, basisAttributes, isBasis } from './particle-bases.js';
import { setProps } from './props.js';
import type { ShapeResources } from './shapes.js';
import { setMarks, setNotes, type Stage } from './stage.js';
import { setTransform } from './transform.js';

// PhysX looks for contacts a little beyond the distance at which they rest.
const CONTACT_BY_REST_OFFSET = 1.1;

function setArrays(prim: PrimBuilder, { positions, velocities, radii, masses }: ParticleSet): void {
  const { min, max } = boundsOf(positions);
  const reach = radii.reduce((most, radius) => Math.max(most, radius));
  const widths = radii.map((radius) => 2 * radius);
  prim
    .set('point3f[]', 'points', positions)
    .set('vector3f[]', 'velocities', velocities ?? new Float32Array(positions.length))
    .set('float[]', 'widths', widths)
    .set('float3[]', 'extent', [...min.map((low) => low - reach), ...max.map((high) => high + reach)])
    // Newton has deprecated `physics:masses`, which is all that its schema declares so far.
    .set('float[]', 'newton:masses', masses, { custom: true });
}

function addMaterial(stage: Stage, { name, material }: ParticleSet): PrimBuilder {
  const prim = stage.addItem(stage.scope('PhysicsMaterials'), 'Material', '', `${name}_material`);
  const { damping, youngsModulus } = material;
  setProps(prim.apply(MPM_MATERIAL_API), PARTICLE_MATERIAL, { ...material, damping: damping * youngsModulus });
  if (youngsModulus === 0 && damping > 0) setMarks(prim, { damping });
  return prim;
}

/** PhysX takes the radius and the material from a system, so each set has its own. */
function addSystem(stage: Stage, set: ParticleSet, material: PrimBuilder): PrimBuilder {
  const radius = spacingOf(set) / 2;
  const system = stage
    .addItem(stage.root, 'PhysxParticleSystem', '', `${set.name}_system`)
    .set('float', 'restOffset', radius)
    .set('float', 'solidRestOffset', radius)
    .set('float', 'contactOffset', CONTACT_BY_REST_OFFSET * radius)
    .set('float', 'particleContactOffset', CONTACT_BY_REST_OFFSET * radius);
  bindMaterial(system, material, 'physics');
  return system;
}

function writeSet(stage: Stage, set: ParticleSet, { library, libraryPath }: ShapeResources): void {
  const arrays = library.data('Points', set.name);
  setArrays(arrays, set);
  const { parent, pose } = stage.seatOf(set);
  const prim = stage.addItem(parent, 'Points', set.name, 'particles').reference(libraryPath, arrays.path);
  const material = addMaterial(stage, set);
  prim
    .apply('PhysicsDeformableBodyAPI', 'NewtonPointsDeformableSimAPI', 'PhysxParticleSetAPI', 'PhysicsMassAPI')
    .set('float', 'physics:mass', massOfParticles(set))
    .set('bool', 'physxParticle:fluid', false)
    .relate('physxParticle:particleSystem', [addSystem(stage, set, material).path])
    .set('color3f[]', 'primvars:displayColor', set.color);
  setTransform(prim, pose);
  setNotes(prim, set);
  bindMaterial(prim, material, 'physics');
}

/** Returns whether the schema holds all of it. */
function setSetting(scene: PrimBuilder, key: string, value: NonNullable<ParticleSolver[string]>): boolean {
  if (isBasis(key)) {
    const [names, basis] = [basisAttributes(key), String(value)];
    const isGrid = !basis.startsWith('pic');
    scene
      .setUniform('token', names.type, isGrid ? BASIS_FAMILIES[basis[0]] : 'particle')
      .setUniform('int', names.order, isGrid ? Number(basis[1]) : undefined)
      .setUniform('bool', names.discontinuous, basis.endsWith('d') || undefined);
    return isGrid || basis === 'pic';
  }
  const field = (PARTICLE_SOLVER as Partial<CfgTable>)[key];
  if (!field?.usd.length) return false;
  setProps(scene, { [key]: field }, { [key]: value as Setting });
  return true;
}

function setSolver({ asset, diagnostics }: Stage, scene: PrimBuilder): void {
  scene.apply(MPM_SCENE_API);
  for (const [key, value] of Object.entries(commonSolver(asset.particles, diagnostics))) {
    if (value === undefined || setSetting(scene, key, value)) continue;
    setMarks(scene, { [`mpm:${key}`]: value as Setting });
    const message = `Newton's USD schema cannot say that particleSolver.${key} is ${String(value)}, so it is only in customData`;
    diagnostics.warn('not-representable', message, undefined, "Set it on the solver's Config, or write .kiln.");
  }
}

/** Newton imports particles only from a stage whose physics scene has its MPM schema, so they always get one. */
export function writeParticles(stage: Stage, resources: ShapeResources, scene: PrimBuilder | undefined): void {
  const { particles } = stage.asset;
  if (particles.length === 0) return;
  for (const set of particles) writeSet(stage, set, resources);
  const owner = scene ?? stage.top.add('PhysicsScene', 'PhysicsScene');
  if (!scene) setMarks(owner, { onlyForParticles: true });
  setSolver(stage, owner);
  const message = 'PhysX has no MPM solver: of the material of particles, it gets the density and the friction';
  stage.diagnostics.info('engine-specific', message, particles[0].source);
}

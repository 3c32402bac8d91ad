import type { Asset } from '../model/asset.js';
import { checkInertia } from '../model/check-inertia.js';
import { COLLISION_TYPES, type ChangeOptions } from '../schemas/options.js';
import { PARTICLE_FIELDS } from '../schemas/particle-options.js';
import type { Diagnostics } from '../support/diagnostics.js';
import { addBaseJoint } from '../transforms/add-base-joint.js';
import { applyArticulationCfgs } from '../transforms/cfg/articulations.js';
import { applyBodyCfgs } from '../transforms/cfg/bodies.js';
import { applyColliderCfgs } from '../transforms/cfg/colliders.js';
import { applyDeformableCfgs } from '../transforms/cfg/deformables.js';
import { applyJointCfgs } from '../transforms/cfg/joints.js';
import { applyMassCfgs } from '../transforms/cfg/masses.js';
import { Selection } from '../transforms/cfg/selection.js';
import { collisionFromVisuals } from '../transforms/collision-from-visuals.js';
import { fixBase } from '../transforms/fix-base.js';
import { keepLinks } from '../transforms/keep-links.js';
import { keepingMasses } from '../transforms/keep-masses.js';
import { ignoreNames } from '../transforms/leave-out.js';
import { makeProp } from '../transforms/make-prop.js';
import { DEFAULT_DENSITY, massFromShapes } from '../transforms/mass-from-shapes.js';
import { mergeFixedJoints } from '../transforms/merge-fixed-joints.js';
import { mergeMeshes } from '../transforms/merge-meshes.js';
import type * as ParticleSteps from '../transforms/particles/steps.js';
import { placeAsset } from '../transforms/place.js';
import { replaceCylindersWithCapsules } from '../transforms/replace-cylinders-with-capsules.js';
import { releaseMimics } from '../transforms/release-mimics.js';
import { repairInertias } from '../transforms/repair/inertias.js';
import { repairLimits } from '../transforms/repair/limits.js';
import { repairMeshes } from '../transforms/repair/meshes.js';
import { reroot } from '../transforms/reroot.js';
import { reweighLinks } from '../transforms/reweigh-links.js';
import type { sampleTerrain } from '../transforms/sample-terrain.js';
import { scaleAsset } from '../transforms/scale.js';
import { setApproximation } from '../transforms/set-approximation.js';
import { setArmature } from '../transforms/set-armature.js';
import { setJointDrives } from '../transforms/set-joint-drives.js';
import type * as SoftSteps from '../transforms/soft/steps.js';

/** The steps that most conversions never load. */
export interface LateSteps {
  soft?: typeof SoftSteps;
  sampleTerrain?: typeof sampleTerrain;
  particles?: typeof ParticleSteps;
}

export async function loadLateSteps(asset: Asset, options: ChangeOptions): Promise<LateSteps> {
  const late: LateSteps = {};
  if (options.deformable || asset.softBodies.length > 0) late.soft = await import('../transforms/soft/steps.js');
  if (options.sampleTerrain) late.sampleTerrain = (await import('../transforms/sample-terrain.js')).sampleTerrain;
  if (asset.particles.length > 0 || Object.keys(PARTICLE_FIELDS).some((key) => key in options)) {
    late.particles = await import('../transforms/particles/steps.js');
  }
  return late;
}

/** Comes first, so that the values reported are the source's. Inertias that are to be replaced can wait. */
function repairValues(source: Asset, options: ChangeOptions, diagnostics: Diagnostics): Asset {
  const asset = repairLimits(source, diagnostics);
  return options.ignoreInertialDefinitions ? asset : repairInertias(asset, diagnostics);
}

function holdBase(asset: Asset, { baseJoint, fixBase: fixed }: ChangeOptions, diagnostics: Diagnostics): Asset {
  if (!baseJoint) return fixed === undefined ? asset : fixBase(asset, fixed);
  if (fixed) {
    const message = 'option fixBase changes nothing, as baseJoint says how the base moves';
    diagnostics.warn('option-unused', message, undefined, 'Give only one of the two.');
  }
  return addBaseJoint(asset, baseJoint, diagnostics);
}

/** What there is, where it stands, and what holds it. */
function changeStructure(source: Asset, options: ChangeOptions, diagnostics: Diagnostics, late: LateSteps): Asset {
  let asset = keepLinks(source, options.keepLinks ?? []);
  const { scale, rotation, translation } = options;
  if (scale !== undefined) asset = scaleAsset(asset, scale, diagnostics);
  // At its final size, but still square to its own axes.
  if (late.particles) asset = late.particles.makeParticles(asset, options, diagnostics);
  if (late.soft) asset = late.soft.makeDeformable(asset, options, diagnostics);
  if (rotation ?? translation) {
    asset = placeAsset(asset, { position: translation ?? [0, 0, 0], rotation: rotation ?? [0, 0, 0, 1] });
  }
  if (late.soft) asset = late.soft.chooseRegions(asset, options, diagnostics);
  if (options.rootLinkName) asset = reroot(asset, options.rootLinkName, diagnostics);
  asset = holdBase(asset, options, diagnostics);
  if (late.sampleTerrain && options.sampleTerrain)
    asset = late.sampleTerrain(asset, options.sampleTerrain, diagnostics);
  if (options.convertMimicJointsToNormalJoints) asset = releaseMimics(asset, diagnostics);
  if (options.selfCollision !== undefined) asset = { ...asset, selfCollision: options.selfCollision };
  return asset;
}

function changeShapes(source: Asset, options: ChangeOptions, diagnostics: Diagnostics): Asset {
  let asset = options.collisionFromVisuals ? collisionFromVisuals(source, diagnostics) : source;
  if (options.collisionType) asset = setApproximation(asset, COLLISION_TYPES[options.collisionType]);
  return options.repair ? repairMeshes(asset, diagnostics) : asset;
}

/** A link that has no solid shape keeps the inertia that it declares. */
function reweigh(source: Asset, density: number, { repair }: ChangeOptions, diagnostics: Diagnostics): Asset {
  const asset = reweighLinks(source, density, diagnostics);
  if (repair) return repairInertias(asset, diagnostics);
  for (const body of asset.bodies) checkInertia(body, diagnostics);
  return asset;
}

/** Masses and armature come before gains, which may be computed from them. */
function changePhysics(source: Asset, options: ChangeOptions, diagnostics: Diagnostics, late: LateSteps): Asset {
  // Particles without a rigid body have taken `massProps` already.
  const areWeighed = source.particles.length > 0 && source.bodies.length + source.softBodies.length === 0;
  const selection = new Selection(source, areWeighed ? { ...options, massProps: undefined } : options, diagnostics);
  const density = options.linkDensity || DEFAULT_DENSITY;
  let asset = options.ignoreInertialDefinitions ? reweigh(source, density, options, diagnostics) : source;
  for (const apply of [applyArticulationCfgs, applyBodyCfgs, applyColliderCfgs, applyMassCfgs, applyDeformableCfgs]) {
    asset = apply(asset, selection);
  }
  if (late.soft) asset = late.soft.settleMaterials(source, asset, selection);
  asset = massFromShapes(asset, density, diagnostics);
  if ((options.armature ?? options.armatureScale) !== undefined) asset = setArmature(asset, options, diagnostics);
  if (options.jointDrive) asset = setJointDrives(asset, options.jointDrive, diagnostics);
  return applyJointCfgs(asset, selection);
}

/** What must wait until links are weighed, and overrides have found their shapes. */
function finishShapes(source: Asset, options: ChangeOptions, diagnostics: Diagnostics): Asset {
  let asset = source;
  if (options.replaceCylindersWithCapsules) asset = replaceCylindersWithCapsules(asset, diagnostics);
  return options.mergeMesh ? keepingMasses(asset, mergeMeshes, diagnostics) : asset;
}

/** Applies the options that change an asset. `late` comes from `loadLateSteps`. */
export function changeAsset(
  source: Asset,
  options: ChangeOptions,
  diagnostics: Diagnostics,
  late: LateSteps = {},
): Asset {
  const wanted = options.ignoreNames?.length ? ignoreNames(source, options.ignoreNames, diagnostics) : source;
  const sound = options.repair ? repairValues(wanted, options, diagnostics) : wanted;
  const prop = makeProp(sound, options, diagnostics);
  let asset = changeShapes(changeStructure(prop, options, diagnostics, late), options, diagnostics);
  if (options.mergeFixedJoints) asset = mergeFixedJoints(asset);
  asset = changePhysics(asset, options, diagnostics, late);
  diagnostics.throwIfErrors();
  return finishShapes(asset, options, diagnostics);
}

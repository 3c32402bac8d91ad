import { parse } from 'node:path';
import { scale } from '../../geometry/vector.js';
import type { Asset } from '../../model/asset.js';
import { checkStructure } from '../../model/check-structure.js';
import { fail } from '../../support/diagnostics.js';
import type { SourceFile } from '../../support/source-file.js';
import { standUpright, TO_Z_UP } from '../../transforms/stand-upright.js';
import type { ComposedStage } from '../../usd/compose/composed.js';
import { openStage, type StageHost } from '../../usd/compose/open.js';
import type { ReadContext } from '../format.js';
import { articulationRoots, readArticulations } from './read/articulations.js';
import { Bindings } from './read/bindings.js';
import { Colliders } from './read/colliders.js';
import { readFilters } from './read/filters.js';
import { readJoints } from './read/joints.js';
import { reportLeftovers } from './read/leftovers.js';
import { readLinks } from './read/links.js';
import { readMasses } from './read/masses.js';
import { readMimics } from './read/mimics.js';
import { readActuators } from './read/mujoco/actuators.js';
import { readKeyframes } from './read/mujoco/keyframes.js';
import { readRecords } from './read/mujoco/records.js';
import { readTendons } from './read/mujoco/tendons.js';
import { sourceName } from './read/names.js';
import { readOptics } from './read/optics.js';
import { readParticles } from './read/particles.js';
import { readPhysxTendons } from './read/physx-tendons.js';
import type { Prim } from './read/prim.js';
import { Reading, type Units } from './read/reading.js';
import { restoreSource } from './read/restore.js';
import { readScene } from './read/scene.js';
import { readShapes } from './read/shapes.js';
import { findSoftBodies } from './read/soft/find.js';
import { settlePoses } from './read/start-pose.js';
import { AXES, matrixOf } from './read/transforms.js';
import { Traversal } from './read/traverse.js';
import { buildTree } from './read/tree.js';
import { stageUnits } from './read/units.js';

function hostOf(context: ReadContext): StageHost {
  return {
    diagnostics: context.diagnostics,
    fetch: (reference, at) => context.fetch(/\.usd[acz]?$/i.test(reference) ? 'layer' : 'texture', reference, at),
  };
}

function unitsOf(stage: ComposedStage, file: string, { diagnostics, options }: ReadContext): Units {
  const units = stageUnits(stage, file, diagnostics);
  if (!stage.metadata.upAxis && !options.upAxis) {
    diagnostics.info(
      'convention-assumed',
      'the stage declares no up axis, which in USD means Y',
      { file },
      'Name another with --up-axis.',
    );
  }
  return units;
}

/** A stage without physics, or Isaac Lab's layout for a mesh: a root, which may be a body, and its `geometry`. */
function isProp(prims: readonly Prim[]): boolean {
  const physical = prims.filter(
    ({ type, composed }) =>
      /^(Physics|Mjc)/.test(type) || composed.apiSchemas.some((name) => /^(Physics|Mjc)/.test(name)),
  );
  const [root] = prims;
  if (root.composed.metadata.customData?.has('simkiln')) return false;
  if (physical.length === 0) return true;
  return (
    root.children.some(({ name }) => name === 'geometry') &&
    physical.every((prim) => !prim.type.endsWith('Joint') && (prim.body ?? root) === root)
  );
}

function startReading(stage: ComposedStage, file: string, context: ReadContext): Reading {
  const { options, diagnostics } = context;
  const units = unitsOf(stage, file, context);
  // With an option that names the axis, the asset is turned once it has been read.
  const isTurned = !options.upAxis && stage.metadata.upAxis !== 'Z';
  const top = matrixOf(
    { position: [0, 0, 0], rotation: isTurned ? TO_Z_UP.y : [0, 0, 0, 1] },
    scale([1, 1, 1], units.length),
  );
  const traversal = new Traversal(stage, top, diagnostics);
  const prims = traversal.select(options);
  diagnostics.throwIfErrors();
  if (prims.length === 0)
    fail(
      'missing-value',
      'the stage defines no prim',
      { file },
      'Check that this is the root layer, and not one that only overrides.',
    );
  const named = traversal.primAt(options.rootPath ?? `/${stage.metadata.defaultPrim?.replace(/^\//, '') ?? ''}`);
  const reading = new Reading(named ? sourceName(named) : parse(file).name, stage, traversal, prims, units, context);
  if (isProp(prims)) reading.asset.isProp = true;
  return reading;
}

/** Reads a USD stage: text, crate or package. */
export async function readUsd(source: SourceFile, context: ReadContext): Promise<Asset> {
  const { options, diagnostics } = context;
  const stage = await openStage(source, hostOf(context), { variants: options.variants });
  const reading = startReading(stage, source.path, context);
  const { asset } = reading;
  const bindings = new Bindings(reading);
  const colliders = new Colliders(reading, bindings);

  readScene(reading, scale(AXES[(options.upAxis ?? 'z').toUpperCase() as 'Z'], -1));
  const soft = findSoftBodies(reading);
  readLinks(reading);
  await readShapes(reading, bindings, colliders);
  readMasses(reading, colliders);
  readParticles(reading, bindings);
  readOptics(reading);
  readJoints(reading);
  buildTree(reading);
  readMimics(reading);
  readPhysxTendons(reading, readTendons(reading));
  readKeyframes(reading, readActuators(reading));
  readRecords(reading);
  settlePoses(reading);
  const roots = articulationRoots(reading);
  readArticulations(reading, roots);
  readFilters(reading, roots);
  if (soft.length > 0) await (await import('./read/soft/bodies.js')).readSoftBodies(reading, bindings, soft);
  restoreSource(reading);
  reportLeftovers(reading);
  reading.reportRemarks();
  checkStructure(asset, diagnostics);
  return asset.isProp && options.upAxis && options.upAxis !== 'z' ? standUpright(asset, options.upAxis) : asset;
}

import type { Asset } from '../../model/asset.js';
import { walkTree } from '../../model/tree.js';
import type { Loans } from '../../transforms/borrow-mass.js';
import { settleMass } from '../../transforms/settle-mass.js';
import { splitJoints } from '../../transforms/split-joints.js';
import type { OutputFile, WriteContext } from '../format.js';
import { reportTiedBodies, writeArticulationRoots, writeLinks } from './bodies.js';
import { Filters } from './filters.js';
import { writeJoints } from './joints.js';
import { markAdditions } from './marks.js';
import { writeMimics } from './mimic.js';
import { writeActuators } from './mujoco/actuators.js';
import { writeEqualities } from './mujoco/equalities.js';
import { writeKeyframes } from './mujoco/keyframes.js';
import { writeSensors } from './mujoco/sensors.js';
import { writeTendons } from './mujoco/tendons.js';
import { writeOptics } from './optics.js';
import { openOutput } from './output.js';
import { writeParticles } from './particles.js';
import { hasPropLayout, writeProp } from './prop.js';
import { writeScene } from './scene.js';
import { ShapeWriter } from './shapes.js';
import { writeSites } from './sites.js';
import { writeSoftBodies } from './soft/write.js';

export function writeUsd(source: Asset, context: WriteContext): OutputFile[] {
  const { options, diagnostics } = context;
  const loans: Loans = new Map();
  const asset = settleMass(splitJoints(source, diagnostics), diagnostics, loans);
  const { stage, resources, finish } = openOutput(asset, context);
  const shapes = new ShapeWriter(stage, resources);

  const nodes = walkTree(asset);
  if (!hasPropLayout(asset)) writeLinks(stage, nodes, options.hierarchy === 'nested');
  for (const shape of hasPropLayout(asset) ? writeProp(stage, resources) : asset.shapes) shapes.write(shape);
  writeSoftBodies(stage, resources);
  writeSites(stage);
  writeOptics(stage);
  writeJoints(stage);
  writeMimics(stage);
  markAdditions(stage, source, loans);
  writeArticulationRoots(stage, nodes);
  reportTiedBodies(stage, nodes);
  new Filters(stage, resources.colliders.prims).write();
  writeTendons(stage);
  writeEqualities(stage);
  writeActuators(stage);
  writeSensors(stage);
  writeKeyframes(stage, nodes);
  // Particles need a physics scene in any case.
  const needsScene = asset.particles.length > 0 && asset.scene !== undefined;
  writeParticles(stage, resources, writeScene(stage, needsScene || (options.importPhysicsScene ?? false)));

  return finish();
}

import type { Asset } from '../../model/asset.js';
import { walkTree } from '../../model/tree.js';
import type { Loans } from '../../transforms/borrow-mass.js';
import { settleMass } from '../../transforms/settle-mass.js';
import { splitJoints } from '../../transforms/split-joints.js';
import { PrimBuilder } from '../../usd/build.js';
import { writeUsdc } from '../../usd/crate/write.js';
import type { Layer } from '../../usd/layer.js';
import { writeUsda } from '../../usd/text/write.js';
import type { OutputFile, WriteContext } from '../format.js';
import { reportTiedBodies, writeArticulationRoots, writeLinks } from './bodies.js';
import { Colliders } from './colliders.js';
import { Filters } from './filters.js';
import { writeJoints } from './joints.js';
import { markAdditions } from './marks.js';
import { meshLayerPath } from './mesh-layer-path.js';
import { MeshLibrary } from './mesh-library.js';
import { writeMimics } from './mimic.js';
import { writeActuators } from './mujoco/actuators.js';
import { writeEqualities } from './mujoco/equalities.js';
import { writeKeyframes } from './mujoco/keyframes.js';
import { writeSensors } from './mujoco/sensors.js';
import { writeTendons } from './mujoco/tendons.js';
import { writeOptics } from './optics.js';
import { isPackage, writePackage } from './package.js';
import { writeParticles } from './particles.js';
import { hasPropLayout, writeProp } from './prop.js';
import { writeScene } from './scene.js';
import { ShapeWriter } from './shapes.js';
import { writeSites } from './sites.js';
import { writeSoftBodies } from './soft/write.js';
import { Stage } from './stage.js';
import { TextureFolder } from './textures.js';

function layerOf({ prim }: PrimBuilder): Layer {
  return {
    metadata: { defaultPrim: prim.children[0].name, upAxis: 'Z', metersPerUnit: 1, kilogramsPerUnit: 1 },
    prims: prim.children,
  };
}

function encode(path: string, top: PrimBuilder): OutputFile {
  return { path, bytes: (/\.usda$/i.test(path) ? writeUsda : writeUsdc)(layerOf(top)) };
}

export function writeUsd(source: Asset, context: WriteContext): OutputFile[] {
  const { fileName, options, diagnostics } = context;
  const loans: Loans = new Map();
  const asset = settleMass(splitJoints(source, diagnostics), diagnostics, loans);
  const stage = new Stage(asset, diagnostics);
  stage.root.prim.metadata.kind = 'component';
  const packaged = isPackage(fileName);
  const singleFile = packaged || options.singleFile;
  const textures = new TextureFolder(diagnostics, packaged);
  const libraryTop = singleFile ? stage.top : PrimBuilder.root();
  const meshLayer = meshLayerPath(fileName, options.meshLayer);
  const backToTop = singleFile ? '.' : '../'.repeat(meshLayer.split('/').length - 1).slice(0, -1) || '.';
  const library = new MeshLibrary(libraryTop, textures.seenFrom(backToTop));
  const libraryPath = singleFile ? '' : `./${meshLayer}`;
  const colliders = new Colliders(stage);
  const instanceable = options.makeInstanceable ?? true;
  const resources = { library, libraryPath, colliders, instanceable, texturePath: textures.seenFrom('.') };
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
  new Filters(stage, colliders.prims).write();
  writeTendons(stage);
  writeEqualities(stage);
  writeActuators(stage);
  writeSensors(stage);
  writeKeyframes(stage, nodes);
  // Particles need a physics scene in any case.
  const needsScene = asset.particles.length > 0 && asset.scene !== undefined;
  writeParticles(stage, resources, writeScene(stage, needsScene || (options.importPhysicsScene ?? false)));

  if (packaged) return [writePackage(layerOf(stage.top), textures.files, context)];
  const files = [encode(fileName, stage.top)];
  if (!singleFile && !library.isEmpty) {
    files.push(encode(meshLayer, libraryTop));
  }
  return [...files, ...textures.files];
}

import type { Asset } from '../../model/asset.js';
import { PrimBuilder } from '../../usd/build.js';
import { writeUsdc } from '../../usd/crate/write.js';
import type { Layer, LayerMetadata } from '../../usd/layer.js';
import { writeUsda } from '../../usd/text/write.js';
import type { OutputFile, WriteContext } from '../format.js';
import { Colliders } from './colliders.js';
import { meshLayerPath } from './mesh-layer-path.js';
import { MeshLibrary } from './mesh-library.js';
import { isPackage, writePackage } from './package.js';
import type { ShapeResources } from './shapes.js';
import { Stage } from './stage.js';
import { TextureFolder } from './textures.js';

export interface Output {
  stage: Stage;
  resources: ShapeResources;
  /** Encodes the layers and gathers the textures. `metadata` is added to the main layer's. */
  finish: (metadata?: LayerMetadata) => OutputFile[];
}

function layerOf({ prim }: PrimBuilder, metadata?: LayerMetadata): Layer {
  return {
    metadata: { defaultPrim: prim.children[0].name, upAxis: 'Z', metersPerUnit: 1, kilogramsPerUnit: 1, ...metadata },
    prims: prim.children,
  };
}

function encode(path: string, layer: Layer): OutputFile {
  return { path, bytes: (/\.usda$/i.test(path) ? writeUsda : writeUsdc)(layer) };
}

/** An empty stage, with the places where its meshes and textures go. */
export function openOutput(asset: Asset, context: WriteContext): Output {
  const { fileName, options, diagnostics } = context;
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

  const finish = (metadata?: LayerMetadata): OutputFile[] => {
    const main = layerOf(stage.top, metadata);
    if (packaged) return [writePackage(main, textures.files, context)];
    const meshes = singleFile || library.isEmpty ? [] : [encode(meshLayer, layerOf(libraryTop))];
    return [encode(fileName, main), ...meshes, ...textures.files];
  };
  return { stage, resources, finish };
}

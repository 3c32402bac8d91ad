import { parse } from 'node:path';
import { transformMesh } from '../../geometry/transform-mesh.js';
import { weldMesh } from '../../geometry/weld.js';
import type { Mesh } from '../../model/mesh.js';
import { remember } from '../../support/collections.js';
import type { SourceFile } from '../../support/source-file.js';
import { checkRepeats } from '../expansion.js';
import type { MeshContext, MeshFile } from '../mesh-format.js';
import { readAxes } from './axes.js';
import { FbxDocument, inputsOf, type FbxObject } from './document.js';
import { buildMesh, readSurface, type Surface } from './geometry.js';
import { readMaterial, type Look } from './material.js';
import { child, childText } from './record.js';
import { listPlacements, type Placement } from './scene.js';
import { Textures } from './texture.js';

function reportOtherFeatures(document: FbxDocument): void {
  const keepsShape = 'The mesh keeps its base shape. Apply a pose before exporting to keep that.';
  for (const { kind, subtype, record } of document.objects) {
    if (/^(Nurb|Patch|Line|Trim)/.test(subtype)) {
      document.dropped('NURBS, patches and curves', record, 'Convert them to polygons before exporting.');
    } else if (kind === 'Model' && (subtype === 'Camera' || subtype === 'Light')) {
      document.dropped('cameras and lights', record, undefined, 'info');
    } else if (kind === 'AnimationCurve') {
      document.dropped('animations', record);
    } else if (kind === 'Deformer' && subtype === 'Skin') {
      document.dropped('skins', record, keepsShape);
    } else if (subtype === 'BlendShape' || subtype === 'VertexCacheDeformer' || child(record, 'Shape')) {
      document.dropped('blend shapes and vertex caches', record, keepsShape);
    } else if (kind === 'Geometry' && Number(childText(record, 'Smoothness')) > 0) {
      document.dropped('subdivision levels', record, 'Apply the subdivision before exporting.');
    }
  }
}

/** Reads each geometry once for each set of materials that its nodes give it. */
class MeshLibrary {
  private readonly textures: Textures;
  private readonly looks = new Map<FbxObject, Look>();
  private readonly surfaces = new Map<FbxObject, Surface | undefined>();
  private readonly meshes = new Map<string, Mesh>();

  constructor(private readonly document: FbxDocument) {
    this.textures = new Textures(document);
  }

  surfaceOf(geometry: FbxObject): Surface | undefined {
    return remember(this.surfaces, geometry, () => readSurface(this.document, geometry));
  }

  meshOf({ node, geometry }: Placement): Mesh | undefined {
    const { document } = this;
    const surface = this.surfaceOf(geometry);
    if (!surface) return undefined;
    const materials = inputsOf(node, 'Material');
    const key = [geometry, ...materials].map(({ record }) => record.offset).join();
    return remember(this.meshes, key, () => {
      const looks = surface.runs.map(({ slot }) => this.lookOf(materials, slot, node));
      return buildMesh(document, geometry, surface, looks);
    });
  }

  private lookOf(materials: FbxObject[], slot: number, node: FbxObject): Look | undefined {
    if (slot < 0 || materials.length === 0) return undefined;
    if (!(slot in materials)) {
      this.document.repaired('polygons use materials that their node lacks, and were given its first', node.record);
    }
    const material = materials[slot in materials ? slot : 0];
    return remember(this.looks, material, () => readMaterial(this.document, material, this.textures));
  }
}

function place(document: FbxDocument, mesh: Mesh, { node, matrix }: Placement): Mesh {
  const name = node.name || mesh.name || parse(document.source.path).name;
  const moved = transformMesh(mesh, matrix);
  if (!moved.positions.every(Number.isFinite)) {
    document.refuse(
      `the transform of "${name}" gives positions that are not finite`,
      node.record,
      'Correct its scale.',
    );
  }
  // Rounding can make positions equal that were not.
  return { ...(moved === mesh ? mesh : weldMesh(moved)), name, parts: mesh.parts };
}

/** Reads FBX 7, binary or text: one mesh for each node that shows a geometry. */
export function readFbx(source: SourceFile, context: MeshContext): MeshFile {
  const document = new FbxDocument(source, context);
  const { upAxis, metresPerUnit, matrix } = readAxes(document);
  const library = new MeshLibrary(document);
  const placements = listPlacements(document, matrix);
  checkRepeats(
    placements.map(({ geometry }) => library.surfaceOf(geometry)?.polygons.corners),
    { file: source.path },
  );
  const meshes = placements.flatMap((placement) => {
    const mesh = library.meshOf(placement);
    return mesh ? [place(document, mesh, placement)] : [];
  });
  reportOtherFeatures(document);
  return { meshes, upAxis, inMetres: true, metresPerUnit };
}

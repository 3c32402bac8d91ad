import { parse } from 'node:path';
import { normalizeVectors } from '../../geometry/normals.js';
import { triangulatePolygon } from '../../geometry/triangulate.js';
import { srgbToLinear } from '../../model/appearance.js';
import { lineAtByte, type SourceFile } from '../../support/source-file.js';
import { narrowText } from '../../support/text.js';
import type { MeshContext, MeshFile, MeshOptions } from '../mesh-format.js';
import { checkMeshCount, polygonAllowance } from '../mesh-limits.js';
import { buildMesh, type MeshSources } from './build-mesh.js';
import { firstObject } from './first-object.js';
import { loadMaterials } from './libraries.js';
import { triangulateAsMujoco } from './mujoco-polygons.js';
import { locateFace, parseObj, type FaceRun, type Named } from './parse.js';

/** Vertex colours run to 1 or to 255. Absent ones become white, which leaves a material as it is. */
function linearizeColors(colors: Float32Array): void {
  const full = colors.some((channel) => channel >= 2) ? 255 : 1;
  const color = [0, 0, 0];
  for (let at = 0; at < colors.length; at += 3) {
    for (let axis = 0; axis < 3; axis++)
      color[axis] = colors[at + axis] >= 0 ? Math.min(colors[at + axis] / full, 1) : 1;
    colors.set(srgbToLinear(color), at);
  }
}

/** Each `o` statement starts a mesh. Without any, each group name is one, wherever in the file its faces are. */
function splitIntoMeshes({ path, bytes }: SourceFile, runs: readonly FaceRun[]): { name?: string; runs: FaceRun[] }[] {
  const hasObjects = runs.some((run) => run.object);
  const meshes = new Map<Named | string | undefined, { name?: string; runs: FaceRun[] }>();
  for (const run of runs) {
    const key = hasObjects ? run.object : (run.group?.name ?? '');
    const mesh = meshes.get(key) ?? { name: (hasObjects ? run.object : run.group)?.name, runs: [] };
    mesh.runs.push(run);
    meshes.set(key, mesh);
    checkMeshCount(meshes.size, 'objects', () => ({
      file: path,
      line: lineAtByte(bytes, (run.object ?? run.group)?.offset ?? 0),
    }));
  }
  return [...meshes.values()];
}

/** Reads a Wavefront OBJ file and the materials that its faces use. */
export function readObj({ path, bytes }: SourceFile, context: MeshContext, { asMujoco }: MeshOptions = {}): MeshFile {
  const source = { path, bytes: narrowText(bytes) };
  const content = parseObj(source, context.diagnostics);
  normalizeVectors(content.normals.values.view());
  if (asMujoco) content.colors.length = 0;
  linearizeColors(content.colors.view());
  const allowance = polygonAllowance(bytes.length);
  const sources: MeshSources = {
    content,
    materials: asMujoco ? new Map() : loadMaterials(source, content, context),
    triangulate: asMujoco ? triangulateAsMujoco : triangulatePolygon,
    meter: (face) => allowance(() => locateFace(source, face())),
    onInvalidNormals(): void {
      const message = 'normals that are zero or not finite were replaced with those of the faces';
      context.diagnostics.info('mesh-repaired', message, { file: path });
    },
  };
  const stem = parse(path).name;
  if (asMujoco) return { meshes: firstObject(stem, source, sources, context.diagnostics), inMetres: false };
  const meshes = splitIntoMeshes(source, content.runs).map(({ name = '', runs }) =>
    buildMesh(name || stem, runs, sources),
  );
  return { meshes, inMetres: false };
}

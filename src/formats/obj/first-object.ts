import { withHullPoints } from '../../geometry/hull-points.js';
import type { Mesh } from '../../model/mesh.js';
import type { Diagnostics } from '../../support/diagnostics.js';
import { lineAtByte, type SourceFile } from '../../support/source-file.js';
import { buildMesh, type MeshSources } from './build-mesh.js';
import type { FaceRun } from './parse.js';

const NAMES_SHOWN = 5;

function reportLost(lost: readonly FaceRun[], { path, bytes }: SourceFile, diagnostics: Diagnostics): void {
  const starts = lost.map(({ object, group }) => ((object?.offset ?? -1) > (group?.offset ?? -1) ? object : group));
  const names = [...new Set(starts.map((start) => `"${start?.name ?? ''}"`))];
  const more = names.length > NAMES_SHOWN ? ` and ${names.length - NAMES_SHOWN} more` : '';
  const count = lost.reduce((sum, run) => sum + run.faceCount, 0);
  diagnostics.warn(
    'mesh-feature-dropped',
    `MuJoCo reads only the first object or group, so ${count} faces were left out: ${names.slice(0, NAMES_SHOWN).join(', ')}${more}`,
    { file: path, line: lineAtByte(bytes, starts[0]?.offset ?? 0) },
    'Join the objects, or give each its own file and geom.',
  );
}

/** The faces before the next `o` or `g`, which are all that MuJoCo reads. Its hull still spans every vertex. */
export function firstObject(name: string, source: SourceFile, sources: MeshSources, diagnostics: Diagnostics): Mesh[] {
  const { runs, positions } = sources.content;
  const points = positions.values.view().subarray(3);
  if (runs.length === 0) {
    return points.length > 0 ? [{ name, positions: points.slice(), indices: new Uint32Array(), parts: [] }] : [];
  }
  const kept = runs.filter(({ object, group }) => object === runs[0].object && group === runs[0].group);
  if (kept.length < runs.length) reportLost(runs.slice(kept.length), source, diagnostics);
  const mesh = buildMesh(name, kept, sources);
  const holes = kept.reduce((sum, run) => sum + run.cornerCount - 2 * run.faceCount, 0) - mesh.indices.length / 3;
  if (holes > 0) {
    const message = `MuJoCo fails to cut some polygons into triangles, so ${holes} triangles are missing here too`;
    diagnostics.warn(
      'mesh-feature-dropped',
      message,
      { file: source.path },
      'Triangulate the mesh when you export it.',
    );
  }
  return [withHullPoints(mesh, points)];
}

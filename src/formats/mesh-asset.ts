import { parse } from 'node:path';
import type { Bounds } from '../geometry/bounds.js';
import { identityPose } from '../geometry/pose.js';
import { transformMesh } from '../geometry/transform-mesh.js';
import { TO_Z_UP } from '../geometry/up-axis.js';
import { multiplyEach, subtract, type Vec3 } from '../geometry/vector.js';
import { emptyAsset, type Asset } from '../model/asset.js';
import { looseBounds } from '../model/shape-bounds.js';
import type { Shape } from '../model/shape.js';
import { UniqueNames } from '../support/collections.js';
import { fail, type SourceLocation } from '../support/diagnostics.js';
import type { SourceFile } from '../support/source-file.js';
import type { ReadContext } from './format.js';
import { declaredUpAxis, METRES } from './mesh-format.js';

/** Of an object's longest side, in metres. */
const PLAUSIBLE = { least: 0.001, most: 10 };

const rounded = (value: number): number => Number(value.toPrecision(3));

export function reportAssumptions({ options, diagnostics }: ReadContext, at: SourceLocation): void {
  if (!options.unit) {
    const message = 'the file declares no unit, so it was read in metres';
    diagnostics.info('convention-assumed', message, at, 'Name another with --unit.');
  }
  if (!options.upAxis) {
    const message = 'the file declares no up axis, so Z is up';
    diagnostics.info('convention-assumed', message, at, 'Name another with --up-axis.');
  }
}

export function checkSize({ min, max }: Bounds, { options, diagnostics }: ReadContext, at: SourceLocation): void {
  const { unit, scale = 1 } = options;
  if (unit === 'm') return;
  const sides = multiplyEach(subtract(max, min), typeof scale === 'number' ? [scale, scale, scale] : scale);
  const longest = Math.max(...sides.map(Math.abs));
  const isPlausible = (length: number): boolean => length >= PLAUSIBLE.least && length < PLAUSIBLE.most;
  if (isPlausible(longest) || longest === 0) return;

  const lengthIn = (metres: number): number => (longest * metres) / METRES[unit ?? 'm'];
  const likely = Object.entries(METRES).find(([, metres]) => isPlausible(lengthIn(metres)));
  const remedy = likely
    ? `With --unit ${likely[0]} it is ${rounded(lengthIn(likely[1]))} m long.`
    : 'Correct it with --scale.';
  const hint = unit ? remedy : `${remedy} If the size is right, confirm it with --unit m.`;
  const fault = { rule: 'suspicious-size', kind: 'asset', name: parse(at.file).name } as const;
  diagnostics.warn('suspicious-size', `the mesh is ${rounded(longest)} m long, which is unlikely`, at, hint, fault);
}

/** Reads a mesh file as a prop: no body, and a visible shape for each object in the file. */
export async function readMeshAsset({ path }: SourceFile, context: ReadContext): Promise<Asset> {
  const at = { file: path };
  const file = await context.readMesh(path, at);
  if (!file?.meshes.length) fail('mesh-empty', 'the file has no triangles', at, 'Export it again, with its faces.');

  const { unit, upAxis } = context.options;
  // The unit is a scale and is not baked, since rounding again would cost a part that is far from its origin.
  const factor = unit ? METRES[unit] / (file.metresPerUnit ?? 1) : 1;
  const scale: Vec3 = [factor, factor, factor];
  const names = new UniqueNames();
  const shapes = file.meshes.map((mesh): Shape => {
    const geometry = {
      type: 'mesh',
      mesh: transformMesh(mesh, TO_Z_UP[upAxis ?? declaredUpAxis(file)]),
      scale,
    } as const;
    return { name: names.claim(mesh.name), source: at, body: null, pose: identityPose(), geometry, visible: true };
  });
  if (!file.inMetres) {
    reportAssumptions(context, at);
    checkSize(looseBounds(shapes), context, at);
  }
  return { ...emptyAsset(parse(path).name), isProp: true, shapes };
}

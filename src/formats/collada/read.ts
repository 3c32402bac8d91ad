import { transformMesh } from '../../geometry/transform-mesh.js';
import { joinMeshes } from '../../model/join-meshes.js';
import type { Mesh } from '../../model/mesh.js';
import { fail } from '../../support/diagnostics.js';
import type { SourceFile } from '../../support/source-file.js';
import { children, textOf, type XmlElement } from '../../support/xml.js';
import type { MeshContext, MeshFile } from '../mesh-format.js';
import { ColladaDocument, descend, remember } from './document.js';
import { materialBindings, readGeometry } from './geometry.js';
import { Materials } from './materials.js';
import { shortList } from './numbers.js';
import { placeGeometries, type Placement } from './scene.js';
import { parseSkeleton } from './skeleton.js';
import { Sources } from './sources.js';

function metresOf(unit: XmlElement | undefined): number {
  if (!unit) return 1;
  const [metres] = shortList(unit, 1, 1, unit.attributes.get('meter') ?? '1');
  if (metres > 0) return metres;
  fail('mesh-invalid', `the unit is ${metres} metres long`, unit, 'Give its length, such as meter="0.001".');
}

function readUnit(document: ColladaDocument): number {
  const metres = metresOf(descend(document.root, 'asset', 'unit'));
  const inner = ['visual_scene', 'node', 'geometry']
    .flatMap((kind) => document.all(kind))
    .map((element) => descend(element, 'asset', 'unit'))
    .find((unit) => unit && metresOf(unit) !== metres);
  if (inner) document.dropped('units of single parts', inner, "As in RViz, the file's unit applies to every part.");
  return metres;
}

function readUpAxis(document: ColladaDocument): MeshFile['upAxis'] {
  const element = descend(document.root, 'asset', 'up_axis');
  if (!element) return 'Y';
  const text = textOf(element).trim().toUpperCase();
  const axis = (['X', 'Y', 'Z'] as const).find((name) => text === `${name}_UP`);
  if (!axis) document.repaired(`the up axis "${text}" is read as Y_UP`, element, 'Write X_UP, Y_UP or Z_UP.');
  return axis ?? 'Y';
}

function reportNonSurfaces(document: ColladaDocument): void {
  const first = (...kinds: string[]): XmlElement | undefined => kinds.flatMap((kind) => document.all(kind)).at(0);
  const found = [
    ['lights', first('instance_light', 'light'), 'info'],
    ['cameras', first('instance_camera', 'camera'), 'info'],
    ['animations', first('channel'), 'warning'],
    ['rigid bodies and joints', first('rigid_body', 'kinematics_model'), 'warning'],
  ] as const;
  for (const [things, element, severity] of found) if (element) document.dropped(things, element, undefined, severity);
}

/** Equal for two instances that bind the same materials in the same way. */
function bindingKey(bindings: XmlElement[]): string {
  return JSON.stringify(bindings.map((binding) => [binding, ...children(binding)].map((one) => [...one.attributes])));
}

/** Reads each geometry once for each way that it is bound. */
function readPlaced(document: ColladaDocument, placements: Placement[]): (Mesh | undefined)[] {
  const materials = new Materials(document);
  const variants = new Map<XmlElement, Map<string, Mesh | undefined>>();
  const sharedSources = new Sources(document);
  const byInstance = new Map<XmlElement, Mesh | undefined>();
  return placements.map(({ geometry, instance }) => {
    const isRepeat = variants.has(geometry);
    const mesh = remember(byInstance, instance, () => {
      const bindings = materialBindings(instance);
      const known = remember(variants, geometry, () => new Map<string, Mesh | undefined>());
      return remember(known, bindingKey(bindings), () =>
        readGeometry(document, materials, sharedSources, geometry, bindings),
      );
    });
    if (isRepeat && mesh) document.limits.triangles.spend(mesh.indices.length / 3, instance);
    return mesh;
  });
}

function allFinite(values: Float32Array): boolean {
  for (let at = 0; at < values.length; at++) if (!Number.isFinite(values[at])) return false;
  return true;
}

function place(document: ColladaDocument, mesh: Mesh, { name = mesh.name, matrix, instance }: Placement): Mesh {
  const placed = transformMesh({ ...mesh, name }, matrix);
  if (placed.positions !== mesh.positions && !allFinite(placed.positions)) {
    fail(
      'mesh-invalid',
      `the transform of "${name}" gives positions that are not finite`,
      instance,
      'Correct its scale.',
    );
  }
  if (matrix.determinant() !== 0) return placed;
  const { normals, ...flattened } = placed;
  if (normals) document.dropped('the normals of parts scaled to no thickness', instance, 'Correct the zero scale.');
  return joinMeshes(name, [flattened]);
}

/** Reads COLLADA 1.4 and 1.5: one mesh for each geometry that the scene places. */
export function readCollada(source: SourceFile, context: MeshContext): MeshFile {
  const document = new ColladaDocument(parseSkeleton(source), context);
  const { root } = document;
  if (root.name !== 'COLLADA') {
    const hint = 'Export the mesh as COLLADA, or give the file the extension of its real format.';
    fail('mesh-invalid', `the root element is <${root.name}>, not <COLLADA>`, root, hint);
  }
  const metresPerUnit = readUnit(document);
  const placements = placeGeometries(document, metresPerUnit);
  const meshes = readPlaced(document, placements).flatMap((mesh, index) =>
    mesh ? [place(document, mesh, placements[index])] : [],
  );
  reportNonSurfaces(document);
  return { meshes, upAxis: readUpAxis(document), inMetres: true, metresPerUnit };
}

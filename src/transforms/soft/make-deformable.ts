import { boundsOf, longestSide } from '../../geometry/bounds.js';
import type { TriangleMesh } from '../../geometry/triangle-mesh.js';
import type { Asset } from '../../model/asset.js';
import {
  defaultSoftMaterial,
  MATERIAL_KEYS,
  reportDefaultMaterial,
  withdrawDefaultMaterial,
} from '../../model/default-soft-material.js';
import { DEFAULT_THICKNESS, type SoftBody } from '../../model/deformable.js';
import type { Element } from '../../model/element.js';
import { softMass, surfaceTriangles, withSoftMass } from '../../model/soft-geometry.js';
import { deformableOf, type DeformableOptions } from '../../schemas/deformable-options.js';
import type { ChangeOptions } from '../../schemas/options.js';
import { withoutUndefined } from '../../support/collections.js';
import { fail, type Diagnostics } from '../../support/diagnostics.js';
import { makeCloth } from './cloth.js';
import { takeLoneObject } from './from-shapes.js';
import { makeSolid } from './solid.js';

type Meshing = DeformableOptions & Pick<SoftBody, 'type'>;

function discretize(
  surface: TriangleMesh,
  { type, edgeLength, resolution }: Meshing,
  subject: Element,
  diagnostics: Diagnostics,
): Pick<SoftBody, 'type' | 'nodes' | 'elements' | 'pinned'> {
  const length = edgeLength ?? (resolution && longestSide(boundsOf(surface.positions)) / resolution);
  const { nodes, elements } = (type === 'volume' ? makeSolid : makeCloth)(surface, length, subject, diagnostics);
  return { type, nodes, elements, pinned: new Uint32Array() };
}

function softenObject(asset: Asset, options: Meshing, diagnostics: Diagnostics): Asset {
  const { object, mass, rest } = takeLoneObject(asset, diagnostics);
  const material = defaultSoftMaterial(options.type);
  const body = { ...object, ...discretize(object.visual, options, object, diagnostics), material };
  reportDefaultMaterial(
    body,
    diagnostics,
    MATERIAL_KEYS.filter((key) => !mass || key !== 'density'),
  );
  return { ...rest, softBodies: [mass ? withSoftMass(body, mass) : body] };
}

function remesh(source: SoftBody, options: DeformableOptions, diagnostics: Diagnostics): SoftBody {
  const { type = source.type, edgeLength, resolution } = options;
  if (type === source.type && (edgeLength ?? resolution) === undefined) return source;
  const { masses, muscles, ...kept } = source;
  const lost = Object.entries({ 'pinned nodes': source.pinned.length > 0, muscles, 'masses of single nodes': masses });
  for (const [what] of lost.filter(([, value]) => value)) {
    const message = `soft body "${source.name}" was meshed again, and so has lost its ${what}`;
    diagnostics.warn(
      'left-out',
      message,
      source.source,
      'Choose them again, or leave out the type and the resolution.',
    );
  }
  const surface = { positions: source.nodes, indices: surfaceTriangles(source) };
  const thickness = type === 'surface' ? (source.material.thickness ?? DEFAULT_THICKNESS) : undefined;
  const body = {
    ...kept,
    ...discretize(surface, { ...options, type }, source, diagnostics),
    material: withoutUndefined({ ...source.material, thickness }),
  };
  if (type === source.type) return masses ? withSoftMass(body, softMass(source)) : body;
  reportDefaultMaterial(body, diagnostics, [...withdrawDefaultMaterial(source, diagnostics), 'thickness']);
  return body;
}

/** A thickness that was made up is in metres, whatever the scale. */
function unscaleDefaults(source: SoftBody, diagnostics: Diagnostics): SoftBody {
  const invented = withdrawDefaultMaterial(source, diagnostics);
  const material = invented.includes('thickness')
    ? { ...source.material, thickness: DEFAULT_THICKNESS }
    : source.material;
  reportDefaultMaterial({ ...source, material }, diagnostics, invented);
  return { ...source, material };
}

/** Makes a soft body of an asset's one object or, if it has soft bodies already, meshes those again as asked. */
export function makeDeformable(asset: Asset, changes: ChangeOptions, diagnostics: Diagnostics): Asset {
  const options = deformableOf(changes);
  const { type, edgeLength, resolution } = options;
  if (edgeLength !== undefined && resolution !== undefined) {
    const message = 'option deformable.resolution changes nothing, as edgeLength says how large the elements are';
    diagnostics.warn('option-unused', message, undefined, 'Give only one of the two.');
  }
  if (changes.fixBase && (asset.softBodies.length === 0 || asset.bodies.length === 0)) {
    const message = 'option fixBase changes nothing: a soft body has no base';
    diagnostics.warn('option-unused', message, undefined, 'Hold some of its nodes with --pin.');
  }
  if (asset.softBodies.length > 0) {
    return {
      ...asset,
      softBodies: asset.softBodies.map((body) => remesh(unscaleDefaults(body, diagnostics), options, diagnostics)),
    };
  }
  if (type) return softenObject(asset, { ...options, type }, diagnostics);
  if (!changes.deformable) return asset;
  const message = `option deformable has no type, and "${asset.name}" has no soft body`;
  fail('invalid-option', message, undefined, 'Add --deformable volume or --deformable surface.');
}
